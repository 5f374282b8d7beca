import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createRayImage, rayGridFor } from '../../src/render/ray-image.ts';
import { readTexture } from '../../src/gpu/buffers.ts';
import { cameraOf } from '../../src/scene/resolve.ts';
import { project, rayThrough } from '../../src/scene/projection.ts';
import { add, cross, dot, normalize, scale, subtract } from '../../src/volume/geometry.ts';
import { phantom, viewsOf } from '../support/phantoms.ts';
import { SIZE, draw, withRenderer } from './support/draw.ts';
import { ball, pane } from './support/meshes.ts';
import { centreOf, cutOut, expectColor, expectPicture, paint, pixelAt } from './support/pictures.ts';
import {
  BLACK,
  BLUE,
  FRONT,
  GREEN,
  RED,
  WHITE,
  flat,
  grey,
  sceneOf,
  seenFromFront,
} from './support/scenes.ts';

const UNIFORM = phantom(() => 1);
const FOG = { source: UNIFORM, transferFunction: flat(RED, 0.1) };
const NOTHING = { ...FOG, visible: false };

/** Meshes are always shaded; these numbers leave their colour as it is. */
const PLAIN = { enabled: false, ambient: 1, diffuse: 0, specular: 0 };
const among = (layer, meshes, rest = {}, mode = 'composite') =>
  sceneOf(mode, layer, { meshes, shading: PLAIN, ...rest });
const blue = (source, rest = {}) => ({ source, color: BLUE, ...rest });
const fogOver = (millimetres, behind) =>
  behind.map((part, at) => RED[at] + (part - RED[at]) * 0.9 ** millimetres);

const pick = (view, pixels) =>
  withRenderer(async (renderer) => {
    const prepared = await renderer.prepare([view]);
    return prepared.passes[0].pick(SIZE, pixels).finally(() => prepared.dispose());
  });

/** To the triangle's plane, if the ray meets that on the inner side of all three edges. */
function distanceTo([a, b, c], { origin, direction }) {
  const normal = cross(subtract(b, a), subtract(c, a));
  const distance = dot(subtract(a, origin), normal) / dot(direction, normal);
  const point = add(origin, scale(direction, distance));
  const isInside = [
    [a, b],
    [b, c],
    [c, a],
  ].every(([from, to]) => dot(cross(subtract(to, from), subtract(point, from)), normal) >= 0);
  return isInside ? distance : Infinity;
}

describe('a plane in a uniform slab', () => {
  test.each([
    ['in front', 9, 0],
    ['half-way', 0, 8],
    ['between two samples', -3.3, 11.3],
    ['behind', -12, 16],
  ])('%s is seen through what lies before it', async (_, y, depth) => {
    expectColor(centreOf(await draw(among(FOG, [blue(pane(y))]))), fogOver(depth, BLUE));
  });

  test('stops each ray at its own distance, from a camera inside the slab', async () => {
    const camera = { projection: 'perspective', position: [0, 3, 0], target: [0, 0, 0], fov: 90 };
    const behindCamera = { source: pane(5), color: GREEN };
    const expected = paint(SIZE, (column, row) =>
      fogOver(5 * Math.hypot(1, ...seenFromFront(column, row).map((part) => part / 8)), BLUE),
    );
    expectPicture(await draw(among(FOG, [behindCamera, blue(pane(-2))], { camera })), expected);
  });

  test('lets its share of the rest through if it is see-through, in any order', async () => {
    const meshes = [{ source: pane(-4), color: GREEN, opacity: 0.5 }, blue(pane(2), { opacity: 0.25 })];
    const over = (color, opacity, behind) =>
      behind.map((part, at) => opacity * color[at] + (1 - opacity) * part);
    const expected = fogOver(6, over(BLUE, 0.25, fogOver(6, over(GREEN, 0.5, fogOver(4, BLACK)))));
    // The centre lies on the edge that the two triangles share, which must count once.
    expectPicture(
      await draw(among(FOG, meshes)),
      paint(SIZE, () => expected),
    );
  });

  test('cuts a MIP short, by its opacity', async () => {
    const transferFunction = {
      color: [[0, ...RED]],
      opacity: [
        [0, 0],
        [16, 1],
      ],
    };
    const layer = { source: phantom(([, y]) => 8 - y), transferFunction };
    const [stopped, whole] = [
      [0.25, 0, 0.75],
      [15.5 / 16, 0, 0],
    ];
    for (const opacity of [1, 0.4]) {
      const picture = await draw(among(layer, [blue(pane(4), { opacity })], {}, 'mip'));
      expectColor(
        centreOf(picture),
        stopped.map((part, at) => opacity * part + (1 - opacity) * whole[at]),
      );
    }
  });
});

