import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { inflateMembers } from '../../src/formats/bytes/zlib.ts';
import { FORMATS } from '../../src/formats/formats.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import { bytes, find, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { encodeValues, ramp } from '../support/values.ts';
import { NIFTI, NIFTI_PAIR, SAMPLES, VALUES, nrrd, zip } from './samples.ts';

const { getBuiltinModule } = process;
/** Has the readers inflate with DecompressionStream, as in a browser. */
const hideNodeZlib = () => Reflect.deleteProperty(process, 'getBuiltinModule');

afterEach(() => {
  vi.unstubAllGlobals();
  process.getBuiltinModule = getBuiltinModule;
});

describe.each(Object.entries(SAMPLES))('%s', (name, files) => {
  it('is told by its content, and read from a zip too', async () => {
    for (const input of [files, { 'a.zip': zip(files) }, { download: zip(files, 0) }]) {
      const volume = await open(input);
      expect([volume.dimensions, framesOf(volume)]).toEqual([[2, 2, 2], [VALUES]]);
      expect(notesOf(volume)).not.toMatch(/Left out|more than/);
    }
  });

  // These compress their own data files, which nobody gzips again.
  if (name === 'OME-Zarr' || name.includes('zlib data')) return;
  it('is read gzipped', async () => {
    const gzipped = Object.entries(files).map(([path, content]) => [`${path}.gz`, gzipSync(content)]);
    expect(framesOf(await open(Object.fromEntries(gzipped)))).toEqual([VALUES]);
  });
});

describe('gzip', () => {
  const members = bytes(
    gzipSync(NIFTI.subarray(0, 100)),
    gzipSync(''),
    gzipSync(NIFTI.subarray(100)),
    new Uint8Array(9),
  );

  it('reads several members, padding and a second layer', async () => {
    for (const file of [members, bytes(gzipSync(NIFTI), 'junk'), gzipSync(gzipSync(NIFTI))])
      expect(framesOf(await open(file))).toEqual([VALUES]);
  });

  it('reads gzip and zlib through DecompressionStream', async () => {
    hideNodeZlib();
    for (const name of ['NRRD in gzip', 'MetaImage with zlib data'])
      expect(framesOf(await open(SAMPLES[name]))).toEqual([VALUES]);
  });

  it('carries on where a browser gives up, after the first member', async () => {
    const browserStream = vi.fn(function () {
      return new TransformStream({
        start: (controller) => controller.enqueue(NIFTI.slice(0, 100)),
        transform: () => Promise.reject(new TypeError('Junk found after end of compressed data.')),
      });
    });
    hideNodeZlib();
    vi.stubGlobal('DecompressionStream', browserStream);
    expect(framesOf(await open(members))).toEqual([VALUES]);
    expect(browserStream).toHaveBeenCalled();
  });

  it('inflates members wherever the chunks part', async () => {
    const byByte = async function* () {
      for (const byte of members) yield Uint8Array.of(byte);
    };
    const parts = [];
    for await (const part of inflateMembers(byByte())) parts.push(part);
    expect(bytes(...parts)).toEqual(NIFTI);
  });
});

describe('several files', () => {
  const large = writeNifti({ dimensions: [3, 3, 3], values: ramp(27) });

  it('lists the volumes largest first, and passes over other files', async () => {
    const litter = {
      'README.md': '# Scans',
      'index.html': '<html>',
      '._b.nii': 'x',
      '__MACOSX/b.nii': 'x',
      'empty.log': '',
    };
    const found = await find({
      ...litter,
      'a.nrrd': nrrd(),
      'more.zip': zip({ 'in.zip': zip({ 'b.nii': large }) }),
    });
    expect(found.map(({ id, dimensions }) => [id, dimensions])).toEqual([
      ['more.zip/in.zip/b.nii', [3, 3, 3]],
      ['a.nrrd', [2, 2, 2]],
    ]);
    expect(notesOf(await found[0].read({}))).not.toMatch(/Left out/);
  });

  it.each([
    ['b.nii', NIFTI.subarray(0, 355), /b.nii: The file is cut short/],
    ['b.nii.gz', '', /b.nii.gz: The file is empty/],
    ['b.nrrd', '<!doctype html>', /b.nrrd: This is a web page/],
    ['b.hdr', NIFTI_PAIR.hdr, /b.hdr: Its data file "b.img" is missing/],
    ['b.img', NIFTI_PAIR.img, /b.img: Its header "b.hdr" is missing/],
    ['b.zip', zip({ a: NIFTI }).subarray(0, 50), /b.zip: The zip file is damaged/],
    ['scan2', 'garbage', /scan2: It is not an image like the files beside it/],
  ])('says that it left out a damaged %s', async (name, content, warning) => {
    expect(notesOf(await open({ scan1: large, [name]: content }))).toMatch(warning);
  });
});

it('knows DICOM without a preamble, but not voxels that start like it', () => {
  const element = (number: number, value: string) =>
    bytes(encodeValues([8, number], 'uint16'), encodeValues([value.length], 'uint32'), value);
  const formatOf = (head: Uint8Array) =>
    FORMATS.find(({ matches }) =>
      matches({ name: '', bytes: head, text: Buffer.from(head).toString('latin1') }),
    )?.name;
  expect(
    formatOf(
      bytes(element(5, 'ISO_IR 100'), element(8, 'ORIGINAL'), element(0x16, '1.2.84'), element(0x60, 'CT  ')),
    ),
  ).toBe('DICOM');
  expect(formatOf(bytes(element(0, ''), new Uint8Array(400)))).toBeUndefined();
  expect(formatOf(encodeValues(Array(200).fill(8), 'uint16'))).toBeUndefined();
});

describe('a long read', () => {
  const file = writeNifti({
    dimensions: [256, 256, 20],
    values: new Uint8Array(256 * 256 * 20),
    type: 'float64',
  });

  it('reports progress up to the end, from a zip too', async () => {
    const fractions: number[] = [];
    const [candidate] = await find({ 'a.zip': zip({ 'a.nii': file }) });
    await candidate.read({ onProgress: (_, fraction) => fractions.push(fraction) });
    expect(fractions).toEqual([0.2, 0.4, 0.6, 0.8, 1]);
  });

  it('stops when cancelled, with the reason rather than an InputError', async () => {
    const controller = new AbortController();
    await expect(
      open(file, { signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toMatchObject({ name: 'AbortError' });
  });
});

it('says why there is nothing to open', async () => {
  expect(await refusal({})).toMatch(/no files/);
  expect(await refusal({ 'a.txt': 'a', 'b.txt': 'b' })).toMatch(/None of the 2 files is a volume/);
});
