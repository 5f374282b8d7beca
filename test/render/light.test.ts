import { describe, expect, test } from 'vitest';
import { castInSlices } from '../../src/render/cast-in-slices.ts';
import { createRayImage, rayGridFor } from '../../src/render/ray-image.ts';
import { distance, labelMap, phantom, spaced, viewsOf } from '../support/phantoms.ts';
import { SIZE, draw, whilePrepared, withRenderer } from './support/draw.ts';
import { pane } from './support/meshes.ts';
import { centreOf, expectColor, expectPicture, paint, pixelAt } from './support/pictures.ts';
import { RED, WHITE, flat, from, grey, sceneOf, seenFromFront } from './support/scenes.ts';

const MATTE = { ambient: 0, diffuse: 0, specular: 0 };
const BARE = {
  color: WHITE,
  ambientColor: WHITE,
  shadows: 1,
  occlusion: 1,
  softness: 0,
  glow: 0,
  gloss: 0,
  anchor: 'world',
  resolution: 40,
};

/** From 45 degrees to the patient's right, and as bright as makes a wall that faces the front 0.7. */
const KEY = { ...BARE, direction: [1, 1, 0], intensity: 0.7 * Math.SQRT2, ambientIntensity: 0 };
const SKY = { ...BARE, intensity: 0, ambientIntensity: 0.7 };

const lit = (mode, layers, light, rest = {}) => sceneOf(mode, layers, { light, shading: MATTE, ...rest });

/** Opaque from the value 0 on. */
const SOLID = {
  color: [[0, ...WHITE]],
  opacity: [
    [0, 0],
    [0, 1],
  ],
};
const ROOM = { dimensions: [32, 24, 24] };

/** A wall at y = -6. What stands at y = 4 and x > 4, out of the way of the picture's centre, shades that centre. */
const WALL = { source: phantom(([, y]) => -6 - y, ROOM), transferFunction: SOLID, threshold: 0 };

/** 4 mm thick, and 4√2 mm along the light. */
const slab = (opacity, grid = {}) => ({
  source: phantom(() => 1, { dimensions: [12, 4, 24], centre: [10, 4, 0], ...grid }),
  transferFunction: flat(RED, opacity),
});
const through = (opacity) => (1 - opacity) ** (4 * Math.SQRT2);

describe("a slab's shadow", () => {
  test.each([0, 0.03, 0.15, 0.4])('follows Beer-Lambert at opacity %s', async (opacity) => {
    expectColor(
      centreOf(await draw(lit('composite', [WALL, slab(opacity)], KEY))),
      grey(0.7 * through(opacity)),
      2,
    );
  });

  test.each([
    ['anisotropic', { dimensions: [4, 10, 12], axes: spaced(3, 0.4, 2) }],
    [
      'mirrored and sheared',
      {
        dimensions: [4, 24, 12],
        axes: [
          [0.3, -1, 0],
          [0, 0, 1],
          [1, 0, 0],
        ],
      },
    ],
  ])('is the same on a grid that is %s', async (_, grid) => {
    expectColor(
      centreOf(await draw(lit('composite', [WALL, slab(0.15, grid)], KEY))),
      grey(0.7 * through(0.15)),
      2,
    );
  });

  test('falls away from the light, which may follow the camera', async () => {
    const at = async (light) =>
      centreOf(await draw(lit('composite', [WALL, slab(0.15)], { ...KEY, ...light })));
    expectColor(await at({ direction: [-1, 1, 0] }), grey(0.7), 2);
    // From the front, the patient's right is on the left.
    expectColor(await at({ direction: [-1, 0, 1], anchor: 'camera' }), grey(0.7 * through(0.15)), 2);
    expectColor(
      await at({ shadows: 0.5, color: [1, 0.5, 0] }),
      [0.7, 0.35, 0].map((part) => (part * (1 + through(0.15))) / 2),
      2,
    );
  });

  test('is cast only by what the crop and the clip planes keep', async () => {
    const cut = async (crop, clipAt) => {
      const clipPlanes = [{ origin: [0, clipAt, 0], normal: [0, -1, 0] }];
      return centreOf(await draw(lit('composite', [WALL, slab(0.15)], KEY, { crop, clipPlanes })));
    };
    const half = grey(0.7 * Math.sqrt(through(0.15)));
    expectColor(await cut({ max: [20, 1, 20] }, 20), grey(0.7), 2);
    expectColor(await cut({ max: [20, 4, 20] }, 20), half, 3);
    expectColor(await cut({}, 4), half, 3);
    // All but the box.
    expectColor(await cut({ min: [3, 1, -20], max: [20, 7, 20], regions: 0x7ffdfff }, 20), grey(0.7), 2);
  });
});

