import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { guessRawLayouts, rawByteCount } from '../../src/formats/raw-layout.ts';
import { UnknownFormatError } from '../../src/formats/unknown-format-error.ts';
import { bytes, expectSpacing, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { encodeValues, extremesOf } from '../support/values.ts';
import { VOXELS, zip } from './samples.ts';

const values = extremesOf('int16');
const file = bytes('abc', encodeValues(values, 'int16', true));
const WRAPPED = [
  ['a.raw', file],
  ['a.raw.gz', gzipSync(file)],
  ['a.zip', zip({ 'a.raw': file, 'notes.txt': 'A scan' })],
] as const;

it.each(WRAPPED)('offers to read %s as raw, with the size of its content', async (name, content) => {
  const error = await open({ [name]: content }).catch((reason) => reason);
  expect(error).toBeInstanceOf(UnknownFormatError);
  expect(error).toMatchObject({ fileName: expect.stringMatching(/^a\.raw/), size: 19 });
});

it.each(WRAPPED)('reads %s as the layout says', async (name, content) => {
  const volume = await open(
    { [name]: content },
    { raw: { dimensions: [2, 2, 2], type: 'int16', bigEndian: true, offset: 3, spacing: [1, 2, 3] } },
  );
  expect(framesOf(volume)).toEqual([values]);
  expectSpacing(volume, 1, 2, 3);
});

it('refuses a layout that is too large for the file, and doubts one that is too small', async () => {
  expect(await refusal(VOXELS, { raw: { dimensions: [2, 2, 2], type: 'uint16' } })).toMatch(
    /need 16 bytes, but it holds only 8/,
  );
  expect(notesOf(await open(VOXELS, { raw: { dimensions: [2, 2, 1], type: 'uint8' } }))).toMatch(
    /4 bytes more than the voxels need/,
  );
});

it.each([
  ['bonsai_256x256x128_uint8.raw', 256 * 256 * 128, { dimensions: [256, 256, 128], type: 'uint8' }],
  ['ct_30x20x10_int16be.raw', 12_000, { dimensions: [30, 20, 10], type: 'int16', bigEndian: true }],
  ['run7_30_20_10.dat', 24_000, { dimensions: [30, 20, 10], type: 'float32' }],
  ['cryo 30x20x10 8bit.raw', 18_000, { dimensions: [30, 20, 10], type: 'uint8', components: 3 }],
  ['beetle30x20x10.dat', 12_006, { dimensions: [30, 20, 10], type: 'uint16', offset: 6 }],
  ['volume.raw', 2 * 100 ** 3, { dimensions: [100, 100, 100], type: 'uint16' }],
  ['head_short.raw', 512 * 512 * 301 * 2, { dimensions: [512, 512, 301], type: 'int16' }],
])('guesses the layout of %s', (name, size, layout) => {
  expect(guessRawLayouts(name, size)[0]).toEqual(layout);
});

it('only ever guesses layouts that fit', () => {
  const side = fc.integer({ min: 0, max: 70 });
  const property = fc.property(
    fc.tuple(side, side, side),
    fc.constantFrom(1, 2, 3, 4),
    fc.nat(9),
    fc.string(),
    ([x, y, z], width, extra, text) => {
      const size = x * y * z * width + extra;
      expect(
        guessRawLayouts(`${x}x${y}x${z}${text}`, size).filter((layout) => rawByteCount(layout) !== size),
      ).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1 });
});