test('a mesh and a first-hit surface each hide the other where they are nearer, and are picked there', async () => {
  const slope = { source: phantom(([x, y]) => x - y), threshold: 0, transferFunction: flat(RED) };
  const scene = among(slope, [blue(pane(9), { visible: false }), blue(pane(0))], {}, 'first-hit');
  expectPicture(
    await draw(scene),
    paint(SIZE, (column) => (column < 16 ? RED : BLUE)),
  );
  const sights = await pick(
    viewsOf(scene)[0],
    [8, 24].map((x) => ({ x, y: 10 })),
  );
  const near = (position) => position.map((part) => expect.closeTo(part, 2));
  expect(sights).toEqual([
    { position: near([4, 4, 3]), channel: 0 },
    { position: near([-4, 0, 3]), channel: 1, mesh: 1 },
  ]);
});

test('rays meet the nearest of many loose triangles, from any side', async () => {
  const coordinate = fc.integer({ min: -800, max: 800 }).map((hundredths) => hundredths / 100);
  const point = fc.tuple(coordinate, coordinate, coordinate);
  const triangle = fc
    .tuple(point, fc.tuple(point, point, point))
    .map(([at, corners]) => corners.map((corner) => add(at, scale(corner, 0.4))));
  const soup = fc.array(triangle, { minLength: 60, maxLength: 200 });
  const clear = { source: UNIFORM, threshold: 5 };
  const pixels = Array.from({ length: 64 }, (_, index) => ({
    x: 4 * (index % 8) + 1.37,
    y: 4 * (index >> 3) + 2.21,
  }));
  let hits = 0;
  await fc.assert(
    fc.asyncProperty(soup, point, async (triangles, [x, y, z]) => {
      const positions = Float32Array.from(triangles.flat(2));
      const source = {
        positions,
        triangles: Uint32Array.from({ length: positions.length / 3 }, (_, index) => index),
      };
      const camera = { ...FRONT, position: scale(normalize([x + 0.003, y, z]), 60), up: [0.1, 0.2, 1] };
      const [view] = viewsOf(among(clear, [{ source }], { camera }, 'first-hit'));
      const sights = await pick(view, pixels);
      pixels.forEach((pixel, index) => {
        const ray = rayThrough(cameraOf(view, 1), { ...SIZE, x: 0, y: 0 }, pixel);
        const nearest = Math.min(...triangles.map((corners) => distanceTo(corners, ray)));
        const seen = sights[index]
          ? dot(subtract(sights[index].position, ray.origin), ray.direction)
          : Infinity;
        expect(seen).toBeCloseTo(nearest, 2);
        hits += Number(nearest < Infinity);
      });
    }),
    { seed: 1, numRuns: 12 },
  );
  expect(hits).toBeGreaterThan(200);
});

test.each([
  [undefined, undefined, 'right'],
  ['lps', undefined, 'left'],
  [undefined, 'lps', 'left'],
  ['ras', 'lps', 'right'],
])(
  'a marker at +x and +y, in space %s by the scene and %s by the file, is on the %s',
  async (space, filed, side) => {
    const picture = await draw(among(FOG, [blue(pane(3, [2, 6], [1, 5], { space: filed }), { space })]));
    const sign = side === 'right' ? 1 : -1;
    const expected = paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row);
      return Math.abs(sign * x - 4) < 2 && Math.abs(z - 3) < 2
        ? fogOver(8 - 3 * sign, BLUE)
        : fogOver(16, BLACK);
    });
    expectPicture(picture, expected);
  },
);

