import { describe, expect, test } from 'vitest';
import { SYNTAX, seriesSlices, writeDataSet, writeDicom } from '../../support/dicom-writer.ts';
import { image, physical, read, readSeries, sentence } from './open.ts';

/** Reads one row of pixels. */
function readRow(PixelData, attributes = {}, columns = PixelData.length) {
  const bits = PixelData.BYTES_PER_ELEMENT * 8;
  const PixelRepresentation = PixelData.constructor.name.startsWith('Int') ? 1 : 0;
  const format = { BitsAllocated: bits, BitsStored: bits, HighBit: bits - 1, PixelRepresentation };
  return read([image({ ...format, PixelData, ...attributes }, { columns, rows: 1 })]);
}

describe.for(['implicit', 'explicit', 'bigEndian', 'deflated'])('%s', (syntax) => {
  test.for([
    Uint8Array.of(0, 1, 255),
    Int8Array.of(-128, 1, 127),
    Uint16Array.of(2048, 2049, 65535),
    Int16Array.of(-32768, -1, 32767),
    Uint32Array.of(1, 2 ** 24 + 1, 2 ** 32 - 1),
    Int32Array.of(-(2 ** 31), -2, 2 ** 24 + 1),
  ])('keeps the type and values of %o', async (pixels) => {
    expect((await readRow(pixels, { TransferSyntaxUID: SYNTAX[syntax] })).frames).toEqual([pixels]);
  });

  test('reads floats', async () => {
    const FloatPixelData = Float32Array.of(1e6, 1e-6, NaN, -Infinity);
    const volume = await readRow(FloatPixelData, {
      TransferSyntaxUID: SYNTAX[syntax],
      PixelData: undefined,
      FloatPixelData,
    });
    expect(volume.frames).toEqual([FloatPixelData]);
  });
});

test('8-bit pixels in big-endian words are swapped back', async () => {
  const attributes = { TransferSyntaxUID: SYNTAX.bigEndian, PixelData: Uint16Array.of(0x0201, 0x0003) };
  expect(physical(await readRow(new Uint8Array(3), attributes))).toEqual([1, 2, 3]);
});

describe('old and mislabelled files', () => {
  const [slice] = seriesSlices();
  const meta = writeDicom({ TransferSyntaxUID: SYNTAX.explicit });
  test.for([
    ['no preamble', writeDicom(slice).subarray(132)],
    ['no meta group, implicit', writeDataSet(slice, SYNTAX.implicit)],
    ['no meta group, big-endian', writeDataSet(slice, SYNTAX.bigEndian)],
    ['implicit under an explicit label', Buffer.concat([meta, writeDataSet(slice, SYNTAX.implicit)])],
    [
      'an icon before the pixels',
      writeDicom({ ...slice, IconImageSequence: [{ Rows: 1, PixelData: Int16Array.of(9) }] }),
    ],
    ['a decimal comma', writeDicom({ ...slice, RescaleSlope: '1,0' })],
  ])('%s', async ([, bytes]) => {
    const volume = await read([bytes]);
    expect(physical(volume)).toEqual([...slice.PixelData]);
    expect(volume.warnings).toEqual([]);
  });
});

test.for([
  ['unsigned', { BitsStored: 12, HighBit: 11 }, [4095, 2048, 1]],
  ['signed', { BitsStored: 12, HighBit: 11, PixelRepresentation: 1 }, [-1, -2048, 1]],
  ['high in the word', { BitsStored: 12, HighBit: 15 }, [4095, 128, 2560]],
])('only the stored bits count: %s', async ([, attributes, expected]) => {
  expect(physical(await readRow(Uint16Array.of(0xffff, 0x0800, 0xa001), attributes))).toEqual(expected);
});

