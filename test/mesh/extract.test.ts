import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { extractSurfaces } from '../../src/mesh/extract-surfaces.ts';
import { fieldOf, slicesOf } from '../../src/mesh/extract/slices.ts';
import { measure } from '../../src/mesh/measure.ts';
import { coarsenessOf } from '../../src/mesh/subject.ts';
import { CROP_REGIONS } from '../../src/scene/crop.ts';
import { partOf } from '../../src/volume/read-part.ts';
import { direction, expectNear, point } from '../support/arbitraries.ts';
import { distance, labelMap, phantom, spaced } from '../support/phantoms.ts';
import {
  BALL,
  areaOf,
  ball,
  expectWatertight,
  expectWithin,
  extentOf,
  extract,
  forAllAsync,
  label,
  pointsOf,
  surfaceOf,
  volumeOf,
} from './support.ts';

const SHEARED = [
  [0.9, 0.2, 0],
  [-0.3, 1, 0.1],
  [0.25, 0, 1.1],
];
const MIRRORED = SHEARED.with(
  1,
  SHEARED[1].map((part) => -part),
);
const AXES = [spaced(1), spaced(-0.5, 0.5, 2.5), SHEARED, MIRRORED];

const filled = (values, options) =>
  phantom(
    (
      (voxel) => () =>
        values[voxel++ % values.length]
    )(0),
    options,
  );

/** Rows end at every place in a word of 32, and many values equal the threshold of 2. */
const noise = fc
  .record({
    dimensions: fc.tuple(
      fc.constantFrom(1, 2, 5, 28, 29, 30, 31),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 4 }),
    ),
    axes: fc.constantFrom(...AXES),
    centre: point(300),
    values: fc.array(fc.constantFrom(-5, 0, 1, 2, 2, 3, 9, NaN, Infinity, -Infinity), {
      minLength: 97,
      maxLength: 97,
    }),
  })
  .map(({ values, ...options }) => ({ ...filled([3, ...values], options), centre: options.centre }));

describe('every edge has two triangles, in opposite directions, and every triangle an area', () => {
  test('in each case of a cell, however its faces are decided', async () => {
    const sizes = fc.sample(fc.constantFrom(0.1, 1, 10), { seed: 1, numRuns: 27 * 254 });
    for (let inside = 1; inside < 255; inside++) {
      const value = (_, [i, j, k]) =>
        ((inside >> ((i % 2) + 2 * j + 4 * k)) & 1 ? 1 : -1) *
        sizes[(inside * 24 + i + 6 * j + 12 * k) % sizes.length];
      expectWatertight(await surfaceOf(phantom(value, { dimensions: [4, 2, 2] }), 0));
    }
  });

  test('in noise, under any affine', () =>
    forAllAsync(
      [noise],
      async (volume) => {
        const surface = await surfaceOf(volume, 2);
        expectWatertight(surface);
        expect(volumeOf(surface)).toBeGreaterThan(0);
      },
      60,
    ));

  test('under any crop and clip plane', () =>
    forAllAsync(
      [noise, fc.nat(2 ** 27 - 1), direction],
      async (volume, regions, normal) => {
        const { centre } = volume;
        const crop = { min: centre.map((part) => part - 1), max: centre.map((part) => part + 0.5), regions };
        const surface = await surfaceOf(volume, 2, {
          crop,
          clipPlanes: [{ origin: crop.min, normal }],
        }).catch((error) => {
          expect(error.message).toBe('No voxel that the crop and the clip planes leave reaches 2.');
        });
        if (surface) expectWatertight(surface);
      },
      60,
    ));

  test('after smoothing and simplifying', () =>
    forAllAsync(
      [fc.integer(), fc.constantFrom(0, 5), fc.boolean()],
      async (seed, smoothing, largest) => {
        const volume = filled(fc.sample(fc.nat(99), { seed, numRuns: 512, unbiased: true }), {
          dimensions: [8, 8, 8],
        });
        expectWatertight(await surfaceOf(volume, 50, { smoothing, largest, share: 0.1 }));
      },
      12,
    ));
});

test.each([
  ['cubic voxels', spaced(1)],
  ['a sheared grid', SHEARED],
  ['a mirrored one', MIRRORED],
])("a ball's volume and area are within 1%% on %s, and it lies where it should", async (_, axes) => {
  const centre = [100, -50, 700];
  const surface = await surfaceOf(ball(12, { axes, centre }), 0);
  const reported = measure([surface]);
  expectWithin(volumeOf(surface), BALL.volume, 0.01);
  expectWithin(areaOf(surface), BALL.area, 0.01);
  expectWithin(reported.volume, volumeOf(surface), 1e-6);
  expectWithin(reported.area, areaOf(surface), 1e-6);
  expect(
    Math.max(...pointsOf(surface).map((vertex) => Math.abs(distance(vertex, centre) - 12))),
  ).toBeLessThan(0.02);
});

