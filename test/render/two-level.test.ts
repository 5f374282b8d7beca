import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { distance, labelMap, phantom, spaced } from '../support/phantoms.ts';
import { expectAsReference } from './support/agreement.ts';
import { SIZE, draw } from './support/draw.ts';
import { centreOf, expectColor, expectDetail, expectPicture, paint, pixelsOf } from './support/pictures.ts';
import {
  BACK,
  BLACK,
  BLUE,
  CAMERAS,
  FRONT,
  GREEN,
  GRIDS,
  LUMPS,
  OPTICS,
  RED,
  SHADED,
  SLABS,
  UNSHADED,
  WHITE,
  flat,
  from,
  grey,
  greyRamp,
  lumps,
  lumpsScene,
  objectIn,
  sceneOf,
  seenFromFront,
} from './support/scenes.ts';

const UNIFORM = phantom(() => 100);

const solid = (label, color, rest = {}) => ({
  labels: [label],
  mode: 'first-hit',
  threshold: 0,
  color,
  ...rest,
});
const labelled = (labels, objects, source = UNIFORM) => ({ source, labels: { source: labels }, objects });

/** Between them, these use every mode. A label's boundary has a normal of its own, so those are unshaded. */
const MIXTURES = {
  'ranges of first-hit, mip and composite': {
    shading: SHADED,
    objects: [
      objectIn('first-hit', { range: [600, 2000], threshold: 650, opacity: 0.7 }),
      objectIn('mip', { range: [350, 2000], opacity: 0.6 }),
      objectIn('composite', { opacity: 0.8 }),
    ],
  },
  'ranges of average and contour, with a hidden one': {
    shading: SHADED,
    objects: [
      { mode: 'hidden', range: [750, 2000] },
      objectIn('average', { range: [450, 2000] }),
      objectIn('contour', { range: [150, 300], opacity: 0.5 }),
    ],
  },
  'labels of minip, additive and isosurface': {
    shading: UNSHADED,
    labels: { source: SLABS },
    objects: [
      objectIn('minip', { labels: [700], opacity: 0.5 }),
      objectIn('additive', { labels: [3] }),
      objectIn('isosurface', { labels: [1, 2], opacity: 0.9 }),
    ],
  },
  'labels and ranges of mida and composite': {
    shading: UNSHADED,
    labels: { source: SLABS },
    objects: [
      objectIn('composite', { labels: [3], range: [400, 2000], color: [0.1, 0.4, 1] }),
      objectIn('mida', { labels: [3, 700], opacity: 0.6 }),
    ],
  },
};

describe.each(Object.entries(MIXTURES))('with %s', (_, { shading, ...layer }) => {
  const sceneWith = (source, rest) => lumpsScene('two-level', { source, ...layer }, { shading, ...rest });

  test.each(['oblique', 'sheared and mirrored'])(
    'it agrees with the reference on %s voxels',
    async (grid) => {
      const scene = sceneWith(LUMPS[grid], { sampling: { distance: 0.125 } });
      await expectAsReference(scene);
    },
  );

  test('the default step shows no wood grain', async () => {
    const drawn = (sampling) => draw(sceneWith(LUMPS.oblique, { sampling }));
    expectPicture(await drawn({}), await drawn({ distance: 0.03 }), { most: 6, mean: 1, outliers: 0.03 });
  });

  test('skipping empty space changes no pixel', async () => {
    const source = phantom(lumps, { dimensions: [45, 38, 41], axes: spaced(0.55) });
    const drawn = (skipEmptySpace) => draw(sceneWith(source, { sampling: { skipEmptySpace } }));
    expectPicture(await drawn(true), await drawn(false));
  });
});

test('one composite object is the composite mode', async () => {
  const twoLevel = lumpsScene('two-level', { ...OPTICS.composite, objects: [{ mode: 'composite' }] });
  expectPicture(await draw(twoLevel), await draw(lumpsScene('composite')));
});

test('in perspective and from inside, it agrees with the reference', async () => {
  const { objects } = MIXTURES['ranges of first-hit, mip and composite'];
  for (const camera of [CAMERAS.perspective, CAMERAS.inside]) {
    const scene = lumpsScene('two-level', { objects }, { camera, sampling: { distance: 0.125 } });
    await expectAsReference(scene);
  }
});

