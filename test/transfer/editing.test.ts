import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  insertPoint,
  mapValues,
  mapping,
  placePoint,
  pointAt,
  removePoint,
  roundTo,
  slidePoint,
  spanOf,
  withPeak,
} from '../../src/transfer/editing.ts';
import { interpolate } from '../../src/transfer/transfer-function.ts';
import { gradientHistogramOf } from '../../src/volume/gradient-histogram.ts';
import { phantom } from '../support/phantoms.ts';

const RAMP = [
  [0, 0],
  [10, 0.5],
  [30, 1],
];
const value = fc.integer({ min: -50, max: 50 });
const point = fc.tuple(
  value,
  fc.integer({ min: 0, max: 8 }).map((eighths) => eighths / 8),
);
const curve = fc
  .array(point, { minLength: 1, maxLength: 7 })
  .map((points) => points.sort((a, b) => a[0] - b[0]));
const PROBES = Array.from({ length: 140 }, (_, index) => index - 69.5);
const at = (points, where) => interpolate(points, 1, where);
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1 });
const expectAscending = (points) => expect(points).toEqual(points.toSorted((a, b) => a[0] - b[0]));

it('rounds to a power of ten', () => {
  expect([
    roundTo(1234.5, 30),
    roundTo(0.1 + 0.2, 0.001),
    roundTo(-0.2, 1),
    roundTo(1.26e-9, 1e-10),
    roundTo(1.5, 0),
  ]).toEqual([1230, 0.3, 0, 1.3e-9, 1.5]);
});

it('inserts a point of the curve without changing the curve', () =>
  check(curve, value, (points, where) => {
    const edited = insertPoint(points, pointAt(points, where));
    expect(edited.points[edited.index][0]).toBe(where);
    for (const probe of PROBES) expect(at(edited.points, probe)).toBeCloseTo(at(points, probe), 12);
  }));

it('stops a slid point at its neighbour, and lets a placed one pass', () => {
  expect(slidePoint(RAMP, 1, [99, 0.2])).toEqual({
    points: [
      [0, 0],
      [30, 0.2],
      [30, 1],
    ],
    index: 1,
  });
  expect(placePoint(RAMP, 1, [99, 0.2])).toEqual({
    points: [
      [0, 0],
      [30, 1],
      [99, 0.2],
    ],
    index: 2,
  });
});

it('keeps points in order, whatever is moved where', () =>
  check(curve, fc.nat(), point, (points, pick, to) => {
    const placed = placePoint(points, pick % points.length, to);
    expect(placed.points[placed.index]).toEqual(to);
    expectAscending(placed.points);
    expectAscending(slidePoint(points, pick % points.length, to).points);
  }));

it('removes any point but the last', () => {
  expect(removePoint(RAMP, 2)).toEqual({ points: RAMP.slice(0, 2), index: 1 });
  expect(removePoint([[5, 1]], 0).points).toEqual([[5, 1]]);
});

it('spans the values over which opacity changes, or else colour', () => {
  const color = [
    [-5, 0, 0, 0],
    [5, 1, 1, 1],
  ];
  expect(spanOf({ color, opacity: [[-3024, 0], ...RAMP, [3071, 1]] })).toEqual([0, 30]);
  expect(spanOf({ color, opacity: [[0, 1]] })).toEqual([-5, 5]);
  expect(
    spanOf({
      color: color.slice(1),
      opacity: [
        [7, 0],
        [7, 1],
      ],
    }),
  ).toEqual([7, 7]);
  expect(spanOf({ color: color.slice(1), opacity: [[0, 1]] })).toBeUndefined();
});

it('shifts and stretches, and only shifts what has no width', () => {
  expect(mapValues(RAMP, mapping([0, 30], [100, 160]))).toEqual([
    [100, 0],
    [120, 0.5],
    [160, 1],
  ]);
  expect(mapValues(RAMP, mapping([10, 10], [0.1, 0.3]))).toEqual([
    [-9.8, 0],
    [0.2, 0.5],
    [20.2, 1],
  ]);
});

it('raises a peak and leaves the curve beside it alone', () => {
  expect(withPeak(RAMP, -20, 5)).toEqual([[-25, 0], [-20, 0.4], [-15, 0], ...RAMP]);
  check(curve, value, (points, where) => {
    const peaked = withPeak(points, where, 4);
    expectAscending(peaked);
    expect(at(peaked, where)).toBeGreaterThanOrEqual(
      Math.max(0.4, at(points, where - 4), at(points, where + 4)),
    );
    for (const probe of PROBES.filter((other) => Math.abs(other - where) > 4))
      expect(at(peaked, probe)).toBeCloseTo(at(points, probe), 12);
  });
});

describe('the gradient histogram', () => {
  it('is in physical value per mm, on a sheared grid too', () => {
    const axes = [
      [2, 0, 0],
      [1, 0.5, 0],
      [0, 1, 3],
    ];
    const { min, max, counts } = gradientHistogramOf(
      phantom(([x, y, z]) => 2 * x + 3 * y + 6 * z, { axes, slope: -10 }),
      0,
      0,
    );
    expect([min, max]).toEqual([0, expect.closeTo(70, 3)]);
    expect(counts.at(-1)).toBe(16 ** 3);
  });

  it('leaves out missing values, and has an axis for a constant volume', () => {
    const { max, counts } = gradientHistogramOf(
      phantom((_, [i]) => (i === 0 ? NaN : 5)),
      0,
      0,
    );
    expect([max, counts[0]]).toEqual([1, 14 * 16 * 16]);
  });
});
