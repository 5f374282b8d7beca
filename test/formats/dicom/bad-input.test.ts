import fc from 'fast-check';
import { deflateSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { findDicomVolumes } from '../../../src/formats/dicom/index.ts';
import { determinant } from '../../../src/volume/geometry.ts';
import { InputError } from '../../../src/volume/input-error.ts';
import { voxelCount } from '../../../src/volume/volume.ts';
import { SYNTAX, seriesSlices, writeDataSet, writeDicom } from '../../support/dicom-writer.ts';
import { ENCODERS, compressed } from './encoders.ts';
import {
  enhanced,
  filesOf,
  find,
  image,
  inputError,
  mosaic,
  ramp,
  read,
  sentence,
  worstError,
} from './open.ts';

const slices = seriesSlices({ positions: [0, 1, 2, 3], value: ramp });
const whole = writeDicom(slices[0]);
const deflatedMeta = writeDicom({ TransferSyntaxUID: SYNTAX.deflated }).subarray(0, 162);
const deflated = (...parts) => Buffer.concat([deflatedMeta, deflateSync(Buffer.concat(parts), { level: 1 })]);

test.for([
  ['an empty file', new Uint8Array(), /is empty/],
  [
    'a web page',
    Buffer.from('<!doctype html><title>Sign in</title><p>Your session has ended.'),
    /header is damaged/,
  ],
  ['half a header', whole.subarray(0, 301), /damaged or cut short/],
  ['missing pixels', whole.subarray(0, -2), /cut short: its header claims 4 × 3 × 1 pixels/],
  ['no pixel data', image({ PixelData: undefined }), /cut short before its pixels/],
  ['more rows than it holds', image({ Rows: 60000, Columns: 60000 }), /claims 60000 × 60000/],
  ['fewer columns than it holds', image({ Columns: 3 }), /more pixels than the 3 × 3/],
  ['a billion frames', image({ NumberOfFrames: 1e9 }), /claims 1000000000 frames/],
  ['no rows', image({ Rows: 0 }), /no image size/],
  ['12 bits allocated', image({ BitsAllocated: 12 }), /12 bits are not supported/],
  ['CMYK', image({ PhotometricInterpretation: 'CMYK', SamplesPerPixel: 4 }), /CMYK/],
  [
    'a palette without tables',
    image({ PhotometricInterpretation: 'PALETTE COLOR' }),
    /lookup table is missing/,
  ],
  [
    'video',
    { ...compressed('rle', slices[0]), TransferSyntaxUID: '1.2.840.10008.1.2.4.102' },
    /not supported.*4\.102/,
  ],
  ['a frame over the limit', { ...compressed('rle', slices[0]), Rows: 65535, Columns: 65535 }, /too large/],
  ['damaged deflate', Buffer.concat([deflatedMeta, Buffer.alloc(64, 0xff)]), /deflated data is damaged/],
])('%s is one clear error that names the file', async ([, content, pattern]) => {
  await expect(find([content])).rejects.toEqual(inputError(new RegExp(`^disc/IM0: .*${pattern.source}`)));
});

test('a series that must not be reduced is refused before its pixels are read', async () => {
  const [candidate] = await find(
    slices.map((slice) => ({ ...compressed('rle', slice), Rows: 20000, Columns: 20000 })),
  );
  await expect(candidate.read({ isExact: true })).rejects.toEqual(
    inputError(/20000 × 20000 × 4 voxels is too large/),
  );
});

test('a deflated stream is not inflated far past what its header claims', async () => {
  // Inflating to the end would run into the damage that follows the surplus.
  const bytes = deflated(writeDataSet(slices[0]), Buffer.alloc(2 ** 24));
  bytes.fill(0xff, bytes.length - 2000);
  expect(worstError(await read([bytes]), ramp)).toBe(0);
});

test('a file that vanishes after its header was read is named', async () => {
  const files = filesOf(slices);
  let gone = false;
  const vanishing = (blob) => ({
    size: blob.size,
    slice: (start, end) => vanishing(blob.slice(start, end)),
    arrayBuffer: () => (gone ? Promise.reject(new DOMException('', 'NotReadableError')) : blob.arrayBuffer()),
  });
  files[2].blob = vanishing(files[2].blob);
  const [candidate] = await findDicomVolumes(files, {});
  gone = true;
  await expect(candidate.read({})).rejects.toEqual(inputError(/^disc\/IM2: .*moved or changed/));
});

describe('one bad slice among good ones', () => {
  const encodings = {
    explicit: (slice) => slice,
    implicit: (slice) => ({ ...slice, TransferSyntaxUID: SYNTAX.implicit }),
    deflated: (slice) => ({ ...slice, TransferSyntaxUID: SYNTAX.deflated }),
    rle: (slice) => compressed('rle', slice),
  };

  test.for(Object.keys(encodings))(
    'cut at any byte, %s, gives an error, a warning or the whole volume',
    async (name) => {
      const [first, second, last] = slices.map((slice) => writeDicom(encodings[name](slice)));
      for (let length = 128; length < last.length; length++) {
        const result = await read([first, second, last.subarray(0, length)]).catch((error) => error);
        if (result instanceof Error) {
          expect(result).toEqual(inputError(/^disc\/IM2: /));
          continue;
        }
        expect(worstError(result, ramp)).toBe(0);
        expect(result.warnings).toEqual(
          result.dimensions[2] === 3 ? [] : [sentence(/1 DICOM file was set aside/)],
        );
      }
    },
  );

  test('of another series does not cast doubt on this one', async () => {
    const volume = await read([...slices, image({ SeriesInstanceUID: '2.25.8', Rows: 9 })]);
    expect(volume.warnings).toEqual([
      sentence(/^1 DICOM file was set aside from other series\. It is cut short/),
    ]);
  });

  test('in the middle is set aside and its gap filled', async () => {
    const volume = await read(slices.with(1, writeDicom(slices[1]).subarray(0, -5)));
    expect(volume.warnings).toEqual([
      sentence(/set aside.*cut short/),
      sentence(/3 slices were resampled to 4/),
    ]);
    expect(worstError(volume, ramp)).toBe(0);
  });
});

describe('mutated files give a sound volume or an InputError', () => {
  const small = (bits) =>
    image(
      {
        BitsAllocated: bits > 8 ? 16 : 8,
        BitsStored: bits,
        HighBit: bits - 1,
        PixelRepresentation: 0,
        PixelData: (bits > 8 ? Uint16Array : Uint8Array).from(
          { length: 1024 },
          (_, at) => (at >> 5) * 5 + (at % 32),
        ),
      },
      { columns: 32, rows: 32 },
    );
  const segments = () => ({ SegmentIdentificationSequence: [{ ReferencedSegmentNumber: 1 }] });
  const originals = {
    classic: slices,
    implicit: [{ ...enhanced(slices), TransferSyntaxUID: SYNTAX.implicit }],
    bigEndian: [{ ...enhanced(slices), TransferSyntaxUID: SYNTAX.bigEndian }],
    deflated: [{ ...enhanced(slices), TransferSyntaxUID: SYNTAX.deflated }],
    mosaic: [mosaic([...slices, slices[0]], [0, 0, 1])],
    segmentation: [
      { ...enhanced(slices, segments), SegmentationType: 'BINARY', SegmentSequence: [{ SegmentNumber: 1 }] },
    ],
    ...Object.fromEntries(
      Object.keys(ENCODERS).map((codec) => [
        codec,
        [compressed(codec, small(codec === 'jpegBaseline' ? 8 : 12))],
      ]),
    ),
  };
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff, ...Buffer.from('019.-e\\')));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), byte), { minLength: 1, maxLength: 4 });

  test.for(Object.keys(originals))('%s', async (name) => {
    const [original, ...others] = originals[name].map(writeDicom);
    const outcomes = new Set();
    const property = fc.asyncProperty(edits, async (chosen) => {
      const bytes = Buffer.from(original);
      for (const [place, value] of chosen) bytes[128 + (place % (bytes.length - 128))] = value;
      try {
        for (const candidate of await find([bytes, ...others])) {
          const volume = await candidate.read({});
          expect(Math.abs(determinant(volume.worldFromVoxel))).toBeGreaterThan(0);
          expect(
            [...volume.worldFromVoxel, volume.slope, 1 / volume.slope, volume.intercept].every(
              Number.isFinite,
            ),
          ).toBe(true);
          for (const values of volume.frames)
            expect(values.length).toBe(voxelCount(volume) * volume.components);
          outcomes.add(volume.warnings.length > 0 ? 'warning' : 'volume');
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add('error');
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
    expect(outcomes.size).toBeGreaterThan(1);
  });
});
