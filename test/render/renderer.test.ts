import { describe, expect, test, vi } from 'vitest';
import { renderPicture } from '../../src/render/render-picture.ts';
import type { Renderer } from '../../src/render/renderer.ts';
import { layOut } from '../../src/scene/layout.ts';
import { distance, labelMap, phantom, spaced, viewsOf } from '../support/phantoms.ts';
import { SIZE, draw, whilePrepared, withRenderer } from './support/draw.ts';
import {
  centreOf,
  cutOut,
  expectColor,
  expectDetail,
  expectPicture,
  paint,
  pixelAt,
} from './support/pictures.ts';
import {
  BLUE,
  LUMPS,
  OPTICS,
  RED,
  WHITE,
  band,
  flat,
  from,
  grey,
  greyRamp,
  lumpsScene,
  sceneOf,
  seenFromFront,
} from './support/scenes.ts';

const veil = (color, opacity, rest) =>
  sceneOf(
    'mip',
    { source: phantom(() => 1, { dimensions: [8, 8, 8] }), transferFunction: flat(color, opacity) },
    rest,
  );

describe('the finished image', () => {
  test('has straight alpha', async () => {
    const picture = await draw(veil([1, 0.6, 0.2], 0.25, { background: [0, 0, 1, 0] }));
    expectColor(centreOf(picture), [1, 0.6, 0.2, 0.25]);
    expect(pixelAt(picture, 0, 0)[3]).toBe(0);
  });

  test('lies over a translucent background', async () => {
    const picture = await draw(veil(RED, 0.5, { background: [0, 0, 1, 0.5] }));
    expectColor(centreOf(picture), [2 / 3, 0, 1 / 3, 0.75]);
    expectColor(pixelAt(picture, 0, 0), [0, 0, 1, 0.5]);
  });

  test.each([
    [0.5, 0.4, 1, [0.1, 0.7, 1]],
    [-1, 0.5, 1, [0.8, 0.5, 0.1]],
    [2, 0.5, 0.5, [0.175, 0.25, 0.35 + 0.5]],
  ])(
    'takes a final window of %d and level of %d, which spare the background',
    async (window, level, opacity, color) => {
      const picture = await draw(
        veil([0.2, 0.5, 0.9], opacity, { finalColor: { window, level }, background: BLUE }),
      );
      expectColor(centreOf(picture), color);
      expectColor(pixelAt(picture, 0, 0), BLUE);
    },
  );

  test.each([2, 3])('with %d rays across a pixel is a larger picture scaled down', async (rays) => {
    const large = await draw(lumpsScene('composite'), { width: 20 * rays, height: 16 * rays });
    const size = { width: 20, height: 16 };
    const expected = paint(size, (x, y) => {
      const { data } = cutOut(large, { x: x * rays, y: y * rays, width: rays, height: rays });
      return [0, 1, 2].map(
        (part) => data.reduce((sum, level, at) => sum + (at % 4 === part ? level : 0), 0) / rays ** 2 / 255,
      );
    });
    expectPicture(
      await draw(lumpsScene('composite', {}, { sampling: { imageDistance: 1 / rays } }), size),
      expected,
    );
  });

  test.each([2, 2.5])('with %d pixels to a ray is scaled up in place', async (imageDistance) => {
    const layer = {
      source: phantom(([x, , z]) => x + z / 2, { dimensions: [24, 4, 24] }),
      transferFunction: greyRamp(-12, 12),
    };
    const picture = await draw(sceneOf('mip', layer, { sampling: { imageDistance } }));
    const expected = paint(SIZE, (column, row) => {
      const [x, z] = seenFromFront(column, row);
      return grey((x + z / 2 + 12) / 24);
    });
    const inner = { x: 2, y: 2, width: 28, height: 28 };
    expectPicture(cutOut(picture, inner), cutOut(expected, inner));
  });

  test.each([1, 3])('has no seam between tiles at %d pixels to a ray', async (imageDistance) => {
    // Each pixel is a tenth of a voxel wide. The ramp repeats every 200 of them, so a slip of one shows.
    const source = phantom((_, [i]) => Math.abs((i % 40) - 20), {
      dimensions: [220, 1, 2],
      axes: spaced(-1, 1, 1),
    });
    const scene = sceneOf(
      'mip',
      { source, transferFunction: greyRamp(0, 20) },
      { camera: from([0, 50, 0], 0.3), sampling: { imageDistance } },
    );
    const picture = await draw(scene, { width: 2200, height: 3 });
    const across = { x: 2030, y: 0, width: 40, height: 3 };
    const expected = paint(across, (x) => grey(Math.abs((((2030.5 + x) / 10 - 0.5) % 40) - 20) / 20));
    expectPicture(cutOut(picture, across), expected);
  });

  test.each(['row', 'grid', 'main-and-side', 'wipe'])(
    'in the %s layout is its views drawn alone',
    async (layout) => {
      const all = ['composite', 'mip', 'composite'].map((mode, index) => ({
        mode,
        ...OPTICS[mode],
        ...(index === 2 && { camera: from([0, -50, 9]) }),
      }));
      const views = layout === 'wipe' ? all.slice(0, 2) : all;
      const scene = { ...lumpsScene('composite'), views, layout, wipe: 0.43 };
      const size = { width: 59, height: 47 };
      const picture = await draw(scene, size);
      for (const [index, { frame, area }] of layOut(scene, views.length, size).placements.entries()) {
        const alone = await draw(
          { ...scene, views: [views[index]] },
          { width: frame.width, height: frame.height },
        );
        const part = { ...area, x: area.x - frame.x, y: area.y - frame.y };
        expectPicture(cutOut(picture, area), cutOut(alone, part), { most: 0 }, `view ${index}`);
      }
    },
  );
});

