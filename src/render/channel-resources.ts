import type { Channel } from '../scene/channels.ts';
import { type BlockGrid, blockGridOf } from './skipping/block-grid.ts';
import type { Context } from './context.ts';
import { labelTexture } from './label-texture.ts';
import { type VoxelTexture, colorTexture, voxelTexture } from './voxel-texture.ts';

/** A channel with its textures, which all views of the same data share. */
export interface ChannelResources {
  readonly channel: Channel;
  readonly voxels: VoxelTexture;
  readonly colors?: GPUTexture;
  readonly labels?: GPUTexture;
  readonly grid: BlockGrid;
  readonly detail?: ChannelResources;
}

export async function channelResources(
  context: Context,
  channel: Channel,
  coarse = channel,
): Promise<ChannelResources> {
  const { scan, frame, component, labelScan } = channel;
  return {
    channel,
    voxels: await voxelTexture(context, scan, frame, component),
    colors: component === 'color' ? await colorTexture(context, scan, frame, coarse.scan) : undefined,
    labels: labelScan && (await labelTexture(context, labelScan, labelScan === scan ? frame : 0)),
    grid: blockGridOf(scan.volume),
    detail: channel.detail && (await channelResources(context, channel.detail, channel)),
  };
}
