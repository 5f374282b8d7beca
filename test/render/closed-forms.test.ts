import { describe, expect, test } from 'vitest';
import { distance, phantom, spaced } from '../support/phantoms.ts';
import { SIZE, draw } from './support/draw.ts';
import { centreOf, expectColor, expectPicture, paint, pixelAt, pixelsOf } from './support/pictures.ts';
import {
  BACK,
  BLACK,
  BLUE,
  FRONT,
  GRIDS,
  RED,
  SHADED,
  WHITE,
  band,
  flat,
  from,
  grey,
  greyRamp,
  rising,
  sceneOf,
  seenFromFront,
} from './support/scenes.ts';

const UNIFORM = phantom(() => 100);
/** From 25 at the back to 175 at the front, constant in the outer half voxels. */
const RAMP = phantom(([, y]) => 100 + 10 * y);
/** Zero on a sphere of 6 mm. */
const SPHERE = phantom((position) => 100 * (6 - distance(position)), {
  dimensions: [40, 40, 40],
  axes: spaced(0.4),
});

const centrePixel = async (...scene: Parameters<typeof sceneOf>) => centreOf(await draw(sceneOf(...scene)));

describe.each([0.1, 0.5, 3.7, 40])('at a step of %d mm', (step) => {
  const sampling = { distance: step };

  test.each([1, 2.5])(
    'a uniform slab has the opacity of its thickness in units of %d mm',
    async (unitDistance) => {
      const transferFunction = { ...flat([1, 0.5, 0.25], 0.08), unitDistance };
      const alpha = 1 - 0.92 ** (16 / unitDistance);
      const picture = await draw(sceneOf('composite', { source: UNIFORM, transferFunction }, { sampling }));
      expectPicture(
        picture,
        paint(SIZE, () => [alpha, alpha / 2, alpha / 4]),
      );
    },
  );

  test('additive light is the integral of colour times opacity, and is clamped', async () => {
    const glow = (opacity) =>
      centrePixel(
        'additive',
        { source: UNIFORM, transferFunction: { ...flat([1, 0.5, 0.25], opacity), unitDistance: 2 } },
        { sampling, background: BLUE },
      );
    expectColor(await glow(0.05), [0.4, 0.2, 0.1 + 0.6]);
    expectColor(await glow(0.2), [1, 0.8, 0.4]);
  });

  test.each([
    ['mip', 175],
    ['minip', 25],
    ['average', 100],
  ])('the %s of a ramp is %d from both sides', async (mode, value) => {
    for (const camera of [FRONT, BACK]) {
      const layer = { source: RAMP, transferFunction: greyRamp(0, 255) };
      expectColor(await centrePixel(mode, layer, { camera, sampling }), grey(value / 255));
    }
  });
});

test('a ray does not stop while a few levels could still come through', async () => {
  const transferFunction = { ...flat(BLACK, 0.99), unitDistance: 16 };
  const pixel = await centrePixel('composite', { source: UNIFORM, transferFunction }, { background: WHITE });
  expectColor(pixel, grey(0.01));
});

test('a sheet one voxel thick shows evenly behind a dark veil', async () => {
  // The veil lets a sixth of the light through. The sheet is opaque over the 0.6 mm around its peak.
  const source = phantom((_, [, j]) => (j === 3 ? 100 : 0), { dimensions: [64, 16, 64] });
  const camera = from([9, 50, 14]);
  const transferFunction = {
    color: [
      [69, ...BLACK],
      [70, ...WHITE],
    ],
    opacity: [
      [70, 0.13],
      [70, 1],
    ],
  };
  const veil = 12.2 * (Math.hypot(9, 50, 14) / 50);
  const picture = await draw(sceneOf('composite', { source, transferFunction }, { camera }));
  expectPicture(
    picture,
    paint(SIZE, () => grey(0.87 ** veil)),
    { most: 4 },
  );
});

test('a projection has colour c a and alpha a', async () => {
  const layer = { source: RAMP, transferFunction: rising([1, 0.5, 0], 0, 250) };
  expectColor(await centrePixel('mip', layer, { background: BLUE }), [0.7, 0.35, 0.3]);
});

