import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { add, column, cross, rotate, scale, spacingOf } from '../../../src/volume/geometry.ts';
import { seriesSlices } from '../../support/dicom-writer.ts';
import { image, physical, ramp, read, readSeries, sentence, voxelsOf, worstError } from './open.ts';

const steps = (count, at) => Array.from({ length: count }, (_, index) => at(index));
const rounded = (values, digits) => values.map((value) => Number(value.toFixed(digits)));
const tilted = (degrees) => [1, 0, 0, ...rotate([0, 1, 0], [1, 0, 0], (degrees * Math.PI) / 180)];

test('LPS becomes RAS, and PixelSpacing 2\\1 puts rows 2 mm apart', async () => {
  const volume = await readSeries({ pixelSpacing: [2, 1], positions: steps(3, (k) => [10, 20, 30 + 3 * k]) });
  expect(volume.worldFromVoxel).toEqual([-1, 0, 0, 0, 0, -2, 0, 0, 0, 0, 3, 0, -10, -20, 30, 1]);
  expect(volume).toMatchObject({ dimensions: [4, 3, 3], oriented: true, warnings: [] });
});

test('all 48 axis orders and flips give one picture', async () => {
  const directions = [1, -1].flatMap((sign) =>
    steps(3, (axis) => steps(3, (at) => (at === axis ? sign : 0))),
  );
  const bases = directions.flatMap((row) =>
    directions
      .filter((down) => cross(row, down).some(Boolean))
      .flatMap((down) => [2, -2].map((gap) => [row, down, scale(cross(row, down), gap)])),
  );
  expect(bases).toHaveLength(48);
  for (const [row, down, step] of bases) {
    const positions = steps(3, (k) => add([5, -6, 7], scale(step, k)));
    const volume = await readSeries({
      orientation: [...row, ...down],
      positions,
      pixelSpacing: [3, 1],
      value: ramp,
    });
    expect(worstError(volume, ramp)).toBe(0);
    expect(volume.warnings).toEqual([]);
  }
});

