import byteVoxels from '../../shaders/blocks/byte-voxels.wgsl';
import clearance from '../../shaders/blocks/clearance.wgsl';
import flags from '../../shaders/blocks/flags.wgsl';
import labelsCode from '../../shaders/blocks/labels.wgsl';
import loadedVoxels from '../../shaders/blocks/loaded-voxels.wgsl';
import rangesCode from '../../shaders/blocks/ranges.wgsl';
import sampledVoxels from '../../shaders/blocks/sampled-voxels.wgsl';
import texel from '../../shaders/labels/texel.wgsl';
import { storageBuffer } from '../gpu/buffers.ts';
import { type Affine, cornersOf, invert, length, multiply } from '../volume/geometry.ts';
import { type Scan, voxelSide } from '../volume/scan.ts';
import { type ForEachBlock, blockPass } from './block-grid.ts';
import type { ChannelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { sizeOf } from './layouts.ts';
import type { ObjectTables } from './object-tables.ts';

/** Where a channel's blocks begin in the skip map. */
export function firstBlockOf(channels: readonly ChannelResources[], index: number): number {
  return channels.slice(0, index).reduce((sum, { grid }) => sum + grid.total, 0);
}

export interface SkipMap {
  /** The Block of layouts.wgsl for every block of every channel. */
  readonly blocks: GPUBuffer;
  /** Turns the flags into distances if so many rays would repay that. The few of a coarse frame do without. */
  readyFor(rays: number): void;
  destroy(): void;
}

/** Finding the distances costs about as much as leaping saves this many rays, for each block. */
const RAYS_PER_BLOCK = 0.5;

/** Rebuilt only when what is empty changes. */
export async function skipMap(
  context: Context,
  channels: readonly ChannelResources[],
  tables: ObjectTables,
): Promise<SkipMap> {
  const inputs: { ranges: GPUBuffer; blockLabels?: GPUBuffer }[] = [];
  for (const resources of channels) {
    inputs.push({
      ranges: await rangesOf(context, resources),
      blockLabels: await blockLabelsOf(context, resources),
    });
  }
  const key = inputs.flatMap(({ ranges, blockLabels }) => [ranges, blockLabels]);
  return context.lease.get(['skip map', tables.emptiness, ...key], async () => {
    const total = firstBlockOf(channels, channels.length);
    const newBlocks = (): GPUBuffer => storageBuffer(context.device, sizeOf('Block') * total);
    const blocks = newBlocks();
    const unmeasured: ForEachBlock[][] = [];
    const { objects, gaps, bands, labels } = tables.buffers;
    for (const [index, { grid, channel }] of channels.entries()) {
      const { ranges, blockLabels } = inputs[index];
      const uniforms = {
        firstBlock: firstBlockOf(channels, index),
        firstLabel: tables.starts[index].firstLabel,
        gradientBound: gradientBound(channel.scan.volume.worldFromVoxel),
      };
      const LABELLED = blockLabels !== undefined;
      const flag = await blockPass(context, grid, {
        code: [flags],
        constants: { LABELLED, BY_GRADIENT: tables.skipsByGradient },
        uniforms,
      });
      // Without labels the second buffer is never read, but something must be bound.
      flag(ranges, blockLabels ?? gaps, objects, gaps, bands, labels, blocks);
      const along = (AXIS: number): Promise<ForEachBlock> =>
        blockPass(context, grid, { code: [clearance], constants: { AXIS, LABELLED }, uniforms });
      unmeasured.push(await Promise.all([0, 1, 2].map(along)));
    }
    return {
      blocks,
      readyFor(rays: number) {
        if (unmeasured.length === 0 || rays < RAYS_PER_BLOCK * total) return;
        const scratch = [newBlocks(), newBlocks()];
        const stages = [blocks, ...scratch, blocks];
        for (const passes of unmeasured.splice(0))
          passes.forEach((pass, axis) => pass(stages[axis], stages[axis + 1]));
        for (const buffer of scratch) buffer.destroy();
      },
      destroy: () => blocks.destroy(),
    };
  });
}

/** The min-max volume. */
function rangesOf(context: Context, { voxels, grid }: ChannelResources): Promise<GPUBuffer> {
  return context.lease.get(['ranges', voxels], async () => {
    const ranges = storageBuffer(context.device, 8 * grid.total);
    const isSampled = voxels.storage === 'filtered' || voxels.storage === 'bytes';
    const measure = await blockPass(context, grid, {
      code: [
        rangesCode,
        ...(isSampled
          ? [voxels.storage === 'bytes' ? byteVoxels : sampledVoxels]
          : [`alias Texel = ${voxels.storage === 'integers' ? 'u32' : 'f32'};`, loadedVoxels]),
      ],
      uniforms: { slope: voxels.slope, intercept: voxels.intercept },
      readsPerVoxel: 1,
    });
    measure(ranges, voxels.texture, ...(isSampled ? [context.device.createSampler()] : []));
    // Fewer rays would not make this cheaper, so it must not count towards a frame's time.
    await context.device.queue.onSubmittedWorkDone();
    return ranges;
  });
}

async function blockLabelsOf(
  context: Context,
  { channel, labels, grid }: ChannelResources,
): Promise<GPUBuffer | undefined> {
  const { scan, labelScan } = channel;
  if (!labels || !labelScan) return undefined;
  return context.lease.get(['block labels', scan.volume, labels], async () => {
    const lists = storageBuffer(context.device, 16 * grid.total);
    const list = await blockPass(context, grid, {
      code: [texel, labelsCode],
      uniforms: { labelFromVoxel: voxelsFromVoxels(labelScan, scan) },
      readsPerVoxel: Math.max((voxelSide(scan.volume) / voxelSide(labelScan.volume)) ** 3, 1),
    });
    list(labels, lists);
    await context.device.queue.onSubmittedWorkDone();
    return lists;
  });
}

function voxelsFromVoxels(to: Scan, from: Scan): Affine {
  return multiply(invert(to.volume.worldFromVoxel), from.volume.worldFromVoxel);
}

/** The longest world gradient whose component along each voxel axis is at most one per voxel. */
function gradientBound(worldFromVoxel: Affine): number {
  const m = invert(worldFromVoxel);
  const gradients = cornersOf({ min: [-1, -1, -1], max: [1, 1, 1] }).map(([i, j, k]) =>
    length([m[0] * i + m[1] * j + m[2] * k, m[4] * i + m[5] * j + m[6] * k, m[8] * i + m[9] * j + m[10] * k]),
  );
  return Math.max(...gradients);
}