describe('runs', () => {
  /** Label 1, then 2, then 1 again. */
  const SANDWICH = labelMap(([, y]) => (Math.abs(y) < 2 ? 2 : 1));
  const objects = [{ labels: [1], mode: 'mip', transferFunction: flat(WHITE), opacity: 0.5 }];

  test('of one object are composited one by one', async () => {
    expectColor(centreOf(await draw(sceneOf('two-level', labelled(SANDWICH, objects)))), grey(0.75));
  });

  test('go on across cropped space', async () => {
    const crop = { min: [-9, -3, -9], max: [9, 3, 9], regions: 0x7ffdfff };
    const scene = sceneOf('two-level', labelled(SANDWICH, objects), { crop });
    expectColor(centreOf(await draw(scene)), grey(0.5));
  });

  test('go on across the labels of one object', async () => {
    const layer = labelled(SANDWICH, [{ ...objects[0], labels: [1, 2] }]);
    expectColor(centreOf(await draw(sceneOf('two-level', layer))), grey(0.5));
  });

  test('are scaled by their opacity as a whole', async () => {
    const layer = { source: UNIFORM, objects: [{ transferFunction: flat(WHITE, 0.1), opacity: 0.4 }] };
    expectColor(centreOf(await draw(sceneOf('two-level', layer))), grey(0.4 * (1 - 0.9 ** 16)));
  });

  test('end exactly where the value leaves the range', async () => {
    const source = phantom(([, y]) => 10 * y);
    const layer = {
      source,
      objects: [{ range: [-13, 4], mode: 'mip', transferFunction: greyRamp(-20, 20) }],
    };
    expectColor(centreOf(await draw(sceneOf('two-level', layer, { sampling: { distance: 3 } }))), grey(0.6));
  });
});