describe('picking', () => {
  const sphere = phantom((position) => 6 - distance(position), {
    dimensions: [40, 40, 40],
    axes: spaced(0.4),
  });
  const surface = { source: sphere, threshold: 0, transferFunction: band(WHITE, 0, 9, 1) };
  const pick = (scene, ...pixels) => whilePrepared(scene, (pass) => pass.pick(SIZE, pixels));
  const expectAt = (sight, position, within) =>
    expect(distance(sight.position, position)).toBeLessThan(within);

  test.each([
    ['first-hit', 0.02],
    ['composite', 0.2],
  ])('finds the surface in %s, and nothing beside it', async (mode, within) => {
    const [centre, side, outside] = await pick(
      sceneOf(mode, surface),
      { x: 16, y: 16 },
      { x: 8, y: 12 },
      { x: 2, y: 2 },
    );
    expectAt(centre, [0, 6, 0], within);
    expectAt(side, [4, 4, 2], within);
    expect(outside).toBeUndefined();
  });

  test('finds the maximum in a MIP', async () => {
    const source = phantom((position) => -distance(position, [4, -2.5, 2]));
    const [sight] = await pick(sceneOf('mip', { source, transferFunction: greyRamp(-9, 0) }), {
      x: 8,
      y: 12,
    });
    expectAt(sight, [4, -2.5, 2], 0.1);
  });

  test("finds a slice's plane", async () => {
    const view = { mode: 'slice', slice: { origin: [0, 1, 0], normal: [1, 2, 0] } };
    const [sight] = await pick(sceneOf(view, { source: sphere }), { x: 8, y: 12 });
    expectAt(sight, [4, -1, 2], 1e-3);
  });

  test('tells which layer is in front', async () => {
    const cube = { ...surface, source: phantom(() => 1, { dimensions: [4, 4, 4], centre: [4, 9, 2] }) };
    const sights = await pick(sceneOf('first-hit', [surface, cube]), { x: 16, y: 16 }, { x: 8, y: 12 });
    expect(sights.map(({ channel }) => channel)).toEqual([0, 1]);
    expectAt(sights[1], [4, 11, 2], 0.02);
  });
});

describe('GPU memory', () => {
  /** Runs `work` with a renderer and the set of buffers and textures that it has made and not destroyed. */
  const watched = (work) =>
    withRenderer(async (renderer: Renderer) => {
      const { device } = renderer;
      void renderer.filePresenter;
      const live = new Set();
      const spies = (['createBuffer', 'createTexture'] as const).map((method) => {
        const create = device[method].bind(device);
        return vi.spyOn(device, method).mockImplementation((descriptor) => {
          const resource = create(descriptor);
          const destroy = resource.destroy.bind(resource);
          live.add(resource);
          return Object.assign(resource, { destroy: () => (live.delete(resource), destroy()) });
        });
      });
      try {
        await work(renderer, live);
      } finally {
        for (const spy of spies) spy.mockRestore();
      }
    });
  const voxelTextures = (live) => [...live].filter(({ dimension }) => dimension === '3d');
  const expectFreed = (live) => expect.poll(() => live.size).toBe(0);

  test('is shared between scenes and freed with the last of them', () =>
    watched(async (renderer, live) => {
      const first = await renderer.prepare(viewsOf(lumpsScene('composite')));
      const textures = voxelTextures(live);
      expect(textures).not.toEqual([]);
      const second = await renderer.prepare(viewsOf(lumpsScene('mip')));
      first.dispose();
      await renderer.device.queue.onSubmittedWorkDone();
      expect(textures.some((texture) => live.has(texture))).toBe(true);
      second.dispose();
      await expectFreed(live);
    }));

  test('is all freed after a picture with labels', () =>
    watched(async (_, live) => {
      const labels = { source: labelMap((position) => distance(position) < 5) };
      expectDetail(
        await draw(
          sceneOf('two-level', {
            source: LUMPS.oblique,
            labels,
            objects: [{ labels: [1], mode: 'first-hit' }],
          }),
        ),
      );
      await expectFreed(live);
    }));

  test('is all freed when a picture is cancelled', () =>
    watched(async (renderer, live) => {
      const picture = renderPicture(renderer, viewsOf(lumpsScene('mip')), layOut({}, 1, SIZE), {
        signal: AbortSignal.abort(),
      });
      await expect(picture).rejects.toMatchObject({ name: 'AbortError' });
      await expectFreed(live);
    }));
});

test('a scene with too many ranks of importance is refused by name', async () => {
  const objects = Array.from({ length: 17 }, (_, importance) => ({
    range: [importance, importance + 1],
    importance,
  }));
  await expect(
    draw(sceneOf({ mode: 'two-level', cutaway: 1 }, { source: LUMPS.oblique, objects })),
  ).rejects.toThrow(/"importance"/);
});

test('a WebGPU validation error fails the test in which it happens', async () => {
  const misuse = withRenderer(({ device }) => device.createBuffer({ size: 4, usage: 0 }));
  await expect(misuse).rejects.toThrow(/usage/i);
});
