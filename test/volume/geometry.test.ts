import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  affineFromAxes,
  affineFromSpacing,
  boundsOf,
  cornersOf,
  cross,
  determinant,
  dot,
  invert,
  length,
  multiply,
  rotate,
  spacingOf,
  transformPoint,
} from '../../src/volume/geometry.ts';
import { indexOfVoxel, nearestIndex, valuesAtIndex, worldCorners } from '../../src/volume/volume.ts';
import { direction, expectNear, forAll, point, real } from '../support/arbitraries.ts';
import { phantom, spaced } from '../support/phantoms.ts';

const axes = fc
  .tuple(point(3), point(3), point(3))
  .filter(([i, j, k]) => Math.abs(dot(i, cross(j, k))) > 0.1);
const affine = fc.tuple(axes, point()).map(([[i, j, k], origin]) => affineFromAxes(i, j, k, origin));

test('an affine steps along its axes from its origin', () => {
  const sheared = affineFromAxes([0, 2, 0], [3, 0, 4], [0, 0, 1], [10, 20, 30]);
  expect(transformPoint(sheared, [1, 2, 3])).toEqual([16, 22, 41]);
  expect(spacingOf(sheared)).toEqual([2, 5, 1]);
  expect(determinant(sheared)).toBe(-6);
});

test('an inverse undoes its affine in double precision', () =>
  forAll([affine, point()], (matrix, position) =>
    expectNear(transformPoint(invert(matrix), transformPoint(matrix, position)), position),
  ));

test('a spacing of 1e-6 has an inverse, and a spacing of 0 has none', () => {
  expectNear(transformPoint(invert(affineFromSpacing([1e-6, 1e-6, 1e-6])), [1e-6, 2e-6, 3e-6]), [1, 2, 3]);
  expect(() => invert(affineFromSpacing([1, 0, 1]))).toThrow(RangeError);
});

test('a product applies its second factor first', () =>
  forAll([affine, affine, point()], (second, first, position) =>
    expectNear(
      transformPoint(multiply(second, first), position),
      transformPoint(second, transformPoint(first, position)),
    ),
  ));

test('rotation follows the right-hand rule about an axis of any length', () => {
  expectNear(rotate([1, 0, 0], [0, 0, 1e-9], Math.PI / 2), [0, 1, 0]);
  expectNear(rotate([1, 0, 0], [5, 5, 5], (2 * Math.PI) / 3), [0, 1, 0]);
});

test('rotation keeps lengths and the part along its axis', () =>
  forAll([point(), direction, real(-7, 7)], (vector, axis, angle) => {
    const turned = rotate(vector, axis, angle);
    expectNear([length(turned), dot(turned, axis)], [length(vector), dot(vector, axis)]);
  }));

test('the corners of bounds have the same bounds', () =>
  forAll([fc.array(point(), { minLength: 1 })], (points) =>
    expect(boundsOf(cornersOf(boundsOf(points)))).toEqual(boundsOf(points)),
  ));

test("a volume's corners lie half a voxel past its outer centres", () => {
  const volume = phantom(() => 0, { dimensions: [2, 3, 1], axes: spaced(1, -2, 5), centre: [10, 0, 0] });
  expect(boundsOf(worldCorners(volume))).toEqual({ min: [9, -3, -2.5], max: [11, 3, 2.5] });
});

test('the nearest voxel to a point inside a voxel is that voxel', () =>
  forAll([axes, fc.nat(23), point(0.49)], (steps, voxel, offset) => {
    const volume = phantom((_, [i, j, k]) => [i + 2 * j + 6 * k, 1], {
      dimensions: [2, 3, 4],
      axes: steps,
      slope: 2,
      intercept: 1,
    });
    const index = indexOfVoxel(volume, voxel);
    const position = transformPoint(
      volume.worldFromVoxel,
      index.map((at, axis) => at + offset[axis]),
    );
    expect(valuesAtIndex(volume, nearestIndex(volume, position))).toEqual([2 * voxel + 1, 3]);
  }));

test('there are no values outside the volume', () => {
  const volume = phantom(() => 1, { dimensions: [2, 3, 4] });
  expect(valuesAtIndex(volume, [2, 0, 0])).toBeUndefined();
  expect(valuesAtIndex(volume, [0, -1, 1])).toBeUndefined();
});