describe('in a two-level view', () => {
  const labels = { source: labelMap(([x, y]) => (x > 4 && y > 2 && y < 6 ? 2 : 1), ROOM) };
  const centreWith = async (object) => {
    const objects = [{ labels: [2], transferFunction: flat(RED, 0.15), ...object }, { mode: 'first-hit' }];
    const others = [
      { labels: [7], mode: 'composite' },
      { labels: [8], mode: 'mip' },
    ];
    return centreOf(await draw(lit('two-level', { ...WALL, labels, objects: [...others, ...objects] }, KEY)));
  };

  test('an object casts by its own look', async () => {
    expectColor(await centreWith({}), grey(0.7 * through(0.15)), 3);
    expectColor(await centreWith({ mode: 'first-hit', threshold: -100 }), grey(0));
  });

  test('one that is hidden or projected casts nothing', async () => {
    expectColor(await centreWith({ visible: false }), grey(0.7), 2);
    expectColor(await centreWith({ mode: 'mip' }), grey(0.7), 2);
  });
});

test('a sheet of an isosurface lets through what its opacity leaves', async () => {
  const sheet = {
    source: phantom(([, y]) => y - 4, { dimensions: [12, 8, 24], centre: [10, 4, 0] }),
    isoValues: [0],
    transferFunction: flat(RED, 0.4),
  };
  const picture = await draw(lit('isosurface', [{ ...WALL, isoValues: [0.001] }, sheet], KEY));
  expectColor(centreOf(picture), grey(0.7 * 0.6 ** Math.SQRT2), 6);
});

describe('on solid surfaces', () => {
  const solid = (valueAt, grid = ROOM) => ({ ...WALL, source: phantom(valueAt, grid) });

  test('a ball shades itself by the cosine alone: no stripes, no spots', async () => {
    const picture = await draw(
      lit(
        'first-hit',
        solid((point) => 10 - distance(point)),
        KEY,
      ),
    );
    const expected = paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row).map((part) => part / 10);
      const square = 1 - x * x - z * z;
      return grey(square > 0 ? 0.7 * (x + Math.sqrt(square)) : 0).map((part) =>
        part > 0.8 ? 1 - 0.04 / (part - 0.6) : part,
      );
    });
    expectPicture(picture, expected, { most: 6, mean: 1.5, outliers: 0.01 });
  });

  test.each([3.5, 4.5, 5.5])(
    'a plate one voxel thick, at y = %s, lets no light through larger cells',
    async (at) => {
      const layer = solid(([x, y]) => Math.max(-6 - y, x > 3 && y === at ? 20 : -20));
      expectColor(centreOf(await draw(lit('first-hit', layer, { ...KEY, resolution: 22 }))), grey(0), 3);
    },
  );

  /** The share of the ambient light on a floor at y = -8, below what `above` adds. */
  async function floorBelow(above, dimensions, resolution) {
    const layer = solid((point) => Math.max(-8 - point[1], above(point)), { dimensions });
    const scene = lit(
      'first-hit',
      { ...layer, transferFunction: flat([0, 0, 0.5]) },
      { ...SKY, ambientIntensity: 1.4, resolution },
    );
    return centreOf(await draw(scene))[2] / 255 / 0.7;
  }
  /** With what bounces back from walls of that colour. */
  const bounced = (sky) => sky / (1 - 0.25 * (1 - sky));

  test.each([
    [0, 0.01],
    [6, 0.04],
    [10, 0.12],
    [14, 0.1],
  ])('a groove %d mm deep gets the ambient light that its opening lets in', async (depth, tolerance) => {
    const light = await floorBelow(([x, y]) => Math.min(Math.abs(x) - 4, depth - 8 - y), [24, 24, 48], 40);
    // The form factor of a long slot. Cones have a width, and graze the walls where rays would not.
    expect(Math.abs(light - bounced(4 / Math.hypot(4, depth)))).toBeLessThan(tolerance);
  });

  test('a roof one voxel thick keeps the ambient light out', async () => {
    const light = await floorBelow(([x, y]) => (y === 2.5 && Math.abs(x) > 1 ? 20 : -20), [48, 24, 48], 48);
    // The form factors of a square 10 mm up, and of the slit in it.
    const sine = 24 / Math.hypot(24, 10);
    const sky = 1 - (4 / Math.PI) * sine * Math.atan(sine) + 1 / Math.hypot(1, 11);
    expect(Math.abs(light - bounced(sky))).toBeLessThan(0.12);
  });

  test('softness widens the edge of a shadow and leaves it where it is', async () => {
    const layer = solid(([x, y, z]) => Math.max(-6 - y, Math.min(x - 3, 2 - Math.abs(y - 4), z)));
    const columnAt = async (softness) => {
      const picture = await draw(lit('first-hit', layer, { ...KEY, softness }));
      return Array.from({ length: 32 }, (_, row) => pixelAt(picture, 16, row)[0] / 255 / 0.7);
    };
    const [hard, soft] = [await columnAt(0), await columnAt(1)];
    const penumbra = (column) => column.filter((light) => light > 0.1 && light < 0.9).length;
    expect(penumbra(hard)).toBeLessThanOrEqual(2);
    expect(penumbra(soft)).toBeGreaterThan(7);
    for (const column of [hard, soft])
      expect(Math.abs(column.reduce((sum, light) => sum + light) - 16)).toBeLessThan(3.5);
  });
});

