import { describe, test } from 'vitest';
import { phantom, spaced } from '../support/phantoms.ts';
import { expectAsReference } from './support/agreement.ts';
import { SIZE, draw } from './support/draw.ts';
import { centreOf, expectColor, expectDetail, expectPicture, paint, pixelAt } from './support/pictures.ts';
import {
  BACK,
  BLACK,
  BLUE,
  GREEN,
  GRIDS,
  LUMPS,
  OPTICS,
  RED,
  WHITE,
  flat,
  grey,
  greyRamp,
  lumps,
  lumpsScene,
  rising,
  sceneOf,
} from './support/scenes.ts';

describe.each(['composite', 'first-hit'])('in %s', (mode) => {
  const cube = (color, centre, side) => ({
    source: phantom(() => 1, { dimensions: [side, side, side], axes: spaced(6 / side), centre }),
    transferFunction: flat(color),
    threshold: 0,
  });

  test.each([4, 0.3])('two cubes %d mm apart in depth hide each other from both sides', async (apart) => {
    const cubes = [cube(RED, [1, apart, 0], 6), cube(BLUE, [-1, 0, 0], 10)];
    for (const layers of [cubes, cubes.toReversed()]) {
      const row = async (rest) => {
        const picture = await draw(sceneOf(mode, layers, rest));
        return [9, 16, 22].map((x) => pixelAt(picture, x, 16));
      };
      (await row({})).forEach((pixel, place) => expectColor(pixel, [RED, RED, BLUE][place]));
      (await row({ camera: BACK })).forEach((pixel, place) => expectColor(pixel, [BLUE, BLUE, RED][place]));
    }
  });
});

test('two fogs in one place mingle', async () => {
  const fog = (color, opacity) => ({ source: phantom(() => 1), transferFunction: flat(color, opacity) });
  const [red, blue] = [-Math.log(0.95), -Math.log(0.9)];
  const share = (1 - (0.95 * 0.9) ** 16) / (red + blue);
  const picture = await draw(sceneOf('composite', [fog(RED, 0.05), fog(BLUE, 0.1)]));
  expectColor(centreOf(picture), [red * share, 0, blue * share]);
});

describe('layers on different grids', () => {
  const moved = (grid, offset) =>
    phantom((position) => lumps(position.map((part, axis) => part - offset[axis])), {
      ...GRIDS[grid],
      centre: offset,
    });
  const SOURCES = [
    LUMPS.oblique,
    moved('anisotropic', [-3, 2, 1]),
    moved('sheared and mirrored', [2, -2, -4]),
    moved('oblique', [3, 4, 3]),
  ];
  const TINTS = [RED, GREEN, BLUE, WHITE].map((color) => color.map((part) => 0.1 + 0.7 * part));
  const sceneWith = (mode, count, sampling) => ({
    ...lumpsScene(mode, {}, { sampling }),
    layers: SOURCES.slice(0, count).map((source, index) => ({
      ...OPTICS[mode],
      source,
      transferFunction: rising(TINTS[index], 200, 900, 0.5),
    })),
  });

  describe.each([
    ['composite', 4],
    ['mip', 2],
    ['isosurface', 2],
  ])('in %s, %d of them', (mode, count) => {
    test('agree with the reference', async () => {
      const scene = sceneWith(mode, count, { distance: 0.125 });
      await expectAsReference(scene);
    });

    test('lose no pixel to skipping', async () => {
      const drawn = (skipEmptySpace) => draw(sceneWith(mode, count, { skipEmptySpace }));
      expectPicture(await drawn(true), await drawn(false));
    });
  });

  test('that are not visible are as if they were absent', async () => {
    const scene = sceneWith('composite', 2, { distance: 0.5 });
    const [first, second] = scene.layers;
    const alone = await draw({ ...scene, layers: [second] });
    expectPicture(await draw({ ...scene, layers: [{ ...first, visible: false }, second] }), alone, {
      most: 2,
    });
    expectPicture(
      await draw({ ...scene, layers: [{ ...first, visible: false }], background: GREEN }),
      paint(SIZE, () => GREEN),
    );
  });
});

describe('components', () => {
  const source = phantom(([x, , z]) => [x > 0 ? 100 : 0, z > 0 ? 7 : 3], { type: Uint8Array });
  const channels = [
    { transferFunction: rising(RED, 0, 100) },
    { transferFunction: rising(GREEN, 3, 7, 0.4) },
  ];
  const corners = (picture) => [4, 28].flatMap((y) => [4, 28].map((x) => pixelAt(picture, x, y)));
  const expectCorners = (picture, colors) =>
    corners(picture).forEach((pixel, at) => expectColor(pixel, colors[at]));

  test('are independent channels, each with its own transfer function', async () => {
    expectCorners(await draw(sceneOf('mip', { source, channels })), [[0.6, 0.4, 0], [0, 0.4, 0], RED, BLACK]);
  });

  test('can be hidden one by one', async () => {
    const layer = { source, channels: [{ visible: false }, channels[1]] };
    expectCorners(await draw(sceneOf('mip', layer)), [[0, 0.4, 0], [0, 0.4, 0], BLACK, BLACK]);
  });

  const COLORS = [
    [1, 0.2, 0],
    [0, 0.6, 0.2],
    [0.4, 0.4, 0.8],
    [0.2, 0, 0],
  ];
  const colorAt = ([x, , z]) => COLORS[Number(x < 0) + 2 * Number(z < 0)];

  test.each(['composite', 'mip'])('of an RGB volume are its colours in %s', async (mode) => {
    const rgb = phantom((position) => colorAt(position).map((part) => 255 * part), {
      type: Uint8Array,
      rgb: true,
    });
    expectCorners(
      await draw(sceneOf(mode, { source: rgb, transferFunction: { opacity: [[0, 1]] } })),
      COLORS,
    );
  });

  test('of an RGBA volume take their opacity from the fourth', async () => {
    const rgba = phantom(
      (position) => [...colorAt(position).map((part) => 255 * part), position[0] > 0 ? 51 : 0],
      {
        type: Uint8Array,
        rgb: true,
      },
    );
    const picture = await draw(
      sceneOf('composite', { source: rgba, transferFunction: rising(WHITE, 0, 255, 0.5) }),
    );
    const dimmed = COLORS.map((color) => color.map((part) => part * (1 - 0.9 ** 16)));
    expectCorners(picture, [dimmed[0], BLACK, dimmed[2], BLACK]);
  });
});

test('each frame shows its own voxels, past the range of the first too', async () => {
  const values = [20, 90, 5];
  const source = {
    ...phantom(() => 0),
    frames: values.map((value) => phantom(([, y]) => (y > 0 ? value : 0)).frames[0]),
  };
  for (const [frame, value] of values.entries()) {
    const picture = await draw(sceneOf('mip', { source, frame, transferFunction: greyRamp(0, 100) }));
    expectColor(centreOf(picture), grey(value / 100));
  }
});

test('layers that take every texture are drawn without skipping', async () => {
  const source = phantom(([x, , z]) => [x > 0 ? 200 : 0, z > 0 ? 200 : 0, 90], {
    rgb: true,
    type: Uint8Array,
  });
  const layer = { source, transferFunction: greyRamp(0, 1) };
  const layers = [{ source: phantom(() => 0), transferFunction: rising(RED, 1, 2) }, ...Array(7).fill(layer)];
  const expected = await draw(sceneOf('mip', layer));
  expectDetail(expected);
  expectPicture(await draw(sceneOf('mip', layers)), expected);
});