test('an average counts only the values in its range, and is empty without any', async () => {
  const average = (averageRange) =>
    centrePixel(
      'average',
      { source: RAMP, transferFunction: greyRamp(0, 255), averageRange },
      { background: BLUE },
    );
  expectColor(await average([41, 72]), grey(56.5 / 255));
  expectColor(await average([200, 300]), BLUE);
});

test('a thin bright sheet reaches its full value in a MIP wherever the steps fall', async () => {
  const source = phantom((_, [, j]) => (j === 7 ? 200 : 0), { dimensions: [64, 16, 64] });
  const camera = from([9, 50, 14]);
  const picture = await draw(sceneOf('mip', { source, transferFunction: greyRamp(0, 255) }, { camera }));
  expectPicture(
    picture,
    paint(SIZE, () => grey(200 / 255)),
    { most: 2 },
  );
});

test.each([0.2, 1.3])(
  "a sphere's first hit is round and lit by Blinn-Phong at a step of %d mm",
  async (step) => {
    const layer = { source: SPHERE, transferFunction: flat([0.8, 0.5, 0.2], 0.1), threshold: 0 };
    const picture = await draw(
      sceneOf('first-hit', layer, { shading: SHADED, sampling: { distance: step } }),
    );
    const expected = paint(SIZE, (column, row) => {
      const facing = Math.sqrt(1 - (Math.hypot(...seenFromFront(column, row)) / 6) ** 2);
      return facing > 0
        ? [0.8, 0.5, 0.2].map((part) => part * (0.25 + 0.7 * facing) + 0.2 * facing ** 12)
        : BLACK;
    });
    expectPicture(picture, expected);
  },
);

test('in perspective a sphere covers the cone of its tangents', async () => {
  const camera = { ...from([0, 12, 0]), projection: 'perspective', fov: 70 };
  const picture = await draw(
    sceneOf('first-hit', { source: SPHERE, transferFunction: flat(WHITE), threshold: 0 }, { camera }),
  );
  const tangentPerPixel = Math.tan((35 * Math.PI) / 180) / 16;
  const expected = paint(SIZE, (x, y) =>
    Math.hypot(x - 15.5, y - 15.5) * tangentPerPixel < Math.tan(Math.asin(6 / 12)) ? WHITE : BLACK,
  );
  expectPicture(picture, expected);
});

test('each crossing of an iso-value is one sheet, in order of depth', async () => {
  const transferFunction = {
    color: [
      [0, ...RED],
      [300, ...BLUE],
    ],
    opacity: [
      [0, 0.3],
      [300, 0.5],
    ],
  };
  const picture = await draw(
    sceneOf('isosurface', { source: SPHERE, transferFunction, isoValues: [300, 0] }),
  );
  const expected = paint(SIZE, (column, row) => {
    const radius = Math.hypot(...seenFromFront(column, row));
    if (radius < 3) return [0.3 + 0.7 * 0.25 * 0.3, 0, 0.7 * 0.75];
    return radius < 6 ? [1 - 0.7 ** 2, 0, 0] : BLACK;
  });
  expectPicture(picture, expected);
});

test('sheets that one step crosses keep their order from both sides', async () => {
  const color = [
    [101, ...RED],
    [102, ...BLUE],
  ];
  const layer = { source: RAMP, transferFunction: { color, opacity: [[0, 0.6]] }, isoValues: [101, 102] };
  expectColor(await centrePixel('isosurface', layer), [0.24, 0, 0.6]);
  expectColor(await centrePixel('isosurface', layer, { camera: BACK }), [0.6, 0, 0.24]);
});

test('a contour is the gradient weight times a power of how edge-on the surface is', async () => {
  const source = phantom(([x, y]) => 40 * x + 30 * y, { dimensions: [32, 32, 32] });
  const layer = { source, transferFunction: flat(WHITE), gradientRange: [10, 60], power: 2 };
  const clipPlanes = [1, -1].map((side) => ({ origin: [0, -5 * side, 0], normal: [0, side, 0] }));
  expectColor(await centrePixel('contour', layer, { clipPlanes }), grey(0.8 * (1 - 0.6) ** 2));
});

