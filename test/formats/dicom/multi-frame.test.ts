import { describe, expect, test } from 'vitest';
import { SYNTAX, seriesSlices, writeDataSet } from '../../support/dicom-writer.ts';
import { enhanced, find, inputError, mosaic, physical, ramp, read, sentence, worstError } from './open.ts';

describe('enhanced multi-frame', () => {
  test.for(['implicit', 'explicit', 'bigEndian', 'deflated'])(
    'is ordered by position and time in %s',
    async (syntax) => {
      const times = [2, 1, 1, 2, 2, 1];
      const value = (ras, [, , frame]) => ramp(ras) * times[frame];
      const slices = seriesSlices({ positions: [4, 0, 4, 2, 0, 2], pixelSpacing: [2, 1], value });
      const file = enhanced(slices, (frame) => ({
        FrameContentSequence: [{ TemporalPositionIndex: times[frame] }],
      }));
      const volume = await read([{ ...file, TransferSyntaxUID: SYNTAX[syntax] }]);
      expect(volume).toMatchObject({ dimensions: [4, 3, 3], warnings: [] });
      expect([worstError(volume, ramp, 0), worstError(volume, (ras) => 2 * ramp(ras), 1)]).toEqual([0, 0]);
    },
  );

  test('has a rescale for each frame', async () => {
    const file = enhanced(seriesSlices({ columns: 1, rows: 1, value: () => 10 }), (frame) => ({
      PixelValueTransformationSequence: [{ RescaleSlope: frame + 0.5, RescaleIntercept: -frame }],
    }));
    expect(physical(await read([file]))).toEqual([5, 14, 23]);
  });

  test('may have a header of any length', async () => {
    const positions = Array.from({ length: 1200 }, (_, index) => index / 4);
    const volume = await read([enhanced(seriesSlices({ columns: 1, rows: 1, positions, value: ramp }))]);
    expect([volume.dimensions[2], worstError(volume, ramp)]).toEqual([1200, 0]);
  });

  test('may have passed through an archive that did not know its sequences', async () => {
    const { PixelData, PerFrameFunctionalGroupsSequence, ...rest } = enhanced(
      seriesSlices({ positions: [0, 3, 6], value: ramp }),
    );
    const items = writeDataSet({ PerFrameFunctionalGroupsSequence }, SYNTAX.implicit).subarray(8, -8);
    const head = Buffer.from([
      0x00,
      0x52,
      0x30,
      0x92,
      ...Buffer.from('UN'),
      0,
      0,
      items.length,
      items.length >> 8,
      0,
      0,
    ]);
    const volume = await read([
      Buffer.concat([writeDataSet(rest), head, items, writeDataSet({ PixelData })]),
    ]);
    expect([volume.oriented, worstError(volume, ramp)]).toEqual([true, 0]);
  });

  test('must describe each of its frames', async () => {
    const file = enhanced(seriesSlices());
    file.PerFrameFunctionalGroupsSequence.pop();
    await expect(read([file])).rejects.toEqual(inputError(/claims 3 frames but describes 2/));
  });
});

describe('older multi-frame', () => {
  function plain(positions, attributes) {
    const slices = seriesSlices({ positions, value: ramp });
    return {
      ...slices[0],
      NumberOfFrames: positions.length,
      PixelData: enhanced(slices).PixelData,
      ...attributes,
    };
  }

  test('a dose grid has its offsets and scaling', async () => {
    const dose = {
      Modality: 'RTDOSE',
      GridFrameOffsetVector: [0, -2, -4],
      DoseGridScaling: 0.5,
      DoseUnits: 'GY',
    };
    const volume = await read([plain([9, 7, 5], dose)]);
    expect(worstError(volume, (ras) => ramp(ras) / 2)).toBe(0);
    expect(volume).toMatchObject({ unit: 'Gy', warnings: [] });
  });

  test('nuclear medicine advances by its signed spacing', async () => {
    const unplaced = { ImagePositionPatient: undefined, ImageOrientationPatient: undefined };
    const DetectorInformationSequence = [
      { ImagePositionPatient: [0, 0, 9], ImageOrientationPatient: [1, 0, 0, 0, 1, 0] },
    ];
    const volume = await read([
      plain([9, 7, 5], {
        Modality: 'NM',
        SpacingBetweenSlices: -2,
        DetectorInformationSequence,
        ...unplaced,
      }),
    ]);
    expect([worstError(volume, ramp), volume.warnings]).toEqual([0, []]);
  });

  test('any other is assumed to advance along its normal, with a warning', async () => {
    const volume = await read([plain([5, 7, 9], { SpacingBetweenSlices: 2 })]);
    expect([worstError(volume, ramp), volume.warnings]).toEqual([0, [sentence(/may be mirrored/)]]);
  });

  test('a cine loop is frames of one slice', async () => {
    const volume = await read([plain([0, 1, 2], { FrameTime: 33 })]);
    expect(volume.frames.map((values) => values[0])).toEqual([0, 100, 200]);
  });
});