describe('labels', () => {
  const touching = labelMap(
    ([x, y, z]) => (distance([x, y, z]) > 7 ? 0 : x + 0.4 * y + 0.3 * z > 0 ? 1 : 3),
    GRIDS.oblique,
  );

  test.each(['full', 'minimal'] as const)(
    '1 and 3 that touch never show 2 on the %s device',
    async (device) => {
      // Label 2 is in the map too, out of sight, so that it lies between the others however they are numbered.
      const labels = { ...touching, frames: [touching.frames[0].with(0, 2)] };
      const layer = labelled(labels, [solid(2, GREEN), solid(1, RED), solid(3, BLUE)]);
      const picture = await draw(sceneOf('two-level', layer), { width: 64, height: 64 }, device);
      expect(new Set(pixelsOf(picture).map(String))).toEqual(
        new Set(['0,0,0,255', '255,0,0,255', '0,0,255,255']),
      );
    },
  );

  test('in their hundreds, with values past 255 and 65535, each keep their own colour', async () => {
    const labelOf = (column, row) => 1 + 257 * (column + 20 * row);
    const colorOf = (column, row) => [column / 19, row / 19, ((column + row) % 2) * 0.8];
    const labels = labelMap((_, [i, , k]) => labelOf(19 - (i >> 1), 19 - (k >> 1)), {
      dimensions: [40, 4, 40],
      axes: spaced(0.4, 1, 0.4),
      type: Uint32Array,
    });
    const cells = Array.from({ length: 400 }, (_, cell) => [cell % 20, Math.floor(cell / 20)]);
    const layer = labelled(
      labels,
      cells.map((cell) => solid(labelOf(...cell), colorOf(...cell))),
    );
    const size = { width: 20, height: 20 };
    expectPicture(await draw(sceneOf('two-level', layer), size), paint(size, colorOf));
  });

  test('on another grid are placed by their own affine, and are 0 outside it', async () => {
    const labels = labelMap(([x]) => (x > 2 ? 5 : 6), {
      dimensions: [4, 6, 3],
      axes: [
        [0, 0, -1.5],
        [-1.5, 0, 0],
        [0, 2, 0],
      ],
      centre: [2, 0, -3],
    });
    const picture = await draw(sceneOf('two-level', labelled(labels, [solid(5, RED), solid(6, BLUE)])));
    const expected = paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row);
      return Math.abs(x - 2) > 4.5 || Math.abs(z + 3) > 3 ? BLACK : x > 2 ? RED : BLUE;
    });
    // Smoothing may round the two blocks' corners.
    expectPicture(picture, expected, { most: 1, outliers: 8 / 1024 });
  });

  test('have smooth boundaries: a ball of voxels is lit as the sphere of its volume', async () => {
    const ball = labelMap((position) => distance(position) < 6.5);
    const radius = Math.cbrt((3 * ball.frames[0].filter(Boolean).length) / (4 * Math.PI));
    const size = { width: 64, height: 64 };
    const expected = paint(size, (column, row) =>
      grey(Math.sqrt(Math.max(1 - (Math.hypot(...seenFromFront(column, row, 64)) / radius) ** 2, 0))),
    );
    const shading = { enabled: true, ambient: 0, diffuse: 1, specular: 0 };
    const scene = sceneOf('two-level', labelled(ball, [solid(1, WHITE)]), {
      shading,
      camera: from([20, 40, 13]),
    });
    expectPicture(await draw(scene, size), expected, { most: 40, mean: 5, outliers: 0.04 });
  });

  test.each([
    ['a lone voxel', ([i, j, k]) => i === 8 && j === 8 && k === 8],
    ['a line one voxel thick', ([, j, k]) => j === 8 && k === 8],
  ])('are not smoothed away: %s shows', async (_, isLabelled) => {
    const layer = labelled(
      labelMap((_, index) => isLabelled(index)),
      [solid(1, WHITE)],
    );
    const picture = await draw(
      sceneOf('two-level', layer, { camera: { ...FRONT, position: [0.5, 50, 0.5], target: [0.5, 0, 0.5] } }),
      { width: 33, height: 33 },
    );
    expectColor(centreOf(picture), WHITE);
  });

  test('go to the first object that matches, even one that is not visible', async () => {
    const layer = (visible) =>
      labelled(
        labelMap(() => 4),
        [solid(4, RED, { visible }), solid(4, BLUE), solid(9, GREEN)],
      );
    expectColor(centreOf(await draw(sceneOf('two-level', layer(true)))), RED);
    expectColor(centreOf(await draw(sceneOf('two-level', layer(false)))), BLACK);
  });

  test.each([1, 2, 3])('of pure noise share out every ray whole (seed %d)', async (seed) => {
    const draws = fc.sample(fc.nat(4), { seed, numRuns: 16 ** 3 });
    const noise = labelMap((_, [i, j, k]) => draws[i + 16 * (j + 16 * k)], { axes: spaced(0.9, 0.7, 1.1) });
    const fog = { transferFunction: flat(WHITE, 0.05) };
    const objects = [0, 1, 2, 3, 4].map((label) => ({ labels: [label], mode: 'composite', ...fog }));
    const shared = { source: UNIFORM, labels: { source: noise }, objects };
    const camera = Object.values(CAMERAS)[seed - 1];
    const whole = await draw(sceneOf('composite', { source: UNIFORM, ...fog }, { camera }), {
      width: 64,
      height: 64,
    });
    expectDetail(whole);
    expectPicture(await draw(sceneOf('two-level', shared, { camera }), whole), whole);
  });

  test('that are small and scattered are all found when empty space is skipped', async () => {
    const grid = {
      dimensions: [41, 37, 43],
      axes: GRIDS.oblique.axes.map((axis) => axis.map((part) => part / 2)),
    };
    const labels = labelMap(
      (_, [i, j, k]) => ((i * 7 + j * 13 + k * 29) % 401 === 0 ? 1 + (i % 2) : 0),
      grid,
    );
    const layer = labelled(
      labels,
      [solid(1, RED), solid(2, BLUE)],
      phantom(lumps, { dimensions: [33, 33, 33], axes: spaced(0.6) }),
    );
    const drawn = (skipEmptySpace) =>
      draw(sceneOf('two-level', layer, { sampling: { skipEmptySpace } }), { width: 64, height: 64 });
    const plain = await drawn(false);
    expectDetail(plain);
    expectPicture(await drawn(true), plain);
  });
});

describe('importance', () => {
  const CORE = labelMap(([x, y, z]) => (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) < 3 ? 2 : 1));
  const layer = labelled(CORE, [solid(1, RED), solid(2, BLUE, { importance: 2 })]);

  test.each([0, 0.3, 1])(
    'uncovers an object from any side by a cutaway of %d, and nothing else',
    async (cutaway) => {
      for (const camera of [FRONT, BACK, from([50, 0, 0]), from([0, 0, -50], 16, [0, 1, 0])]) {
        const picture = await draw(sceneOf({ mode: 'two-level', cutaway }, layer, { camera }));
        expectColor(centreOf(picture), [1 - cutaway, 0, cutaway]);
        expectColor(pixelsOf(picture)[4 + 32 * 16], RED);
      }
    },
  );

  test('of three ranks agrees with the reference', async () => {
    const objects = [
      objectIn('composite', { range: [700, 2000], importance: 5, color: BLUE, opacity: 0.7 }),
      objectIn('composite', { range: [400, 700], importance: 1, color: RED }),
      objectIn('composite', { range: [200, 400], importance: -1, color: GREEN }),
    ];
    const scene = lumpsScene(
      { mode: 'two-level', cutaway: 0.7 },
      { objects },
      { shading: UNSHADED, sampling: { distance: 0.125 } },
    );
    await expectAsReference(scene);
  });
});
