import byteVoxels from '../../../shaders/blocks/byte-voxels.wgsl';
import labelsCode from '../../../shaders/blocks/labels.wgsl';
import loadedVoxels from '../../../shaders/blocks/loaded-voxels.wgsl';
import rangesCode from '../../../shaders/blocks/ranges.wgsl';
import sampledVoxels from '../../../shaders/blocks/sampled-voxels.wgsl';
import texel from '../../../shaders/labels/texel.wgsl';
import { storageBuffer } from '../../gpu/buffers.ts';
import { invert, multiply } from '../../volume/geometry.ts';
import { voxelSide } from '../../volume/scan.ts';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import type { Storage } from '../voxel-texture.ts';
import { READ_TEXELS, blockPass, blockTexture, writtenTexels } from './block-grid.ts';

// What each block holds, whatever the transfer function. Fewer rays would not make it cheaper to find, so
// both functions wait for the GPU: it must not count towards a frame's time.

const VOXEL_READERS: Readonly<Record<Storage, readonly string[]>> = {
  filtered: [sampledVoxels],
  bytes: [byteVoxels],
  integers: ['alias Texel = u32;', loadedVoxels],
  floats: ['alias Texel = f32;', loadedVoxels],
};

/** The min-max volume. */
export function rangesOf(context: Context, { voxels, grid }: ChannelResources): Promise<GPUTexture> {
  const { device, lease } = context;
  const { storage, texture, slope, intercept } = voxels;
  return lease.get(['ranges', voxels], async () => {
    const measure = await blockPass(context, {
      code: [rangesCode, ...VOXEL_READERS[storage]],
      layout: [
        writtenTexels('rg32float'),
        storage === 'integers' ? { texture: { sampleType: 'uint', viewDimension: '3d' } } : READ_TEXELS,
      ],
      readsPerVoxel: 1,
    });
    const ranges = blockTexture(device, grid.blockCount, 'rg32float');
    measure(grid, { slope, intercept }, ranges, texture);
    await device.queue.onSubmittedWorkDone();
    return ranges;
  });
}

/** A list of up to four labels for each block. */
export async function blockLabelsOf(
  context: Context,
  { channel: { scan, labelScan }, labels, grid }: ChannelResources,
): Promise<GPUBuffer | undefined> {
  const { device, lease } = context;
  if (!labels || !labelScan) return undefined;
  return lease.get(['block labels', scan.volume, labels], async () => {
    const list = await blockPass(context, {
      code: [texel, labelsCode],
      layout: [READ_TEXELS, { buffer: { type: 'storage' } }],
      readsPerVoxel: Math.max((voxelSide(scan.volume) / voxelSide(labelScan.volume)) ** 3, 1),
    });
    const lists = storageBuffer(device, 16 * grid.total);
    const labelFromVoxel = multiply(invert(labelScan.volume.worldFromVoxel), scan.volume.worldFromVoxel);
    list(grid, { labelFromVoxel }, labels, lists);
    await device.queue.onSubmittedWorkDone();
    return lists;
  });
}
