import common from '../../shaders/common.wgsl';
import margins from '../../shaders/labels/margins.wgsl';
import texel from '../../shaders/labels/texel.wgsl';
import { bufferWith } from '../gpu/buffers.ts';
import { bindGroup, dispatch } from '../gpu/pipelines.ts';
import { workDone } from '../gpu/waiting.ts';
import { censusOf, labelOf } from '../volume/label-census.ts';
import type { Scan } from '../volume/scan.ts';
import type { Volume } from '../volume/volume.ts';
import type { Context } from './context.ts';
import { filledTexture, gpuBytesPerVoxel, wantsCompact } from './voxel-texture.ts';

const VOXELS_PER_DISPATCH = 1 << 21;
/** How many slices to either side a margin looks. */
const REACH = 2;
const ROW_ALIGNMENT = 256;

/** The label map as the texels of shaders/labels/texel.wgsl, which number the labels as their census does. */
export function labelTexture(context: Context, scan: Scan, frame = 0): Promise<GPUTexture> {
  const { volume } = scan;
  return context.lease.get(['labels', volume, frame], () => {
    const texelBytes = wantsCompact(context, volume) ? gpuBytesPerVoxel(scan, 'labels') : 4;
    return filledTexture(
      context.device,
      volume.dimensions,
      texelBytes === 2 ? 'rg8unorm' : 'r32float',
      (texture) => writeTexels(context, volume, frame, texture, texelBytes),
    );
  });
}

/** A slab at a time. The indices around it pass through a ring of slices, so they are never all on the GPU. */
async function writeTexels(
  { device, pipelines }: Context,
  volume: Volume,
  frame: number,
  texture: GPUTexture,
  texelBytes: number,
): Promise<void> {
  const [width, height, depth] = volume.dimensions;
  const indicesOf = sliceIndexer(volume, frame);
  const pipeline = await pipelines.get([common, texel, margins], { COMPACT: texelBytes === 2 });
  const slabDepth = Math.min(depth, Math.ceil(VOXELS_PER_DISPATCH / (width * height)));
  const ringDepth = Math.min(depth, slabDepth + 2 * REACH);
  const bytesPerRow = Math.ceil((width * texelBytes) / ROW_ALIGNMENT) * ROW_ALIGNMENT;

  const ring = device.createTexture({
    size: [width, height, ringDepth],
    dimension: '3d',
    // The two bytes of each index, as a format that can be sampled.
    format: 'rg8unorm',
    usage: GPUTextureUsage.COPY_DST | GPUTextureUsage.TEXTURE_BINDING,
  });
  const slab = bufferWith(device, GPUBufferUsage.UNIFORM, new ArrayBuffer(12));
  const buffer = device.createBuffer({
    size: bytesPerRow * height * slabDepth,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
  });
  try {
    const sampler = device.createSampler({ addressModeW: 'repeat' });
    const group = bindGroup(device, pipeline.getBindGroupLayout(0), [slab, ring, buffer, sampler]);
    for (let z = 0, sent = 0; z < depth; z += slabDepth) {
      const slices = Math.min(slabDepth, depth - z);
      for (; sent < Math.min(z + slices + REACH, depth); sent++) {
        const place = { texture: ring, origin: [0, 0, sent % ringDepth] };
        device.queue.writeTexture(place, indicesOf(sent), { bytesPerRow: 2 * width }, [width, height]);
      }
      device.queue.writeBuffer(slab, 0, Uint32Array.of(z, depth - 1, bytesPerRow / 4));
      dispatch(device, pipeline, [group], [Math.ceil((width * texelBytes) / 4), height, slices]);
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToTexture(
        { buffer, bytesPerRow, rowsPerImage: height },
        { texture, origin: [0, 0, z] },
        [width, height, slices],
      );
      device.queue.submit([encoder.finish()]);
      await workDone(device);
    }
  } finally {
    for (const resource of [ring, slab, buffer]) resource.destroy();
  }
}

/** Gives the census's index of each voxel of a slice, always in the same array. */
function sliceIndexer(volume: Volume, frame: number): (slice: number) => Uint16Array {
  const { indexOf } = censusOf(volume);
  const voxels = volume.frames[frame];
  const indices = new Uint16Array(volume.dimensions[0] * volume.dimensions[1]);
  return (slice) => {
    let stored = NaN;
    let index = 0;
    for (let place = 0, from = slice * indices.length; place < indices.length; place++, from++) {
      if (voxels[from] !== stored) {
        stored = voxels[from];
        index = indexOf.get(labelOf(volume, stored)) ?? 0;
      }
      indices[place] = index;
    }
    return indices;
  };
}
