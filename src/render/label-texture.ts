import common from '../../shaders/common.wgsl';
import margins from '../../shaders/labels/margins.wgsl';
import texel from '../../shaders/labels/texel.wgsl';
import { bufferWith } from '../gpu/buffers.ts';
import { bindGroup, dispatch } from '../gpu/pipelines.ts';
import { censusOf, labelOf } from '../volume/label-census.ts';
import type { Scan } from '../volume/scan.ts';
import type { Volume } from '../volume/volume.ts';
import type { Context } from './context.ts';
import { createVolumeTexture, upload } from './voxel-texture.ts';

const VOXELS_PER_DISPATCH = 1 << 21;

/** The label map as the texels of shaders/labels/texel.wgsl, which number the labels as their census does. */
export function labelTexture({ device, pipelines, lease }: Context, scan: Scan): Promise<GPUTexture> {
  return lease.get(['labels', scan], async () => {
    const { volume } = scan;
    const [width, height, depth] = volume.dimensions;
    const pipeline = await pipelines.get([common, texel, margins]);
    const indices = await uploadIndices(device, volume);
    const firstSlice = bufferWith(device, GPUBufferUsage.UNIFORM, new ArrayBuffer(4));
    try {
      const texels = await createVolumeTexture(
        device,
        volume.dimensions,
        'r32float',
        GPUTextureUsage.STORAGE_BINDING,
      );
      const group = bindGroup(device, pipeline.getBindGroupLayout(0), [
        firstSlice,
        indices,
        texels,
        device.createSampler(),
      ]);
      const slices = Math.ceil(VOXELS_PER_DISPATCH / (width * height));
      for (let z = 0; z < depth; z += slices) {
        device.queue.writeBuffer(firstSlice, 0, Uint32Array.of(z));
        dispatch(device, pipeline, [group], [width, height, Math.min(slices, depth - z)]);
      }
      return texels;
    } finally {
      indices.destroy();
      firstSlice.destroy();
    }
  });
}

function uploadIndices(device: GPUDevice, volume: Volume): Promise<GPUTexture> {
  const { indexOf } = censusOf(volume);
  const [voxels] = volume.frames;
  return upload(device, volume.dimensions, {
    // The two bytes of each index, as a format that can be sampled.
    format: 'rg8unorm',
    Texels: Uint16Array,
    fill(texels, first) {
      let stored = NaN;
      let index = 0;
      for (let place = 0; place < texels.length; place++) {
        if (voxels[first + place] !== stored) {
          stored = voxels[first + place];
          index = indexOf.get(labelOf(volume, stored)) ?? 0;
        }
        texels[place] = index;
      }
    },
  });
}