test('a camera inside the volume sees only what is in front of it', async () => {
  const camera = { ...FRONT, position: [0, -3, 0], target: [0, -10, 0] };
  const fog = { source: UNIFORM, transferFunction: flat(WHITE, 0.1) };
  expectColor(await centrePixel('composite', fog, { camera }), grey(1 - 0.9 ** 5));
  expectColor(
    await centrePixel('mip', { source: RAMP, transferFunction: greyRamp(0, 255) }, { camera }),
    grey(70 / 255),
  );
});

test('a volume fills its voxels whole', async () => {
  const source = phantom(() => 1, { dimensions: [3, 2, 2], axes: spaced(4, 1, 3), centre: [1, 0, -2] });
  const picture = await draw(sceneOf('mip', { source, transferFunction: flat(WHITE) }));
  const expected = paint(SIZE, (column, row) => {
    const [x, z] = seenFromFront(column, row);
    return Math.abs(x - 1) < 6 && Math.abs(z + 2) < 3 ? WHITE : BLACK;
  });
  expectPicture(picture, expected);
});

test('values are interpolated before they are classified', async () => {
  const source = phantom((_, [, j]) => 100 * j, { dimensions: [2, 2, 2], axes: spaced(8) });
  const layer = { source, transferFunction: band(WHITE, 25, 75, 0.2) };
  expectColor(await centrePixel('composite', layer, { sampling: { distance: 0.5 } }), grey(1 - 0.8 ** 4));
  expectColor(await centrePixel('composite', layer, { sampling: { interpolation: 'nearest' } }), BLACK);
});

test('where the gradient vanishes, colour is unshaded', async () => {
  const layer = { source: UNIFORM, transferFunction: flat([0.8, 0.6, 0.4], 0.5) };
  expectPicture(
    await draw(sceneOf('composite', layer, { shading: SHADED })),
    paint(SIZE, () => [0.8, 0.6, 0.4]),
  );
});

test('gradients are in value per mm of world space', async () => {
  const source = phantom(([x, , z]) => 30 * x + 40 * z, GRIDS['sheared and mirrored']);
  const gradientOpacity = [
    [0, 0],
    [100, 1],
  ];
  const layer = { source, transferFunction: { ...flat(WHITE, 0.2), gradientOpacity } };
  const clipPlanes = [1, -1].map((side) => ({ origin: [0, -3 * side, 0], normal: [0, side, 0] }));
  expectColor(await centrePixel('composite', layer, { clipPlanes }), grey(1 - 0.9 ** 6));
});

describe('a band 40 HU wide at the edge of skin and air', () => {
  const SKIN = { dimensions: [48, 24, 48], type: Int16Array };
  const transferFunction = band(WHITE, -520, -480, 0.99);

  test('is an even sheet of the right opacity at the default step', async () => {
    const source = phantom(([, y]) => (y > 0 ? -1000 : 40), SKIN);
    const picture = await draw(
      sceneOf('composite', { source, transferFunction }, { camera: from([15, 50, 9]) }),
    );
    const thickness = ((40 / 1040) * Math.hypot(15, 50, 9)) / 50;
    expectPicture(
      picture,
      paint(SIZE, () => grey(1 - 0.01 ** thickness)),
      { most: 2 },
    );
  });

  test('has no holes or rings on a curved surface', async () => {
    const source = phantom((position) => -480 - 520 * Math.tanh(distance(position, [0, -12, 0]) - 18), SKIN);
    const drawn = (sampling) => draw(sceneOf('composite', { source, transferFunction }, { sampling }));
    const picture = await drawn({});
    expect(Math.min(...pixelsOf(picture).map(([red]) => red))).toBeGreaterThan(60);
    expectPicture(picture, await drawn({ distance: 0.02 }), { most: 12, mean: 4 });
  });
});

test('+x is on the left from the front, and +z is at the top', async () => {
  const source = phantom((position) => Number(distance(position, [5, 0, 4]) < 2));
  const layer = { source, transferFunction: greyRamp(0, 1) };
  const quadrants = async (camera) => {
    const picture = await draw(sceneOf('mip', layer, { camera }));
    return [8, 24].flatMap((y) => [6, 26].map((x) => pixelAt(picture, x, y)[0]));
  };
  expect(await quadrants(FRONT)).toEqual([255, 0, 0, 0]);
  expect(await quadrants(BACK)).toEqual([0, 255, 0, 0]);
});