describe('with no volume shown', () => {
  test('a ball is round, smooth and whole, whichever way it is wound', async () => {
    const mesh = ball([1, 0, -1], 6);
    const shading = { enabled: false, ambient: 0.2, diffuse: 0.8, specular: 0 };
    const expected = paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row);
      const square = 1 - ((x - 1) ** 2 + (z + 1) ** 2) / 36;
      return square > 0 ? grey(0.2 + 0.8 * Math.sqrt(square)) : BLACK;
    });
    for (const source of [mesh, { ...mesh, triangles: mesh.triangles.toReversed() }])
      expectPicture(await draw(among(NOTHING, [{ source, color: WHITE }], { shading })), expected, {
        most: 3,
        outliers: 0.005,
      });
  });

  test('a sharp edge stays sharp', async () => {
    const positions = Float32Array.from(
      [
        [-9, -9],
        [0, 0],
        [9, -4.5],
      ].flatMap(([x, y]) => [x, y, -9, x, y, 9]),
    );
    const roof = { positions, triangles: Uint32Array.of(0, 1, 2, 1, 3, 2, 2, 3, 4, 3, 5, 4) };
    const shading = { enabled: false, ambient: 0, diffuse: 1, specular: 0 };
    const expected = paint(SIZE, (column) => grey(1 / Math.hypot(1, column < 16 ? 0.5 : 1)));
    expectPicture(await draw(among(NOTHING, [{ source: roof, color: WHITE }], { shading })), expected, {
      most: 2,
    });
  });

  test("the vertices' colours are blended, unless the scene gives one", async () => {
    const colors = Uint8Array.from(
      [RED, GREEN, GREEN, RED].flatMap((color) => [...color, 1].map((part) => 255 * part)),
    );
    const source = pane(0, [-8, 8], [-8, 8], { colors });
    const expected = paint(SIZE, (column) => [(column + 0.5) / 32, 1 - (column + 0.5) / 32, 0]);
    expectPicture(await draw(among(NOTHING, [{ source }])), expected);
    expectColor(centreOf(await draw(among(NOTHING, [blue(source)]))), BLUE);
  });

  test('supersampling gives a pixel the share of it that is covered', async () => {
    const picture = await draw(
      among(NOTHING, [blue(pane(0, [-0.125, 20]))], { sampling: { imageDistance: 0.25 } }),
    );
    [1, 0.25, 0].forEach((share, at) => expectColor(pixelAt(picture, 15 + at, 9), [0, 0, share]));
  });

  test('a tile of a picture, cast in parts, is that part of the whole', async () => {
    const scene = among(NOTHING, [blue(ball([1, 0, -1], 6, 8))], { shading: { enabled: false } });
    const [size, tile] = [
      { width: 128, height: 48 },
      { x: 9, y: 6, width: 100, height: 30 },
    ];
    const data = await withRenderer(async (renderer) => {
      const { device } = renderer;
      const prepared = await renderer.prepare(viewsOf(scene));
      const [pass] = prepared.passes;
      const [image, grid] = [createRayImage(device, size), rayGridFor(size, pass.view.sampling, tile)];
      for (const x of [0, 64])
        for (const y of [0, 16]) pass.cast(image, grid, { x, y, width: x ? 36 : 64, height: y ? 14 : 16 });
      const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
      const target = device.createTexture({ size, format: 'rgba8unorm', usage });
      renderer.filePresenter.present(target, [
        { view: pass.view, image, grid, origin: { x: -tile.x, y: -tile.y }, area: { ...tile, x: 0, y: 0 } },
      ]);
      return readTexture(device, target, tile.width, tile.height).finally(() => prepared.dispose());
    });
    expectPicture({ ...tile, data }, cutOut(await draw(scene, size), tile));
  });
});

test('a slice outlines a ball with a circle two pixels wide', async () => {
  const layer = { source: phantom(() => 0), window: 2, level: 1 };
  const picture = await draw(
    among(layer, [blue(ball([-1, 3, 1], 5), { space: 'lps', opacity: 0.2 })], {}, 'slice'),
  );
  const expected = paint(SIZE, (column, row) => {
    const [x, z] = seenFromFront(column, row);
    const pixelsOff = 2 * Math.abs(Math.hypot(x - 1, z - 1) - 4);
    return [0, 0, Math.min(1.5 - pixelsOff, 1)];
  });
  expectPicture(picture, expected, { most: 5 });
});

test('the default camera takes in a mesh that lies outside the scan', async () => {
  const scene = among(FOG, [blue(ball([30, 60, 0], 8, 8))], {
    camera: { position: FRONT.position.map((part) => 4 * part) },
  });
  const seen = project(cameraOf(viewsOf(scene)[0], 1), { ...SIZE, x: 0, y: 0 }, [30, 60, 0]);
  expectColor(pixelAt(await draw(scene), Math.floor(seen.x), Math.floor(seen.y)), BLUE);
});
