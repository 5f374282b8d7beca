import byteVoxels from '../../../shaders/blocks/byte-voxels.wgsl';
import labelsCode from '../../../shaders/blocks/labels.wgsl';
import loadedVoxels from '../../../shaders/blocks/loaded-voxels.wgsl';
import mergeCode from '../../../shaders/blocks/merge.wgsl';
import rangesCode from '../../../shaders/blocks/ranges.wgsl';
import sampledVoxels from '../../../shaders/blocks/sampled-voxels.wgsl';
import texel from '../../../shaders/labels/texel.wgsl';
import { storageBuffer } from '../../gpu/buffers.ts';
import { invert, multiply } from '../../volume/geometry.ts';
import { voxelSide } from '../../volume/scan.ts';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import type { Storage } from '../voxel-texture.ts';
import {
  type BlockGrid,
  READ_BUFFER,
  READ_TEXELS,
  WRITTEN_BUFFER,
  blockPass,
  blockTexture,
  coarsened,
  finish,
  writtenTexels,
} from './block-grid.ts';

// What each block holds, whatever the transfer function.

export interface Contents {
  readonly grid: BlockGrid;
  /** The min-max volume. */
  readonly ranges: GPUTexture;
  /** A list of up to four labels for each block. */
  readonly blockLabels?: GPUBuffer;
}

const BYTES_PER_LIST = 16;

const VOXEL_READERS: Readonly<Record<Storage, readonly string[]>> = {
  filtered: [sampledVoxels],
  bytes: [byteVoxels],
  integers: ['alias Texel = u32;', loadedVoxels],
  floats: ['alias Texel = f32;', loadedVoxels],
};

export async function contentsOf(context: Context, level: ChannelResources): Promise<Contents> {
  return {
    grid: level.grid,
    ranges: await rangesOf(context, level),
    blockLabels: await blockLabelsOf(context, level),
  };
}

/** The same in about so many blocks, if that is far fewer. */
export async function mergedContents(context: Context, fine: Contents, blocks: number): Promise<Contents> {
  const { device, lease } = context;
  const side = Math.round(Math.cbrt(fine.grid.total / blocks));
  if (side <= 1) return fine;
  return lease.get(['merged blocks', side, fine.ranges, fine.blockLabels], async () => {
    const merge = await blockPass(context, {
      code: [mergeCode],
      constants: { LABELLED: fine.blockLabels !== undefined },
      layout: [READ_TEXELS, READ_BUFFER, writtenTexels('rg32float'), WRITTEN_BUFFER],
    });
    const grid = coarsened(fine.grid, side);
    const ranges = blockTexture(device, grid.blockCount, 'rg32float');
    // Without labels these two are never read, but something must be bound.
    const [standIn, lists] = [1, fine.blockLabels ? grid.total : 1].map((count) =>
      storageBuffer(device, BYTES_PER_LIST * count),
    );
    await finish(
      device,
      merge(grid, { reach: side }, fine.ranges, fine.blockLabels ?? standIn, ranges, lists),
    );
    standIn.destroy();
    const destroy = (): void => [ranges, lists].forEach((resource) => resource.destroy());
    return { grid, ranges, blockLabels: fine.blockLabels && lists, destroy };
  });
}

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
    await finish(device, measure(grid, { slope, intercept }, ranges, texture));
    return ranges;
  });
}

async function blockLabelsOf(
  context: Context,
  { channel: { scan, labelScan }, labels, grid }: ChannelResources,
): Promise<GPUBuffer | undefined> {
  const { device, lease } = context;
  if (!labels || !labelScan) return undefined;
  return lease.get(['block labels', scan.volume, labels], async () => {
    const list = await blockPass(context, {
      code: [texel, labelsCode],
      layout: [READ_TEXELS, WRITTEN_BUFFER],
      readsPerVoxel: Math.max((voxelSide(scan.volume) / voxelSide(labelScan.volume)) ** 3, 1),
    });
    const lists = storageBuffer(device, BYTES_PER_LIST * grid.total);
    const labelFromVoxel = multiply(invert(labelScan.volume.worldFromVoxel), scan.volume.worldFromVoxel);
    await finish(device, list(grid, { labelFromVoxel }, labels, lists));
    return lists;
  });
}
