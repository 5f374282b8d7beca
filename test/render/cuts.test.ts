import { describe, test } from 'vitest';
import { labelMap, phantom, spaced } from '../support/phantoms.ts';
import { expectAsReference } from './support/agreement.ts';
import { SIZE, draw } from './support/draw.ts';
import { centreOf, expectColor, expectPicture, paint, pixelAt } from './support/pictures.ts';
import {
  BLACK,
  BLUE,
  CAMERAS,
  GREEN,
  RED,
  SHADED,
  UNSHADED,
  WHITE,
  flat,
  from,
  grey,
  greyRamp,
  lumps,
  lumpsScene,
  sceneOf,
  seenFromFront,
} from './support/scenes.ts';

const UNIFORM = phantom(() => 100);
const FOG = { source: UNIFORM, transferFunction: flat(WHITE, 0.15) };

describe('cropping', () => {
  const BOX = { min: [-3, -6, -4], max: [5, -1, 2] };
  const THICKNESSES = [2, 5, 9];

  async function expectKept(regions, keeps) {
    const third = (at, axis) => Number(at > BOX.min[axis]) + Number(at > BOX.max[axis]);
    const expected = paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row);
      const kept = THICKNESSES.filter((_, y) => keeps([third(x, 0), y, third(z, 2)]));
      return grey(1 - 0.85 ** kept.reduce((sum, thickness) => sum + thickness, 0));
    });
    expectPicture(
      await draw(sceneOf('composite', FOG, { crop: { ...BOX, regions } })),
      expected,
      { most: 1 },
      regions,
    );
  }

  test('each of the 27 bits keeps its own region', async () => {
    for (let bit = 0; bit < 27; bit++) await expectKept(1 << bit, ([x, y, z]) => x + 3 * y + 9 * z === bit);
  });

  test('no bit keeps nothing, and all bits keep everything', async () => {
    await expectKept(0, () => false);
    await expectKept(2 ** 27 - 1, () => true);
  });

  test.each([
    ['subvolume', [3]],
    ['fence', [1, 2, 3]],
    ['inverted-fence', [0]],
    ['cross', [2, 3]],
    ['inverted-cross', [0, 1]],
  ])('%s keeps the regions that are within the box along %j axes', (name, counts) =>
    expectKept(name, (region) => counts.includes(region.filter((third) => third === 1).length)),
  );

  test.each(['composite', 'mip', 'average', 'first-hit', 'isosurface', 'mida'])(
    'with clip planes, %s agrees with the reference',
    async (mode) => {
      const scene = lumpsScene(
        mode,
        {},
        {
          crop: { min: [-1, -1.5, 0], max: [2.2, 2, 3], regions: 0x7be8bef },
          clipPlanes: [
            { origin: [0, 3, 0], normal: [-0.3, -1, 0.2] },
            { origin: [-5, 0, 0], normal: [4, 0, 1] },
          ],
          // How deep a cut's lighting reaches into translucent matter is not defined.
          shading: ['composite', 'mida'].includes(mode) ? UNSHADED : SHADED,
          camera: mode === 'composite' ? CAMERAS.perspective : CAMERAS.orthographic,
          sampling: { distance: 0.125 },
        },
      );
      await expectAsReference(scene);
    },
  );
});

test('six clip planes each keep the side that their normal points to', async () => {
  const clipPlanes = [
    { origin: [-5, 0, 0], normal: [1, 0, 0] },
    { origin: [6, 0, 0], normal: [-9, 0, 0] },
    { origin: [0, -2, 0], normal: [0, 0.1, 0] },
    { origin: [0, 3, 0], normal: [0.5, -1, 0] },
    { origin: [0, 0, -7], normal: [0, 0, 1] },
    { origin: [0, 0, 4], normal: [0, 0, -1] },
  ];
  const expected = paint(SIZE, (column, row) => {
    const [x, z] = seenFromFront(column, row);
    return x > -5 && x < 6 && z > -7 && z < 4 ? grey(1 - 0.85 ** (5 + x / 2)) : BLACK;
  });
  expectPicture(await draw(sceneOf('composite', FOG, { clipPlanes })), expected);
});