describe('a Siemens mosaic', () => {
  const tiles = (sign) =>
    seriesSlices({
      orientation: [0, 1, 0, 0, 0, -1],
      positions: [0, 1, 2, 3, 4].map((tile) => [sign * 3 * tile, 6, 7]),
      pixelSpacing: [2, 1],
      value: ramp,
      attributes: { SpacingBetweenSlices: 3 },
    });

  test.for([1, -1])('advances along the normal of its CSA header, %i along x', async (sign) => {
    const volume = await read([mosaic(tiles(sign), [sign, 0, 0])]);
    expect(volume).toMatchObject({ dimensions: [4, 3, 5], warnings: [] });
    expect(worstError(volume, ramp)).toBe(0);
  });

  test('without that header warns that it may be mirrored', async () => {
    const volume = await read([
      { ...mosaic(tiles(-1)), SiemensMrCreator: 'SIEMENS MR HEADER', SiemensTileCount: 5 },
    ]);
    expect([worstError(volume, ramp), volume.warnings]).toEqual([0, [sentence(/may be mirrored/)]]);
  });

  test('without its count is refused', async () => {
    await expect(read([mosaic(tiles(1))])).rejects.toEqual(inputError(/mosaic whose number of slices/));
  });
});

describe('a segmentation', () => {
  const SegmentSequence = [
    // sRGB red is L* 54.29, a* 80.80, b* 69.89 under D50.
    {
      SegmentNumber: 1,
      SegmentLabel: 'Liver',
      RecommendedDisplayCIELabValue: [54.29 * 655.35, 208.8 * 257, 197.89 * 257],
    },
    { SegmentNumber: 300 },
  ];

  /** Each frame is its height, its segment and its three pixels. */
  function segmentation(frames, attributes = {}) {
    const slices = seriesSlices({
      columns: 3,
      rows: 1,
      positions: frames.map(([z]) => z),
      attributes: { SliceThickness: 2 },
    });
    const bits = frames.flatMap(([, , mask]) => mask);
    const PixelData = new Uint8Array(Math.ceil(bits.length / 8));
    bits.forEach((bit, at) => (PixelData[at >> 3] |= bit << (at & 7)));
    return {
      ...enhanced(slices, (frame) => ({
        SegmentIdentificationSequence: [{ ReferencedSegmentNumber: frames[frame][1] }],
      })),
      ...{ Modality: 'SEG', SegmentationType: 'BINARY', SegmentSequence, PixelData },
      ...{ BitsAllocated: 1, BitsStored: 1, HighBit: 0, PixelRepresentation: 0, ...attributes },
    };
  }
  const bytes = (...values) => ({
    BitsAllocated: 8,
    BitsStored: 8,
    HighBit: 7,
    PixelData: Uint8Array.from(values),
  });

  test('is one label map with names and colours, whose omitted slices are empty', async () => {
    const volume = await read([
      segmentation([
        [0, 1, [1, 0, 0]],
        [6, 1, [0, 1, 0]],
        [6, 300, [0, 0, 1]],
      ]),
    ]);
    expect(volume).toMatchObject({ dimensions: [3, 1, 4], warnings: [] });
    expect(physical(volume)).toEqual([1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 300]);
    expect([...volume.labels]).toEqual([
      [1, { name: 'Liver', color: [1, 0, 0].map((level) => expect.closeTo(level, 1.7)) }],
      [300, { name: 'Segment 300' }],
    ]);
  });

  test('of uneven slices is not blended', async () => {
    const volume = await read([
      segmentation([
        [0, 1, [1, 1, 1]],
        [2, 1, [1, 1, 1]],
        [4.9, 300, [1, 1, 1]],
      ]),
    ]);
    expect(new Set(physical(volume))).toEqual(new Set([1, 300]));
    expect(volume.warnings).toEqual([sentence(/unevenly spaced/)]);
  });

  test('has no empty layers between slices that are thinner than their gap', async () => {
    const volume = await read([segmentation([0, 4, 8, 16].map((z) => [z, 1, [1, 0, 0]]))]);
    expect(physical(volume).filter((_, at) => at % 3 === 0)).toEqual([1, 1, 1, 0, 1]);
  });

  test('warns of overlap', async () => {
    const volume = await read([
      segmentation([
        [0, 300, [0, 1, 1]],
        [0, 1, [1, 1, 0]],
      ]),
    ]);
    expect([physical(volume), volume.warnings]).toEqual([[1, 300, 300], [sentence(/segments overlap/)]]);
  });

  test('that is fractional is cut at a half', async () => {
    const attributes = { SegmentationType: 'FRACTIONAL', MaximumFractionalValue: 100, ...bytes(49, 50, 100) };
    const volume = await read([segmentation([[0, 1, []]], attributes)]);
    expect([physical(volume), volume.warnings]).toEqual([[0, 1, 1], [sentence(/fractional/)]]);
  });

  test.for(['MONOCHROME2', 'PALETTE COLOR'])(
    'that is a %s label map keeps its numbers',
    async (PhotometricInterpretation) => {
      const attributes = { SegmentationType: 'LABELMAP', PhotometricInterpretation, ...bytes(0, 7, 1) };
      const volume = await read([segmentation([[0, undefined, []]], attributes)]);
      expect([physical(volume), volume.labels.size]).toEqual([[0, 7, 1], 2]);
    },
  );

  test('is not merged with another of its series', async () => {
    expect(await find([0, 2].map((z) => segmentation([[z, 1, [1, 1, 1]]])))).toHaveLength(2);
  });
});