test('meshes cast shadows by their opacity, and take them', async () => {
  const floor = { source: pane(-6, [-16, 16], [-12, 12]), color: WHITE };
  const screen = { source: pane(-4, [-16, -4], [-12, 12]), space: 'lps' };
  const centreWith = async (layer, ...meshes) =>
    centreOf(await draw(lit('composite', layer, KEY, { meshes })));
  expectColor(await centreWith(slab(0.15), floor), grey(0.7 * through(0.15)), 2);
  expectColor(await centreWith(WALL, screen), grey(0));
  expectColor(await centreWith(WALL, { ...screen, opacity: 0.4 }), grey(0.7 * 0.6 ** Math.SQRT2), 4);
  expectColor(await centreWith(WALL, { ...screen, visible: false }, { source: pane(-7) }), grey(0.7), 2);
});

test('it needs no optional feature', async () => {
  expectColor(
    centreOf(await draw(lit('composite', [WALL, slab(0.15)], KEY), SIZE, 'minimal')),
    grey(0.7 * through(0.15)),
    2,
  );
});

test('a quick frame drafts the light; the finished light is built in slices, and only what changed', async () => {
  await withRenderer(async (renderer) => {
    const image = createRayImage(renderer.device, SIZE);
    const held = [];
    async function submissionsFor(light, rest = {}) {
      held.push(await renderer.prepare(viewsOf(lit('first-hit', WALL, { ...KEY, ...light }, rest))));
      const [pass] = held.at(-1).passes;
      pass.cast(image, rayGridFor(SIZE, { imageDistance: 4, distance: 1 }));
      const wasFinished = pass.hasFinishedLight;
      let waits = 0;
      for await (const share of castInSlices(
        renderer.device,
        pass,
        image,
        rayGridFor(SIZE, pass.view.sampling),
        Infinity,
      ))
        waits += Number(share === 0);
      expect([wasFinished, pass.hasFinishedLight]).toEqual([waits === 0, true]);
      return waits;
    }
    const all = await submissionsFor({});
    expect(await submissionsFor({ color: RED, occlusion: 0.3 }, { camera: from([30, 40, 0]) })).toBe(0);
    const keyAlone = await submissionsFor({ direction: [0, 1, 1] });
    expect(keyAlone).toBeGreaterThan(1);
    expect(keyAlone).toBeLessThan(all / 2);
    for (const prepared of held) prepared.dispose();
  });
});

test('the light can be built after skipping is turned off', async () => {
  const layers = [WALL, slab(0.15)];
  const scene = (skipEmptySpace) => lit('composite', layers, KEY, { sampling: { skipEmptySpace } });
  await withRenderer(async (renderer) => {
    const before = await renderer.prepare(viewsOf(scene(true)));
    await whilePrepared(scene(false), async () => {
      before.dispose();
      expectColor(centreOf(await draw(scene(false))), grey(0.7 * through(0.15)), 2);
    });
  });
});

test('what a cutaway removes casts no shadow', async () => {
  const layers = [
    { ...WALL, objects: [{ importance: 1 }] },
    { ...slab(0.4), objects: [{}] },
  ];
  expectColor(centreOf(await draw(lit({ mode: 'two-level', cutaway: 1 }, layers, KEY))), grey(0.7), 2);
});