describe('rescale', () => {
  test('a shared slope of 0.01 leaves the 16-bit values as they are', async () => {
    const volume = await readSeries({ attributes: { RescaleSlope: 0.01, RescaleIntercept: -1024 } });
    expect(volume).toMatchObject({ slope: 0.01, intercept: -1024, modality: 'CT', unit: 'HU' });
    expect(volume.frames[0]).toEqual(
      Int16Array.from(seriesSlices().flatMap(({ PixelData }) => [...PixelData])),
    );
  });

  test('one for each slice gives floats', async () => {
    const attributes = (k) => ({
      Modality: 'PT',
      Units: 'BQML',
      RescaleSlope: [1, 0.25, 1e4][k],
      RescaleIntercept: k,
    });
    const volume = await readSeries({ columns: 1, rows: 1, value: () => 101, attributes });
    expect(volume).toMatchObject({ slope: 1, intercept: 0, modality: 'PET', unit: 'Bq/ml' });
    expect(volume.frames).toEqual([Float32Array.of(101, 26.25, 1010002)]);
  });

  test('signed and unsigned slices in one series keep their values', async () => {
    const attributes = (k) => ({ PixelRepresentation: k });
    const volume = await readSeries({ columns: 1, rows: 1, positions: [0, 1], value: () => -1, attributes });
    expect(physical(volume)).toEqual([65535, -1]);
  });

  test.for([0, 'NaN'])('a slope of %s counts as 1, with a warning', async (RescaleSlope) => {
    const volume = await readRow(Int16Array.of(5), { RescaleSlope, RescaleIntercept: 2 });
    expect(physical(volume)).toEqual([7]);
    expect(volume.warnings).toEqual([sentence(/slope is zero or no number/)]);
  });

  test('a modality LUT takes its place', async () => {
    const ModalityLUTSequence = [{ LUTDescriptor: [3, -1, 16], LUTData: Uint16Array.of(10, 500, 60000) }];
    const volume = await readRow(Int16Array.of(-9, -1, 0, 1, 9), { ModalityLUTSequence });
    expect(physical(volume)).toEqual([10, 10, 500, 60000, 60000]);
  });

  test('a parametric map has its real-world mapping', async () => {
    const RealWorldValueMappingSequence = [{ RealWorldValueSlope: 0.5, RealWorldValueIntercept: 3 }];
    const attributes = { SharedFunctionalGroupsSequence: [{ RealWorldValueMappingSequence }] };
    expect(physical(await readRow(Int16Array.of(4), attributes))).toEqual([5]);
  });
});

test('padding is given in physical values', async () => {
  const attributes = { PixelPaddingValue: -1500, PixelPaddingRangeLimit: -2000, RescaleIntercept: -1024 };
  expect((await readSeries({ attributes })).padding).toEqual([-3024, -2524]);
  expect((await readSeries({})).padding).toBeUndefined();
});

test('MONOCHROME1 is marked, and its values are left alone', async () => {
  const volume = await readRow(Uint16Array.of(1, 900), { PhotometricInterpretation: 'MONOCHROME1' });
  expect([volume.inverted, physical(volume)]).toEqual([true, [1, 900]]);
  expect((await readSeries({})).inverted).toBe(false);
});

describe('colour', () => {
  const ORANGE_AND_TEAL = [200, 100, 50, 10, 120, 130];
  const ybr = (r, g, b) =>
    [
      0.299 * r + 0.587 * g + 0.114 * b,
      -0.1687 * r - 0.3313 * g + 0.5 * b + 128,
      0.5 * r - 0.4187 * g - 0.0813 * b + 128,
    ].map(Math.round);
  const [orange, teal] = [ybr(200, 100, 50), ybr(10, 120, 130)];

  test.for([
    ['RGB', 0, ORANGE_AND_TEAL, ORANGE_AND_TEAL, 0],
    ['RGB', 1, [200, 10, 100, 120, 50, 130], ORANGE_AND_TEAL, 0],
    ['YBR_FULL', 0, [...orange, ...teal], ORANGE_AND_TEAL, 1],
    ['YBR_FULL', 1, orange.flatMap((value, at) => [value, teal[at]]), ORANGE_AND_TEAL, 1],
    ['YBR_FULL_422', 0, [orange[0], orange[0] + 9, orange[1], orange[2]], [200, 100, 50, 209, 109, 59], 1],
  ])(
    '%s with planar configuration %i',
    async ([PhotometricInterpretation, PlanarConfiguration, stored, rgb, error]) => {
      const attributes = { SamplesPerPixel: 3, PhotometricInterpretation, PlanarConfiguration };
      const volume = await readRow(Uint8Array.from(stored), attributes, 2);
      expect(volume).toMatchObject({ components: 3, rgb: true, unit: undefined });
      rgb.forEach((value, at) => expect(Math.abs(volume.frames[0][at] - value)).toBeLessThanOrEqual(error));
    },
  );

  test.for([
    [16, (entries) => Uint16Array.from(entries, (entry) => entry * 257)],
    [8, (entries) => Uint8Array.from(entries)],
  ])('a palette of %i-bit entries', async ([bits, pack]) => {
    const tables = ['Red', 'Green', 'Blue'].flatMap((name, channel) => [
      [`${name}Descriptor`, [2, 5, bits]],
      [`${name}Data`, pack([ORANGE_AND_TEAL[channel], ORANGE_AND_TEAL[3 + channel]])],
    ]);
    const attributes = { PhotometricInterpretation: 'PALETTE COLOR', ...Object.fromEntries(tables) };
    const volume = await readRow(Uint8Array.of(5, 6, 0, 99), attributes);
    expect(volume).toMatchObject({ components: 3, rgb: true });
    expect(physical(volume)).toEqual([...ORANGE_AND_TEAL, ...ORANGE_AND_TEAL]);
  });
});
