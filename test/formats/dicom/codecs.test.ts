import fc from 'fast-check';
import { Decoder } from 'jpeg-lossless-decoder-js';
import { describe, expect, test } from 'vitest';
import { SYNTAX, seriesSlices } from '../../support/dicom-writer.ts';
import { ENCODERS, compressed } from './encoders.ts';
import { enhanced, image, inputError, physical, read } from './open.ts';

const LOSSLESS = ['rle', 'jpegLossless', 'jpegLs', 'jpeg2000', 'htj2k'];
const SIZE = { columns: 32, rows: 24 };
const PIXELS = SIZE.columns * SIZE.rows;
const noise = (at) => Math.imul(at + 1, 0x9e3779b1) >>> 16;

function grey(Type, BitsStored, value) {
  const PixelRepresentation = Type.name.startsWith('Int') ? 1 : 0;
  const PixelData = Type.from({ length: PIXELS }, (_, at) => value(at));
  const BitsAllocated = Type.BYTES_PER_ELEMENT * 8;
  return image({ BitsAllocated, BitsStored, HighBit: BitsStored - 1, PixelRepresentation, PixelData }, SIZE);
}

const colour = (value) => ({
  ...grey(Uint8Array, 8, () => 0),
  SamplesPerPixel: 3,
  PhotometricInterpretation: 'RGB',
  PixelData: Uint8Array.from({ length: 3 * PIXELS }, (_, at) => value(Math.floor(at / 3), at % 3)),
});

const smooth = (at) => 20 + 2 * (at % SIZE.columns) + 2 * Math.floor(at / SIZE.columns);
const gentleColours = colour((pixel, channel) => smooth(pixel) + [120, 0, 50][channel]);

async function worstDifference(file, { PixelData }) {
  const values = physical(await read([file]));
  expect(values).toHaveLength(PixelData.length);
  return Math.max(...values.map((value, at) => Math.abs(value - PixelData[at])));
}

describe.for(LOSSLESS)('%s', (codec) => {
  test.for([
    ['unsigned 8-bit', grey(Uint8Array, 8, (at) => (at < 48 ? 7 : smooth(at) + (noise(at) % 100)))],
    ['signed 8-bit', grey(Int8Array, 8, (at) => smooth(at) - 100)],
    ['unsigned 12-bit', grey(Uint16Array, 12, (at) => 30 * smooth(at) + (noise(at) % 64))],
    ['signed 12-bit', grey(Int16Array, 12, (at) => 30 * smooth(at) - 2048)],
    ['unsigned 16-bit', grey(Uint16Array, 16, (at) => (at % 97 ? 500 * smooth(at) : 65535))],
    ['signed 16-bit', grey(Int16Array, 16, (at) => (at % 97 ? 500 * smooth(at) - 30000 : -32768))],
    ['RGB', gentleColours],
  ])('%s values come back exactly', async ([, original]) => {
    const file = compressed(
      codec,
      original,
      codec === 'jpegLs' && original === gentleColours ? { interleave: 2 } : {},
    );
    expect(await worstDifference(file, original)).toBe(0);
  });
});

test('JPEG-LS colour is read by line and by plane', async () => {
  const planes = Uint8Array.from(
    { length: 3 * PIXELS },
    (_, at) => gentleColours.PixelData[(at % PIXELS) * 3 + Math.floor(at / PIXELS)],
  );
  const byPlane = compressed('jpegLs', { ...gentleColours, PixelData: planes }, { interleave: 0 });
  expect(await worstDifference(byPlane, gentleColours)).toBe(0);
  expect(await worstDifference(compressed('jpegLs', gentleColours, { interleave: 1 }), gentleColours)).toBe(
    0,
  );
});

test.for(['YBR_RCT', 'YBR_FULL'])(
  'a colour transform in the stream is undone once under the name %s',
  async (name) => {
    const file = { ...compressed('htj2k', gentleColours), PhotometricInterpretation: name };
    expect(await worstDifference(file, gentleColours)).toBe(0);
  },
);

test.for(['rle', 'jpegLossless'])('YBR that %s stores untouched becomes RGB', async (codec) => {
  const red = { ...colour((_, channel) => [76, 85, 255][channel]), PhotometricInterpretation: 'YBR_FULL' };
  expect(
    await worstDifference(
      compressed(codec, red),
      colour((_, channel) => [255, 0, 0][channel]),
    ),
  ).toBeLessThan(2);
});

test('an 8-bit stream fills 16-bit pixels', async () => {
  const original = grey(Uint8Array, 8, smooth);
  expect(await worstDifference({ ...compressed('jpegLs', original), BitsAllocated: 16 }, original)).toBe(0);
});