test('any oblique, tilted, uneven series, in any order of names and numbers, lands where it was', async () => {
  const real = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
  const property = fc.asyncProperty(
    fc.tuple(real(-1, 1), real(-1, 1), real(0.1, 1)),
    real(-3.1, 3.1),
    real(-0.5, 0.5),
    fc.shuffledSubarray([0, 1, 2, 3, 4, 6, 7.3, 8, 11.7], { minLength: 3 }),
    async (axis, angle, shear, depths) => {
      const [row, down, step] = [
        [1, 0, 0],
        [0, 1, 0],
        [0, shear, 1],
      ].map((vector) => rotate(vector, axis, angle));
      const positions = depths.map((depth) => add([3, 4, 5], scale(step, depth)));
      const volume = await readSeries({ orientation: [...row, ...down], positions, value: ramp });
      // A slice may be up to 0.15 mm from its layer, on a ramp of at most 120 a step.
      expect(worstError(volume, ramp)).toBeLessThan(depths.every(Number.isInteger) ? 1.01 : 19);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

test('a sphere in slices tilted 20 degrees stays round, without resampling', async () => {
  const orientation = tilted(20);
  const positions = steps(32, (k) => [-15.5, -15.5 * orientation[4], k - 15.5 - 15.5 * orientation[5]]);
  const value = (ras) => (Math.hypot(...ras) < 12 ? 1 : 0);
  const volume = await readSeries({ columns: 32, rows: 32, orientation, positions, value });
  expect(volume).toMatchObject({ dimensions: [32, 32, 32], warnings: [] });

  const inside = [...voxelsOf(volume)].filter((voxel) => voxel.value === 1);
  for (const [a, b] of [
    [0, 0],
    [1, 1],
    [2, 2],
    [0, 1],
    [0, 2],
    [1, 2],
  ]) {
    const moment = inside.reduce((sum, { ras }) => sum + ras[a] * ras[b], 0) / inside.length;
    expect(moment).toBeCloseTo(a === b ? 12 ** 2 / 5 : 0, 0);
  }
});

test('positions and directions that are rounded differently from slice to slice make one even stack', async () => {
  const orientation = tilted(13);
  const normal = cross(orientation.slice(0, 3), orientation.slice(3));
  const positions = steps(30, (k) => add([1.234, 2.345, 3.456], scale(normal, 0.625 * k)));
  const attributes = (k) => ({
    ImagePositionPatient: rounded(positions[k], [1, 4, 2][k % 3]),
    ImageOrientationPatient: rounded(orientation, [2, 6, 3, 5][k % 4]),
    PixelSpacing: rounded([0.48828125, 0.48828125], 3 + (k % 4)),
  });
  const volume = await readSeries({
    orientation,
    positions,
    pixelSpacing: [0.48828125, 0.48828125],
    value: ramp,
    attributes,
  });
  expect(volume).toMatchObject({ dimensions: [4, 3, 30], warnings: [] });
  expect(worstError(volume, ramp)).toBeLessThan(0.05 * (7 + 31 + 100));
});

test('a difference in direction that moves a corner is reported', async () => {
  const attributes = (k) => ({ ImageOrientationPatient: tilted(k === 1 ? 0.5 : 0) });
  const volume = await readSeries({ rows: 256, attributes });
  expect(volume.warnings).toEqual([sentence(/up to 3 px off/)]);
});

test.for([1e-6, 1e4])('a spacing of %d mm is kept', async (size) => {
  const volume = await readSeries({ pixelSpacing: [size, size], positions: [0, 2 * size, 4 * size] });
  expect(volume.dimensions).toEqual([4, 3, 3]);
  spacingOf(volume.worldFromVoxel).forEach((spacing, axis) =>
    expect(spacing / size).toBeCloseTo([1, 1, 2][axis], 9),
  );
});

test('slices much closer than their pixels are wide stay slices', async () => {
  const volume = await readSeries({ pixelSpacing: [4, 4], positions: [0, 0.02, 0.04] });
  expect(volume.dimensions).toEqual([4, 3, 3]);
});

describe('uneven slices', () => {
  test('at z = 0, 1, 2, 5, 8 keep their values, and the gaps are filled', async () => {
    const volume = await readSeries({
      columns: 1,
      rows: 1,
      positions: [0, 1, 2, 5, 8],
      value: ([, , z]) => z * z,
    });
    expect(physical(volume)).toEqual([0, 1, 4, 11, 18, 25, 38, 51, 64]);
    expect(column(volume.worldFromVoxel, 2)).toEqual([0, 0, 1]);
    expect(volume.frames[0]).toBeInstanceOf(Int16Array);
    expect(volume.warnings).toEqual([sentence(/1 mm to 3 mm apart.*5 slices were resampled to 9/)]);
  });

  test('with one missing from many, whose positions are rounded, gain one layer', async () => {
    const positions = rounded(steps(200, (k) => 0.625 * k).toSpliced(77, 1), 1);
    expect((await readSeries({ positions })).dimensions[2]).toBe(200);
  });

  test('that no grid fits are interpolated at their true depths', async () => {
    const volume = await readSeries({ positions: [0, 4.22, 8.44, 9.58, 16.96, 24.34], value: ramp });
    expect(worstError(volume, ramp)).toBeLessThanOrEqual(1);
    expect(volume.dimensions[2]).toBeLessThan(24);
  });

  test('never blend padding with tissue', async () => {
    const value = ([, , z]) => (z > 2 ? -2000 : 50);
    const volume = await readSeries({
      columns: 1,
      rows: 1,
      positions: [0, 1, 2, 5],
      value,
      attributes: { PixelPaddingValue: -2000 },
    });
    expect(physical(volume)).toEqual([50, 50, 50, 50, -2000, -2000]);
  });

  test('that are shifted sideways are put back', async () => {
    const positions = [
      [0, 0, 0],
      [0, 0, 1],
      [1.5, -1, 2],
      [0, 0, 3],
    ];
    const volume = await readSeries({ columns: 8, rows: 8, positions, value: ramp });
    const covered = [...voxelsOf(volume)].filter(({ index: [i, j] }) => i >= 2 && j < 7);
    expect(Math.max(...covered.map(({ ras, value }) => Math.abs(value - ramp(ras))))).toBeLessThanOrEqual(1);
    expect(volume.warnings).toEqual([sentence(/shifted sideways/)]);
  });
});

describe('where the file is silent', () => {
  const unplaced = { ImagePositionPatient: undefined, ImageOrientationPatient: undefined };
  const firstPixels = (volume) => physical(volume).filter((_, at) => at % 12 === 0);

  test('a single slice is as deep as it is thick', async () => {
    const volume = await read([image({ SliceThickness: 2.5 })]);
    expect(column(volume.worldFromVoxel, 2)).toEqual([0, 0, 2.5]);
    expect(volume.warnings).toEqual([]);
  });

  test('missing spacings are 1 mm, with the aspect ratio kept', async () => {
    const volume = await read([
      image({ SliceThickness: undefined, PixelSpacing: [0, 0], PixelAspectRatio: [3, 2] }),
    ]);
    expect(spacingOf(volume.worldFromVoxel)).toEqual([1, 1.5, 1]);
    expect(volume.warnings).toEqual([
      sentence(/pixel spacing is not stated/),
      sentence(/between slices is not stated/),
    ]);
  });

  test('slices without positions follow their locations', async () => {
    const volume = await readSeries({ attributes: (k) => ({ ...unplaced, SliceLocation: [4, 0, 2][k] }) });
    expect(firstPixels(volume)).toEqual([100, 200, 0]);
    expect(volume.worldFromVoxel).toEqual([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1]);
    expect(volume).toMatchObject({ oriented: false, warnings: [sentence(/directions are unknown/)] });
  });

  test('or else their numbers', async () => {
    const volume = await readSeries({ attributes: (k) => ({ ...unplaced, InstanceNumber: [10, 9, 11][k] }) });
    expect(firstPixels(volume)).toEqual([100, 0, 200]);
    expect(volume.warnings).toContainEqual(sentence(/order of their numbers/));
  });

  test.for(
    [
      [0, 0, 0, 0, 0, 0],
      [1, 0, 0, 1, 0, 0],
      [1, 0, 0],
    ].map((cosines) => [cosines]),
  )('directions of %j are none', async ([cosines]) => {
    const volume = await read(seriesSlices({ attributes: { ImageOrientationPatient: cosines } }));
    expect(volume).toMatchObject({ oriented: false, dimensions: [4, 3, 3] });
  });
});
