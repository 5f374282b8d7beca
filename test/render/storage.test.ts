import { afterEach, describe, expect, test, vi } from 'vitest';
import { readBuffer } from '../../src/gpu/buffers.ts';
import { Pipelines, bindGroup, dispatch } from '../../src/gpu/pipelines.ts';
import { ResourceCache } from '../../src/gpu/resource-cache.ts';
import * as byteFilter from '../../src/render/byte-filter.ts';
import { labelTexture } from '../../src/render/label-texture.ts';
import * as textures from '../../src/render/voxel-texture.ts';
import { labelMap, phantom, scanOf } from '../support/phantoms.ts';
import { SIZE, draw, withRenderer } from './support/draw.ts';
import { centreOf, expectColor, expectDetail, expectPicture } from './support/pictures.ts';
import { GRIDS, RED, UNSHADED, flat, lumps, lumpsScene, objectIn, sceneOf } from './support/scenes.ts';

afterEach(() => void vi.restoreAllMocks());

/** Lends a context of its own, whose resources are freed afterwards. */
const withContext = (isFrugal, work, kind?) =>
  withRenderer(async ({ device }) => {
    const lease = new ResourceCache().lease();
    return work({ device, pipelines: new Pipelines(device), lease, isFrugal }).finally(() => lease.release());
  }, kind);

describe('8 and 16-bit voxels, kept narrow', () => {
  const TYPES = [
    [Uint8Array, 4, 0],
    [Int16Array, 0.02, 600],
  ] as const;
  const stored = (type, slope, intercept) =>
    phantom((position) => Math.round((lumps(position) - intercept) / slope), {
      ...GRIDS.oblique,
      type,
      slope,
      intercept,
    });

  test.for(['the sampler, if it can', 'the shader'])('look as floats do, filtered by %s', async (filter) => {
    if (filter === 'the shader') vi.spyOn(byteFilter, 'filtersBytesExactly').mockResolvedValue(false);
    for (const [type, slope, intercept] of TYPES) {
      const scene = lumpsScene('mip', { source: stored(type, slope, intercept) });
      const widened = await draw(scene);
      expectDetail(widened);
      expectPicture(await draw(scene, SIZE, 'minimal'), widened, { most: 2, mean: 0.3 }, type.name);
    }
  });

  test('reach a threshold that is exactly their value', async () => {
    const source = phantom(([x]) => (x < 6 ? 12345 : -32768), { type: Int16Array });
    const scene = sceneOf('first-hit', { source, threshold: 12345, transferFunction: flat(RED) });
    expectColor(centreOf(await draw(scene, SIZE, 'minimal')), RED);
  });

  test('take the bytes that are promised, when memory is tight', async () => {
    for (const [type, slope, intercept] of TYPES) {
      const scan = scanOf(stored(type, slope, intercept));
      const formatIn = async (context) => (await textures.voxelTexture(context, scan, 0, 0)).texture.format;
      expect(await withContext(false, formatIn, 'full')).toBe('r32float');
      expect(await withContext(true, formatIn)).toMatch(
        [/^r8/, /^(rg8|r16)/][textures.gpuBytesPerVoxel(scan) - 1],
      );
    }
  });

  test('are not filtered by a sampler that loses the fractions', async () => {
    const verdict = await withContext(true, (context) => {
      // The verdict is kept for each device, so this is a stand-in, and all its samplers take the nearest texel.
      const device = new Proxy(context.device, {
        get: (real, name) =>
          name === 'createSampler' ? () => real.createSampler() : (real[name].bind?.(real) ?? real[name]),
      });
      return byteFilter.filtersBytesExactly({ ...context, device });
    });
    expect(verdict).toBe(false);
  });
});

describe('a label map', () => {
  test('of two bytes a voxel looks as one of four does', async () => {
    const labelAt = ([x, y, z]) => (Math.hypot(x - 1, y, z) < 4 ? 900 : x + z < -3 ? 2 : 0);
    const scene = () =>
      lumpsScene(
        'two-level',
        {
          labels: { source: labelMap(labelAt, { dimensions: [17, 15, 16] }) },
          objects: [objectIn('mip', { labels: [900] }), objectIn('mip', { labels: [2], opacity: 0.5 })],
        },
        { shading: UNSHADED },
      );
    const wide = await draw(scene());
    expectDetail(wide);
    const isCompact = vi.spyOn(textures, 'wantsCompact').mockReturnValue(true);
    expectPicture(await draw(scene()), wide, { most: 6, mean: 0.3, outliers: 0.005 });
    expect(isCompact).toHaveBeenCalled();
  });

  test('is compact only up to 256 labels', async () => {
    for (const [count, format] of [
      [256, 'rg8unorm'],
      [257, 'r32float'],
    ] as const) {
      const scan = scanOf(labelMap((_, [i]) => i, { dimensions: [count, 1, 1] }));
      expect(await withContext(true, async (context) => (await labelTexture(context, scan)).format)).toBe(
        format,
      );
    }
  });

  test('has the same margins across the seams of its slabs', async () => {
    // Two slices make a slab, and the labels change every third slice.
    const dimensions = [1024, 1024, 7];
    const frame = new Uint8Array(2 ** 20 * 7).fill(5, 0, 2 ** 20 * 3).fill(9, 2 ** 20 * 6);
    // Only a corner has labels, which spares the rest the work of a margin.
    for (let row = 0; row < 1024 * 7; row++)
      frame.fill(0, row * 1024 + (row % 1024 < 16 ? 16 : 0), (row + 1) * 1024);
    const scan = scanOf({ ...labelMap(() => 0, { dimensions: [1, 1, 1] }), dimensions, frames: [frame] });
    const texels = await withContext(false, async (context) =>
      firstColumnOf(context, await labelTexture(context, scan)),
    );
    // Sixteenths of the kernel 1 4 6 4 1 that agree, with the end slices repeated.
    const shares = [16, 15, 11, 11, 14, 11, 11];
    const indices = [1, 1, 1, 0, 0, 0, 2];
    expect(texels.map(Math.abs)).toEqual(indices.map((index, k) => index + shares[k] / 16 - 0.5));
  });
});

async function firstColumnOf({ device, pipelines }, texture) {
  const pipeline = await pipelines.get([
    `@group(0) @binding(0) var texels: texture_3d<f32>;
     @group(0) @binding(1) var<storage, read_write> column: array<f32>;
     @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
       column[id.z] = textureLoad(texels, id, 0).r;
     }`,
  ]);
  const depth = texture.depthOrArrayLayers;
  const column = device.createBuffer({
    size: 4 * depth,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
  });
  dispatch(
    device,
    pipeline,
    [bindGroup(device, pipeline.getBindGroupLayout(0), [texture, column])],
    [1, 1, depth],
  );
  return [...new Float32Array(await readBuffer(device, column).finally(() => column.destroy()))];
}