describe('lossy JPEG', () => {
  test('baseline grey', async () => {
    const original = grey(Uint8Array, 8, smooth);
    expect(await worstDifference(compressed('jpegBaseline', original), original)).toBeLessThanOrEqual(1);
  });

  test.for(['YBR_FULL_422', 'RGB'])(
    'baseline colour that the header calls %s',
    async (PhotometricInterpretation) => {
      const file = {
        ...compressed('jpegBaseline', gentleColours, { subsampling: 1 }),
        PhotometricInterpretation,
      };
      expect(await worstDifference(file, gentleColours)).toBeLessThanOrEqual(3);
    },
  );

  // libjpeg-turbo decodes this one, which also vouches for the encoder of the 12-bit test.
  test('RGB that only the DICOM header declares', async () => {
    const original = colour((pixel, channel) => noise(3 * pixel + channel));
    expect(await worstDifference(compressed('jpegExtended', original), original)).toBeLessThanOrEqual(1);
  });

  test.for([0, 5])('12 bits, in partial blocks, with a restart interval of %i', async (restartBlocks) => {
    const value = (_, [column, row]) => (row < 8 ? 4095 * (column % 2) : noise(column + 99 * row) % 4096);
    const original = image(
      { BitsStored: 12, HighBit: 11, PixelRepresentation: 0 },
      { columns: 27, rows: 21, value },
    );
    expect(
      await worstDifference(compressed('jpegExtended', original, { restartBlocks }), original),
    ).toBeLessThanOrEqual(1);
  });
});

describe('lossless JPEG', () => {
  test.for([1, 2, 3, 4, 5, 6])(
    'the test encoder agrees with another decoder on predictor %i',
    (predictor) => {
      const original = grey(Uint16Array, 12, (at) => noise(at) % 4096);
      const stream = Uint8Array.from(ENCODERS.jpegLossless(original, { predictor }));
      expect(new Decoder().decode(stream.buffer, 0, stream.length)).toEqual(original.PixelData);
    },
  );

  test('every predictor, precision, point transform, restart interval and scan order', async () => {
    const options = fc.record({
      predictor: fc.integer({ min: 1, max: 7 }),
      pointTransform: fc.nat(1),
      restartRows: fc.nat(5),
      separateScans: fc.boolean(),
    });
    const property = fc.asyncProperty(
      options,
      fc.integer({ min: 2, max: 16 }),
      fc.boolean(),
      async (chosen, bits, rgb) => {
        const value = (at) => (noise(at) >> chosen.pointTransform) << chosen.pointTransform;
        const original = rgb
          ? colour((pixel, channel) => value(pixel * 3 + channel))
          : grey(Uint16Array, bits, (at) => value(at) % 2 ** bits);
        expect(await worstDifference(compressed('jpegLossless', original, chosen), original)).toBe(0);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });
});

describe('encapsulation', () => {
  const slices = seriesSlices(SIZE);
  const halves = slices
    .map((slice) => ENCODERS.jpegLs(slice))
    .flatMap((stream) => [stream.subarray(0, 40), stream.subarray(40)]);
  const starts = [0];
  halves.forEach((half, at) => starts.push(starts[at] + 8 + half.length + (half.length % 2)));
  const file = (PixelData) => ({ ...enhanced(slices), TransferSyntaxUID: SYNTAX.jpegLs, PixelData });

  test.for([
    ['a right', [starts[0], starts[2], starts[4]]],
    ['an empty', []],
    ['a wrong', [0, 2, 4]],
  ])('frames in several fragments are found with %s offset table', async ([, offsets]) => {
    const volume = await read([
      { ...file({ fragments: halves, offsets }), ExtendedOffsetTable: new Uint8Array(24) },
    ]);
    expect(physical(volume)).toEqual(slices.flatMap(({ PixelData }) => [...PixelData]));
  });

  test('a missing frame is an error', async () => {
    await expect(read([file({ fragments: halves.slice(0, 4) })])).rejects.toEqual(
      inputError(/not hold the 3 frame/),
    );
  });

  test('one series may mix transfer syntaxes', async () => {
    const volume = await read([compressed('rle', slices[0]), slices[1], compressed('htj2k', slices[2])]);
    expect(physical(volume)).toEqual(slices.flatMap(({ PixelData }) => [...PixelData]));
  });
});

describe.for(Object.keys(ENCODERS))('a damaged %s slice', (codec) => {
  const original =
    codec === 'jpegBaseline' ? grey(Uint8Array, 8, smooth) : grey(Uint16Array, 12, (at) => noise(at) % 4096);
  const good = compressed(codec, original);
  const [stream] = good.PixelData.fragments;
  const among = (changes) => read([good, { ...good, ImagePositionPatient: [0, 0, 1], ...changes }]);

  test('that is cut short is named, and the codec still works afterwards', async () => {
    const PixelData = { fragments: [stream.subarray(0, Math.floor(stream.length * 0.9) & ~1)] };
    await expect(among({ PixelData })).rejects.toEqual(inputError(/^disc\/IM1: .*cut short/));
    expect((await among({})).dimensions).toEqual([32, 24, 2]);
  });

  test('that has lost a piece before its end marker is refused', async () => {
    const PixelData = { fragments: [Buffer.concat([stream.subarray(0, -20), stream.subarray(-2)])] };
    await expect(among({ PixelData })).rejects.toEqual(inputError(/^disc\/IM1: .*damaged/));
  });

  test('whose header claims another size is refused', async () => {
    await expect(read([{ ...good, Rows: 15 }])).rejects.toEqual(inputError(/damaged|header says 32 × 15/));
    await expect(read([{ ...good, Rows: 30000, Columns: 30000 }])).rejects.toEqual(
      inputError(/damaged|header says/),
    );
  });
});