describe.each([
  ['crop', (low, high) => ({ crop: { min: [-99, low, -99], max: [99, high, 99] } })],
  [
    'clip planes',
    (low, high) => ({
      clipPlanes: [
        { origin: [0, low, 0], normal: [0, 1, 0] },
        { origin: [0, high, 0], normal: [0, -1, 0] },
      ],
    }),
  ],
])('cut by %s', (_, slab) => {
  const camera = from([30, 40, 0], 8);

  test('a slab thinner than a step has its own opacity', async () => {
    const layer = { source: UNIFORM, transferFunction: { ...flat(WHITE, 0.5), unitDistance: 0.1 } };
    const picture = await draw(
      sceneOf('composite', layer, { ...slab(1.03, 1.11), camera, sampling: { distance: 2 } }),
    );
    expectPicture(
      picture,
      paint(SIZE, () => grey(0.5)),
    );
  });

  test('a MIP reaches the cut and goes no further', async () => {
    const layer = { source: phantom(([, y]) => y), transferFunction: greyRamp(1, 1.2) };
    const picture = await draw(
      sceneOf('mip', layer, { ...slab(1.03, 1.11), camera, sampling: { distance: 2 } }),
    );
    expectPicture(
      picture,
      paint(SIZE, () => grey(0.55)),
      { most: 2 },
    );
  });

  test.each(['composite', 'first-hit'])('solid matter in %s has a clean, evenly lit face', async (mode) => {
    const layer = { source: phantom(lumps), transferFunction: flat([0.9, 0.6, 0.3]), threshold: 0 };
    const picture = await draw(sceneOf(mode, layer, { ...slab(-6, 1.3), camera, shading: SHADED }));
    expectPicture(
      picture,
      paint(SIZE, () => [0.9, 0.6, 0.3].map((part) => part * (0.25 + 0.7 * 0.8) + 0.2 * 0.8 ** 12)),
    );
  });
});

describe('a slice', () => {
  const source = phantom(([x, y, z]) => 4 * x + 10 * y + 2 * z, { dimensions: [20, 20, 20] });
  const plane = { origin: [0, 1.3, 0], normal: [0, 1, 0] };
  const windowed = (offset) =>
    paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row);
      return grey((4 * x + 2 * z + offset - 20) / 80 + 0.5);
    });
  const sliceOf = (slice, layer = {}) =>
    sceneOf({ mode: 'slice', slice }, { source, window: 80, level: 20, ...layer });

  test('shows its plane through the window', async () =>
    expectPicture(await draw(sliceOf(plane)), windowed(13)));

  test('is not cut by a crop or a clip plane', async () => {
    const cuts = { crop: { min: [0, 0, 0] }, clipPlanes: [{ origin: [2, 0, 0], normal: [1, 0, 0] }] };
    expectPicture(await draw({ ...sliceOf(plane), ...cuts }), windowed(13));
  });

  test('goes through the target and faces the camera by default', async () =>
    expectPicture(await draw(sliceOf({})), windowed(0)));

  test.each([
    ['average', 13],
    ['mip', 33],
    ['minip', -7],
  ])('reduces a slab by %s', async (mode, offset) =>
    expectPicture(await draw(sliceOf({ ...plane, thickness: 4, mode })), windowed(offset)),
  );

  test('shows low values bright if the file asks for it', async () => {
    const [level] = centreOf(await draw(sliceOf(plane)));
    const inverted = await draw(sliceOf(plane, { source: { ...source, inverted: true } }));
    expectColor(centreOf(inverted), grey(1 - level / 255));
  });

  test.each([0, 3])('agrees with the reference when oblique and %d mm thick', async (thickness) => {
    const view = { mode: 'slice', slice: { origin: [1, 0, 1], normal: [1, 3, -1], thickness } };
    const scene = lumpsScene(view, { window: 700, level: 400 });
    await expectAsReference(scene);
  });

  test('has its labels laid over it, less the hidden ones', async () => {
    const labelAt = ([x, y]) => (y < 0 ? 9 : x > 4 ? 1 : x > 0 ? 300 : x > -4 ? 7 : 0);
    const layer = {
      source: phantom(() => 20),
      labels: {
        source: labelMap(labelAt, { dimensions: [8, 8, 8], axes: spaced(2) }),
        table: [{ label: 300, name: 'Cyst', color: GREEN }],
      },
      objects: [
        { labels: [1], color: RED },
        { labels: [7], color: BLUE, visible: false },
      ],
    };
    const picture = await draw(sliceOf({ ...plane, labelOpacity: 0.4 }, layer));
    const stripes = [[0.7, 0.3, 0.3], [0.3, 0.7, 0.3], grey(0.5), grey(0.5)];
    stripes.forEach((color, stripe) => expectColor(pixelAt(picture, 4 + 8 * stripe, 16), color));
  });
});