test.each([[[1, 1, 1]], [[3, 2, 1]], [[33, 3, 4]]])(
  'a full volume of %j fills its voxels whole',
  async (dimensions) => {
    const surface = await surfaceOf(
      phantom(() => 5, { dimensions, axes: spaced(-1, 2, 3) }),
      5,
    );
    const [x, y, z] = [dimensions[0], 2 * dimensions[1], 3 * dimensions[2]];
    expectNear(extentOf(surface), [-x / 2, -y / 2, -z / 2, x / 2, y / 2, z / 2]);
    expectNear([volumeOf(surface), areaOf(surface)], [x * y * z, 2 * (x * y + y * z + z * x)]);
  },
);

test.each([2, -2])('the threshold is a physical value, with a slope of %d', async (slope) => {
  const volume = phantom(([x]) => (100 * x + 1000) / slope, {
    dimensions: [6, 2, 2],
    type: Int16Array,
    slope,
    intercept: -1000,
  });
  expectNear(extentOf(await surfaceOf(volume, 125)), [1.25, -1, -1, 3, 1, 1]);
});

test('a value that equals the threshold but for rounding is inside', async () => {
  expectNear(
    volumeOf(
      await surfaceOf(
        phantom(() => 0.7, { dimensions: [2, 2, 2] }),
        0.7,
      ),
    ),
    8,
  );
});

test('NaN is empty, from halfway to it', async () => {
  const volume = phantom(([x]) => (x > 0 ? NaN : 9), { dimensions: [4, 2, 2] });
  expectNear(extentOf(await surfaceOf(volume, 1)), [-2, -1, -1, 0, 1, 1]);
});

test.each([
  [4, 1],
  [6, 2],
])(
  'voxels that touch at an edge, with 5 at the saddle, are at %d in %d pieces',
  async (threshold, pieces) => {
    const { positions, triangles } = await surfaceOf(
      filled([10, 0, 0, 10], { dimensions: [2, 2, 1] }),
      threshold,
    );
    // Euler: each piece without a handle has two more vertices than half its triangles.
    expect(positions.length / 3 - triangles.length / 6).toBe(2 * pieces);
  },
);

test('the component and the frame that are asked for are used', async () => {
  const [first, second] = [0, 1].map((frame) =>
    phantom(([x, y]) => [x, y - frame], { dimensions: [4, 4, 2] }),
  );
  const volume = { ...first, frames: [...first.frames, ...second.frames] };
  const { surfaces } = await extractSurfaces({ field: fieldOf(volume), inside: 0 }, slicesOf(volume, 1, 1));
  expectNear(extentOf(surfaces[0]), [-2, 1, -1, 2, 2, 1]);
});

