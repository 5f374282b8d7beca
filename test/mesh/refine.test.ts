import { describe, expect, test } from 'vitest';
import { mended } from '../../src/mesh/refine/mend.ts';
import { distance, labelMap, phantom } from '../support/phantoms.ts';
import {
  BALL,
  areaOf,
  ball,
  expectWatertight,
  expectWithin,
  extentOf,
  label,
  surfaceOf,
  volumeOf,
} from './support.ts';

test('the largest piece is that of the most volume, and keeps its cavity but not what lies loose in it', async () => {
  const hollow = (position) =>
    Math.max(Math.min(12 - distance(position), distance(position) - 7), 3 - distance(position));
  // A thin sheet with more triangles than the ball.
  const volume = phantom(([x, y, z]) => Math.max(hollow([x, y, z]), 0.3 - Math.abs(z - 14.5)), {
    dimensions: [48, 48, 32],
  });
  expectWithin(
    volumeOf(await surfaceOf(volume, 0, { largest: true })),
    (4 / 3) * Math.PI * (12 ** 3 - 7 ** 3),
    0.01,
  );
});

describe('smoothing', () => {
  test("takes the steps out of a label's ball, and keeps its volume", async () => {
    const volume = labelMap((position) => distance(position) < 12, { dimensions: [28, 28, 28] });
    const [stepped, smooth] = await Promise.all(
      [0, 20].map((smoothing) => surfaceOf(volume, [label(1)], { smoothing })),
    );
    expect(areaOf(stepped) / BALL.area).toBeGreaterThan(1.06);
    expectWithin(areaOf(smooth), BALL.area, 0.01);
    expectWithin(volumeOf(smooth), volumeOf(stepped), 0.002);
  });

  test("rounds a rod right up to the volume's sides, and leaves its ends flat", async () => {
    const rod = labelMap(([x, y]) => Math.hypot(x, y) < 8, { dimensions: [20, 20, 6] });
    const surface = await surfaceOf(rod, [label(1)], { smoothing: 40 });
    const radius = Math.sqrt(volumeOf(surface) / (6 * Math.PI));
    expectWithin(areaOf(surface), 2 * Math.PI * radius * (radius + 6), 0.005);
    expect([extentOf(surface)[2], extentOf(surface)[5]]).toEqual([-3, 3]);
  });

  test.each([
    ['a vessel one voxel wide', ([i, j, k]) => i === 2 && j === 2 && k > 1 && k < 18],
    ['a single voxel', ([i, j, k]) => i === 2 && j === 2 && k === 5],
  ])('does not shrink %s', async (_, isInside) => {
    const volume = labelMap((_, index) => isInside(index), { dimensions: [5, 5, 20] });
    const [stepped, smooth] = await Promise.all(
      [0, 40].map((smoothing) => surfaceOf(volume, [label(1)], { smoothing })),
    );
    expectWithin(volumeOf(smooth), volumeOf(stepped), 0.005);
  });
});

test('simplifying keeps the share that is asked for, and the shape', async () => {
  const [full, simple] = await Promise.all([1, 0.25].map((share) => surfaceOf(ball(12), 0, { share })));
  expectWithin(simple.triangles.length, full.triangles.length / 4, 0.02);
  expectWithin(volumeOf(simple), BALL.volume, 0.02);
  expectWatertight(simple);
});

test.each([
  [
    'a triangle with no area',
    [[3, 0, 0]],
    [
      [0, 4, 3],
      [4, 1, 3],
      [0, 1, 4],
    ],
    36,
  ],
  [
    'a fin of two triangles',
    [[3, -2, -2]],
    [
      [0, 1, 3],
      [0, 1, 4],
      [1, 0, 4],
    ],
    36,
  ],
  [
    'an edge that two solids share',
    [
      [0, -6, 0],
      [0, 0, -6],
    ],
    [
      [0, 1, 3],
      [0, 4, 1],
      [0, 1, 5],
      [1, 4, 5],
      [0, 5, 4],
    ],
    72,
  ],
])('a tetrahedron with %s is mended', (_, points, faces, volume) => {
  const positions = Float32Array.of(0, 0, 0, 6, 0, 0, 0, 6, 0, 0, 0, 6, ...points.flat());
  const broken = { positions, triangles: Uint32Array.of(0, 2, 1, 1, 2, 3, 0, 3, 2, ...faces.flat()) };
  expect(() => expectWatertight(broken)).toThrow();
  expectWatertight(mended(broken));
  expectWithin(volumeOf(mended(broken)), volume, 0.02);
});
