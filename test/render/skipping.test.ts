import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readTexture } from '../../src/gpu/buffers.ts';
import { createRayImage, rayGridFor } from '../../src/render/ray-image.ts';
import { blockGridOf } from '../../src/render/skipping/block-grid.ts';
import { direction, forAll, real } from '../support/arbitraries.ts';
import { distance, labelMap, phantom, spaced, viewsOf } from '../support/phantoms.ts';
import { SIZE, draw, whilePrepared, withRenderer } from './support/draw.ts';
import { expectDetail, expectPicture } from './support/pictures.ts';
import { RED, SHADED, WHITE, band, flat, from, greyRamp, lumps, rising, sceneOf } from './support/scenes.ts';

const camera = from([21, 40, 13]);

async function expectNoChange(mode, layer, { sampling = {}, ...rest } = {}, drawScene = draw) {
  const drawn = (skipEmptySpace) =>
    drawScene(sceneOf(mode, layer, { camera, ...rest, sampling: { ...sampling, skipEmptySpace } }));
  const plain = await drawn(false);
  expectDetail(plain);
  expectPicture(await drawn(true), plain);
}

describe('skipping empty space changes no pixel', () => {
  const grid = { dimensions: [40, 40, 40], axes: spaced(0.45), type: Int16Array };
  /** Its faces lie at both places in a block. */
  const cube = phantom((_, index) => (index.every((at, axis) => at >= 8 + axis && at < 31) ? 1000 : 0), grid);

  test.each(['composite', 'additive'])('in %s for a band that only interpolated values reach', (mode) => {
    const source = phantom((_, index) => (index.every((at) => at >= 8 && at < 32) ? 1000 : -1000), grid);
    return expectNoChange(mode, {
      source,
      transferFunction: { ...band(WHITE, 10, 11, 0.9), unitDistance: 0.001 },
    });
  });

  test.each(['composite', 'mip', 'first-hit'])('in %s for lone voxels at every place in a block', (mode) => {
    const source = phantom((_, [i, j, k]) => ((i * 7 + j * 13 + k * 29) % 211 === 0 ? 1000 : 0), grid);
    return expectNoChange(mode, { source, transferFunction: rising(WHITE, 0, 500), threshold: 100 });
  });

  test('after the transfer function, the threshold or the frame changes', async () => {
    const frames = [1, -1].map(
      (side) => phantom((position) => lumps(position.map((part) => side * part)), grid).frames[0],
    );
    const source = { ...phantom(() => 0, grid), frames };
    const before = { source, transferFunction: rising(RED, 600, 900), threshold: 700 };
    for (const mode of ['composite', 'first-hit']) {
      await whilePrepared(sceneOf(mode, before, { camera }), async () => {
        await expectNoChange(mode, { ...before, transferFunction: rising(RED, 200, 900), threshold: 300 });
        await expectNoChange(mode, { ...before, frame: 1 });
      });
    }
  });

  test.each([2, 3])('where steps are joined across %d gaps in the function', (gaps) => {
    const source = phantom((position) => 150 * (9 - distance(position)), grid);
    const fat =
      gaps > 2
        ? [
            [250, 0],
            [350, 0.1],
            [450, 0],
          ]
        : [];
    const opacity = [[0, 0], [100, 0.7], [200, 0], ...fat, [900, 0], [1000, 1]];
    const color = [
      [900, ...RED],
      [1000, ...WHITE],
    ];
    const layer = { source, transferFunction: { color, opacity, unitDistance: 0.5 } };
    return expectNoChange('composite', layer, { shading: SHADED, sampling: { distance: 0.05 } });
  });

  test.each([
    ['linear', 0, 0.2],
    ['linear', 1, 0.2],
    ['linear', 300, 0.7],
    ['nearest', 500, 0.7],
  ])('where %s values leave a hidden range that ends at %d', (interpolation, top, step) => {
    const objects = [{ range: [-1, top], mode: 'hidden' }, { mode: 'composite' }];
    const transferFunction = { ...greyRamp(-500, 1000), opacity: [[0, 0.15]] };
    const sampling = { interpolation, distance: step };
    return expectNoChange('two-level', { source: cube, transferFunction, objects }, { sampling });
  });

  test('where a step runs through a range that its samples do not reach', () => {
    const objects = [
      { range: [1, 150], mode: 'composite', transferFunction: flat(RED, 0.9) },
      { range: [150, 1000], mode: 'composite', transferFunction: flat(WHITE, 0.05) },
    ];
    return expectNoChange('two-level', { source: cube, objects }, { sampling: { distance: 1.5 } });
  });

  test('in mip where voxels are missing', () => {
    const valueAt = (_, [i, j, k]) => ((i * 7 + j * 13 + k * 29) % 61 === 0 ? 1000 : i % 9 === 0 ? NaN : 0);
    const layer = {
      source: phantom(valueAt, { ...grid, type: Float32Array }),
      transferFunction: rising(WHITE, 400, 900),
    };
    return expectNoChange('mip', layer, { sampling: { distance: 0.5 } });
  });

  test('from any side and at any step, even one that is longer than a block', async () => {
    const source = phantom(lumps, { ...grid, dimensions: [70, 41, 23], axes: spaced(0.25, 0.45, 0.8) });
    const shell = (low) => ({
      color: [[0, ...RED]],
      opacity: [
        [low, 0],
        [low + 60, 0.6],
        [low + 150, 0],
      ],
    });
    const functions = { rising: (low) => rising(WHITE, low, 900, 0.7), shell };
    const property = fc.asyncProperty(
      fc.constantFrom('composite', 'additive', 'mip'),
      fc.constantFrom('rising', 'shell'),
      real(150, 450),
      direction.filter(([x, y]) => Math.hypot(x, y) > 0.1),
      real(0.1, 3),
      (mode, shape, low, towards, step) =>
        expectNoChange(
          mode,
          { source, transferFunction: functions[shape](low) },
          { camera: from(towards.map((part) => 200 * part)), shading: SHADED, sampling: { distance: step } },
        ),
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe('a scan with rows of several words of flags', () => {
  const dimensions = [250, 80, 66];
  const grid = { dimensions, axes: spaced(0.1, 0.2, 0.2), type: Int16Array };
  const SPECKS = Array.from({ length: 12 }, (_, index) => [
    1.6 * index - 9,
    5 * Math.sin(5 * index),
    4 * Math.cos(3 * index),
  ]);
  function speckAt(position) {
    const index = Math.round((position[0] + 9) / 1.6);
    return SPECKS[index] && distance(position, SPECKS[index]) < 0.8 ? index : -1;
  }
  const source = phantom((position) => 100 * (speckAt(position) + 1), grid);
  const layer = { source, transferFunction: rising(WHITE, 20, 1200) };

  /** As while a control is dragged: too few rays, and too coarse a step, to be worth the fine map. */
  const drawDraft = (scene) =>
    withRenderer(async (renderer) => {
      const { device } = renderer;
      const prepared = await renderer.prepare(viewsOf(scene));
      const [pass] = prepared.passes;
      const rays = rayGridFor(SIZE, { imageDistance: 1, distance: 2 * pass.view.sampling.distance });
      const image = createRayImage(device, SIZE);
      const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
      const target = device.createTexture({ size: SIZE, format: 'rgba8unorm', usage });
      pass.cast(image, rays);
      const origin = { x: 0, y: 0 };
      renderer.filePresenter.present(target, [
        { view: pass.view, image, grid: rays, origin, area: { ...origin, ...SIZE } },
      ]);
      prepared.dispose();
      return { ...SIZE, data: await readTexture(device, target, SIZE.width, SIZE.height) };
    });

  test.each(['composite', 'mip'])('loses no pixel in %s', (mode) => expectNoChange(mode, layer));

  test.each([1, -1])('loses none in the coarse blocks of a moving picture, from side %d', (side) =>
    expectNoChange('composite', layer, { camera: from([40 * side, 9 * side, 5 * side], 12) }, drawDraft),
  );

  test('loses no label there either', () => {
    const labels = {
      source: labelMap((position) => speckAt(position) + 1, { dimensions: [100, 60, 50], axes: spaced(0.2) }),
    };
    const objects = [{ labels: [2, 3, 5, 7, 11], mode: 'first-hit', threshold: -1 }];
    return expectNoChange(
      'two-level',
      { source, transferFunction: greyRamp(-9, -1), labels, objects },
      {},
      drawDraft,
    );
  });

  test.each(['composite', 'mip'])('takes a fraction of the reads in %s', async (mode) => {
    const readsOf = (skipEmptySpace) =>
      whilePrepared(sceneOf(mode, layer, { camera, sampling: { distance: 0.1, skipEmptySpace } }), (pass) =>
        pass.countReads(SIZE),
      );
    expect(await readsOf(true)).toBeLessThan((await readsOf(false)) / 4);
  });
});

test('blocks reach past the last voxel, and a row of them fits its flags', () => {
  const side = fc.integer({ min: 1, max: 2048 });
  const spacing = real(0.1, 8);
  forAll([side, side, side, spacing, spacing], (width, height, depth, across, along) => {
    const dimensions = [width, height, depth];
    const { worldFromVoxel } = phantom(() => 0, { dimensions: [1, 1, 1], axes: spaced(across, 1, along) });
    const { blockSize, blockCount } = blockGridOf({ dimensions, worldFromVoxel } as never);
    dimensions.forEach((voxels, axis) => {
      expect(blockCount[axis] * blockSize[axis] - 1).toBeGreaterThan(voxels - 0.5);
      expect(blockCount[axis]).toBeLessThanOrEqual(128);
    });
  });
});
