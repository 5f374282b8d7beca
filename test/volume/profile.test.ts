import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { censusOf } from '../../src/volume/label-census.ts';
import { profileOf, sampleVoxels } from '../../src/volume/profile.ts';
import { analyse } from '../../src/volume/scan.ts';
import { forAll } from '../support/arbitraries.ts';
import { distance, labelMap, phantom } from '../support/phantoms.ts';

const row = (values, options = {}) =>
  phantom((_, [i]) => values[i], { dimensions: [values.length, 1, 1], ...options });
/** A ball of about `inside` in about `outside`, with a texture of 0 to 18 on both. */
const ball = (outside, inside, options = {}) =>
  phantom(
    (position, [i, j, k]) => (distance(position) < 6 ? inside : outside) + ((7 * i + 3 * j + 5 * k) % 19),
    options,
  );

describe('a profile', () => {
  test('has the exact physical extremes of all frames', () => {
    const volume = {
      ...row([1, 2], { slope: -2, intercept: 10 }),
      frames: [Int16Array.of(1, 2), Int16Array.of(-7, 30)],
    };
    expect(profileOf(volume, 0)).toMatchObject({ min: -50, max: 24, hasMissing: false });
  });

  test('finds the extremes of small integers wherever they lie', () => {
    const types = fc.constantFrom(Int8Array, Uint8Array, Int16Array, Uint16Array);
    forAll([types, fc.array(fc.integer(), { minLength: 1, maxLength: 14 })], (type, values) => {
      const stored = [...new type(values)];
      expect(profileOf(row(stored, { type }), 0)).toMatchObject({
        min: Math.min(...stored),
        max: Math.max(...stored),
      });
    });
  });

  test('leaves out NaN and infinities, and notes only NaN as missing', () => {
    expect(profileOf(row([NaN, 3, Infinity, 5]), 0)).toMatchObject({ min: 3, max: 5, hasMissing: true });
    expect(profileOf(row([-Infinity, 3, Infinity, 5]), 0)).toMatchObject({
      min: 3,
      max: 5,
      hasMissing: false,
    });
  });

  test('is of one component, or of the brightest primary, or of alpha', () => {
    const rgb = row([
      [1, 9, 4],
      [6, 2, 3],
    ]);
    expect(profileOf(rgb, 2)).toMatchObject({ min: 3, max: 4 });
    expect(profileOf(rgb, 'color')).toMatchObject({ min: 6, max: 9 });
    expect(
      profileOf(
        row([
          [9, 9, 9, 1],
          [0, 0, 0, 2],
        ]),
        'color',
      ),
    ).toMatchObject({ min: 1, max: 2 });
  });

  test('parts foreground from background', () => {
    const { threshold, foreground, foregroundShare } = profileOf(ball(0, 500), 0);
    expect(threshold).toBeGreaterThan(200);
    expect(threshold).toBeLessThan(320);
    expect([foreground[0], foreground[100]]).toEqual([500, 518]);
    expect(foregroundShare).toBeCloseTo(((4 / 3) * Math.PI * 6 ** 3) / 16 ** 3, 2);
  });

  test.each([1e9, -1e9])('keeps an outlier of %d out of its range and histogram', (outlier) => {
    const volume = ball(0, 500);
    volume.frames[0][5] = outlier;
    const { low, high, histogram } = profileOf(volume, 0);
    expect([low, high]).toEqual([0, 518]);
    expect(histogram.max - histogram.min).toBeLessThan(4 * 518);
  });

  test('keeps padding out of its range', () => {
    const volume = ball(-1000, 0, { padding: [-3024, -3024] });
    volume.frames[0].fill(-3024, 0, 500);
    expect(profileOf(volume, 0)).toMatchObject({ min: -3024, low: -1000 });
  });

  test('has a usable range whatever the values', () =>
    forAll(
      [fc.array(fc.oneof(fc.float(), fc.constantFrom(0, 1, NaN)), { minLength: 1, maxLength: 30 })],
      (values) => {
        const { low, high, threshold, foreground, histogram } = profileOf(row(values), 0);
        expect(
          [low, high, threshold, histogram.min, histogram.max, ...foreground].every(Number.isFinite),
        ).toBe(true);
        expect(low).toBeLessThan(high);
        expect(foreground).toEqual(foreground.toSorted((a, b) => a - b));
      },
    ));
});

test('a sample of voxels favours no column, even when its stride is the width', () => {
  const counts = new Array(16).fill(0);
  for (const voxel of sampleVoxels(
    phantom(() => 0),
    256,
  ))
    counts[voxel % 16]++;
  expect(Math.min(...counts)).toBeGreaterThan(13);
});

test.each([
  ['air and tissue', 'CT', ball(-1010, 30)],
  ['a stated MR', 'MR', ball(-1010, 30, { modality: 'MR' })],
  ['a stated CT that is not in HU', 'general', ball(0, 900, { modality: 'CT' })],
  ['positive values', 'general', ball(0, 900)],
  ['a signed map', 'general', phantom(([x, y]) => 120 * x + 8 * y)],
  ['patches of whole numbers', 'labels', phantom(([x, y]) => (y > 0 ? 0 : x > 0 ? 3 : 8))],
  ['stated colours', 'color', phantom(() => [1, 2, 3], { rgb: true })],
  ['three other components', 'general', phantom(() => [1, 2, 3])],
])('a scan of %s is of the kind %s', (_, kind, volume) => expect(analyse(volume).kind).toBe(kind));

describe('a census', () => {
  test('counts every label, with 0 first', () =>
    forAll([fc.array(fc.constantFrom(0, -4, 2, 300, 70_000), { minLength: 1, maxLength: 50 })], (values) => {
      const { labels, voxelCounts, indexOf } = censusOf(row(values));
      expect(labels).toEqual([0, ...[-4, 2, 300, 70_000].filter((label) => values.includes(label))]);
      expect(voxelCounts).toEqual(labels.map((label) => values.filter((value) => value === label).length));
      expect(labels.map((label) => indexOf.get(label))).toEqual([...labels.keys()]);
    }));

  test('rounds labels that scaled storage left a little off', () => {
    expect(censusOf(labelMap((_, [i]) => 1000 * (i % 3), { slope: 0.00099 })).labels).toEqual([0, 1, 2]);
  });

  test('refuses what is not a label map, and says why', () => {
    expect(() => censusOf(row([0, 1.5]))).toThrow(/1\.500, which is not a whole number/);
    expect(() => censusOf(row([[1, 2]]))).toThrow(/one value per voxel/);
  });
});