describe('cuts', () => {
  const box = { min: [-4.2, -3.9, -5.3], max: [4.1, 5.8, 3.2] };

  test.each(Object.entries(CROP_REGIONS))('the crop "%s" keeps its regions', async (_, regions) => {
    const surface = await surfaceOf(
      phantom(() => 1, { dimensions: [20, 20, 20] }),
      0,
      { crop: { ...box, regions } },
    );
    const sides = [0, 1, 2].map((axis) => [
      box.min[axis] + 10,
      box.max[axis] - box.min[axis],
      10 - box.max[axis],
    ]);
    let expected = 0;
    for (let bit = 0; bit < 27; bit++)
      expected +=
        ((regions >> bit) & 1) *
        sides[0][bit % 3] *
        sides[1][Math.floor(bit / 3) % 3] *
        sides[2][Math.floor(bit / 9)];
    expectWithin(volumeOf(surface), expected, regions === CROP_REGIONS.subvolume ? 1e-4 : 0.01);
  });

  test.each([0, 10])(
    'a crop lies in world space whatever the grid, with %d passes of smoothing',
    async (smoothing) => {
      const volume = phantom(() => 1, { dimensions: [24, 24, 24], axes: MIRRORED });
      const surface = await surfaceOf(volume, 0, {
        crop: { ...box, regions: CROP_REGIONS.subvolume },
        smoothing,
      });
      expectNear(extentOf(surface), [...box.min, ...box.max], 0.003);
    },
  );

  test('a clip plane leaves the cap of a ball on the side of its normal', async () => {
    const clipPlanes = [{ origin: [4 / 3, 8 / 3, -8 / 3], normal: [1, 2, -2] }];
    const surface = await surfaceOf(ball(12), 0, { clipPlanes });
    expectWithin(volumeOf(surface), (Math.PI * 8 ** 2 * (3 * 12 - 8)) / 3, 0.015);
    expectNear(Math.min(...pointsOf(surface).map(([x, y, z]) => (x + 2 * y - 2 * z) / 3)), 4, 0.003);
  });

  test('a cut across a rod has a sharp rim, so that the area is that of a cylinder', async () => {
    const rod = phantom(([x, y]) => 7 - Math.hypot(x, y), { dimensions: [20, 20, 6], axes: spaced(1, 1, 5) });
    const surface = await surfaceOf(rod, 0, {
      crop: { min: [-99, -99, -6], max: [99, 99, 7], regions: CROP_REGIONS.subvolume },
    });
    expectWithin(areaOf(surface), 2 * Math.PI * 7 * (7 + 13), 0.005);
    expectWithin(volumeOf(surface), Math.PI * 7 ** 2 * 13, 0.01);
  });

  test('a crop beside the volume says so', () =>
    expect(
      extract(ball(3), 0, { crop: { min: [50, 0, 0], max: [60, 1, 1], regions: CROP_REGIONS.subvolume } }),
    ).rejects.toThrow('No voxel that the crop and the clip planes leave reaches 0.'));
});

describe('labels', () => {
  const slabs = labelMap(([x]) => (x < -1 ? 1 : x < 2 ? 300 : 2), { dimensions: [8, 2, 3] });

  test('each gets its own surface, and none is blended into another', async () => {
    const { surfaces } = await extract(slabs, [label(2), label(7), label(300), label(1)]);
    expect(
      surfaces.map((surface) => [surface.label.value, extentOf(surface)[0], extentOf(surface)[3]]),
    ).toEqual([
      [2, 2, 4],
      [300, -1, 2],
      [1, -4, -1],
    ]);
  });

  test('each is closed, and together they do not overlap', () =>
    forAllAsync(
      [fc.array(fc.nat(3), { minLength: 60, maxLength: 60 })],
      async (values) => {
        const { surfaces } = await extract(
          filled([1, ...values], { dimensions: [5, 4, 3] }),
          [0, 1, 2, 3].map((value) => label(value)),
        );
        surfaces.forEach(expectWatertight);
        expect(measure(surfaces).volume).toBeLessThanOrEqual(60.0001);
      },
      20,
    ));

  test('one that is not there is named', () =>
    expect(extract(slabs, [label(7)])).rejects.toThrow('No voxel has label 7.'));
});

test('a large volume is asked for in slabs, with progress, and can be cancelled between them', async () => {
  const field = { ...fieldOf(ball(1)), dimensions: [1024, 1024, 5] };
  const [asked, fractions] = [[], []];
  const controller = new AbortController();
  const read = (from, to) => {
    if (asked.push([from, to]) === 2) controller.abort();
    return new Uint8Array(1024 * 1024 * (to - from));
  };
  const options = { signal: controller.signal, onProgress: (_, fraction) => fractions.push(fraction) };
  await expect(extractSurfaces({ field, inside: 1 }, read, options)).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(asked).toEqual([
    [0, 2],
    [2, 4],
  ]);
  expect(fractions).toEqual([0, 0.4, 0.8]);
});

test('voxels that 32-bit coordinates cannot tell apart are warned of', async () => {
  const warningsAt = async (x) =>
    (
      await extract(
        phantom(() => 1, { dimensions: [2, 2, 2], axes: spaced(1e-4), centre: [x, 0, 0] }),
        0,
      )
    ).warnings;
  expect([await warningsAt(1), await warningsAt(500)]).toEqual([[], [expect.stringContaining('32-bit')]]);
});

test('a reduced scan says that its surface is coarse, and a part at full resolution does not', () => {
  const budget = { side: 16, voxels: 1e9, bytes: 1e9 };
  expect(coarsenessOf(partOf(ball(9), { budget }))).toMatch(
    /voxels of 2 × 2 × 2 mm, not from its own of 1 × 1 × 1 mm/,
  );
  expect(
    coarsenessOf(partOf(ball(9), { budget, region: { min: [0, 0, 0], max: [9, 9, 9] } })),
  ).toBeUndefined();
});
