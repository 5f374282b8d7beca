import { allocate } from '../gpu/buffers.ts';
import { filtersFloats } from '../gpu/device.ts';
import { finiteFloat } from '../gpu/type-layout.ts';
import { workDone } from '../gpu/waiting.ts';
import { type Vec3, clamp } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { censusOf } from '../volume/label-census.ts';
import { type Component, componentReader } from '../volume/profile.ts';
import { type Scan, profileFor } from '../volume/scan.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import { filtersBytesExactly } from './byte-filter.ts';
import type { Context } from './context.ts';

/** Each has a `read_` function in textures.wgsl. All keep 16-bit values exact. */
export type Storage = 'filtered' | 'bytes' | 'integers' | 'floats';

export interface VoxelTexture {
  readonly texture: GPUTexture;
  readonly storage: Storage;
  /** Physical value = texel * slope + intercept. */
  readonly slope: number;
  readonly intercept: number;
  destroy(): void;
}

/** Four bytes a voxel are a little quicker to sample. Past this many voxels, memory matters more. */
export const MOST_WIDENED_VOXELS = 2 ** 26;

/** Before its first partial write a texture is cleared: from a buffer of its own size, unless it can be drawn to. */
const MOST_VOXELS_CLEARED_BY_COPY = 2 ** 25;

/** The index of a compact label texel has one byte. */
const MOST_COMPACT_LABELS = 256;

/** Few enough to convert between two frames of the page. */
const VOXELS_PER_SLAB = 1 << 22;

/** For values of one byte and of two. */
const UNSIGNED_FORMATS = { bytes: ['r8unorm', 'rg8unorm'], integers: ['r8uint', 'r16uint'] } as const;

const MISSING = finiteFloat(-Infinity);

/** Leaves room to subtract two values in f32. */
const LARGEST_VALUE = 1e37;

type Texels = Uint8Array | Uint16Array | Float32Array;

interface Encoding {
  readonly format: GPUTextureFormat;
  readonly Texels: new (length: number) => Texels;
  readonly components?: number;
  /** Writes the texels of the voxels from `first` on. */
  fill(texels: Texels, first: number): void;
}

/** What a voxel takes on the GPU when it is stored compactly, as one component, as colour or as a label. */
export function gpuBytesPerVoxel({ volume }: Scan, use: Component | 'labels' = 0): number {
  if (use === 'labels') return censusOf(volume).labels.length <= MOST_COMPACT_LABELS ? 2 : 4;
  return Math.min(volume.frames[0].BYTES_PER_ELEMENT, 4) + (use === 'color' ? 4 : 0);
}

export function wantsCompact({ isFrugal = false }: Context, volume: Volume): boolean {
  return isFrugal || voxelCount(volume) > MOST_WIDENED_VOXELS;
}

export function voxelTexture(
  context: Context,
  scan: Scan,
  frame: number,
  component: Component,
): Promise<VoxelTexture> {
  return context.lease.get(['voxels', scan.volume, frame, component], async () => {
    const { volume } = scan;
    const voxels = volume.frames[frame];
    const { min, max, hasMissing } = profileFor(scan, component);
    const storage = await storageOf(context, volume, hasMissing);
    const ends = [min, max].map((value) => (value - volume.intercept) / volume.slope);
    const [lowest, highest] = [Math.min(...ends), Math.max(...ends)];

    // Unsigned texels start from the lowest value, and are spread out so that rounding them loses the least.
    const isUnsigned = storage === 'bytes' || storage === 'integers';
    const width = voxels.BYTES_PER_ELEMENT;
    const offset = isUnsigned ? Math.round(lowest) : 0;
    const usedBits = 32 - Math.clz32(Math.round(highest) - offset);
    const shift = isUnsigned ? 8 * width - usedBits : 0;
    const read = componentReader(volume, frame, component);
    const texture = await upload(context.device, volume.dimensions, {
      format: isUnsigned ? UNSIGNED_FORMATS[storage][width - 1] : 'r32float',
      Texels: isUnsigned ? [Uint8Array, Uint16Array][width - 1] : Float32Array,
      fill(texels, first) {
        if (volume.components === 1) texels.set(voxels.subarray(first, first + texels.length));
        else for (let index = 0; index < texels.length; index++) texels[index] = read(first + index);
        if (isUnsigned) spread(texels, offset, shift);
        else if (width > 2) replaceNonFinite(texels, lowest, highest);
      },
    });
    const slope = volume.slope / 2 ** shift;
    const intercept = volume.intercept + offset * volume.slope;
    return { texture, storage, slope, intercept, destroy: () => texture.destroy() };
  });
}

async function storageOf(context: Context, volume: Volume, hasMissing: boolean): Promise<Storage> {
  const canWiden = filtersFloats(context.device) && !hasMissing;
  if (volume.frames[0].BYTES_PER_ELEMENT > 2) return canWiden ? 'filtered' : 'floats';
  if (canWiden && !wantsCompact(context, volume)) return 'filtered';
  return (await filtersBytesExactly(context)) ? 'bytes' : 'integers';
}

/** Unsigned texels wrap around, which undoes the wrapping of negative values on the way in. */
function spread(texels: Texels, offset: number, shift: number): void {
  for (let index = 0; index < texels.length; index++) texels[index] = (texels[index] - offset) << shift;
}

function replaceNonFinite(texels: Texels, lowest: number, highest: number): void {
  for (let index = 0; index < texels.length; index++) {
    const value = texels[index];
    if (Math.abs(value) <= LARGEST_VALUE) continue;
    texels[index] = Number.isNaN(value)
      ? MISSING
      : clamp(clamp(value, lowest, highest), -LARGEST_VALUE, LARGEST_VALUE);
  }
}

/** The first three components as display colours. A detail takes its white from the scan that it is part of. */
export function colorTexture(
  { device, lease }: Context,
  scan: Scan,
  frame: number,
  whole = scan,
): Promise<GPUTexture> {
  const { volume } = scan;
  const voxels = volume.frames[frame];
  const white = voxels instanceof Uint8Array ? 255 * volume.slope + volume.intercept : whiteOf(whole);
  const [scale, black] = [volume.slope, volume.intercept].map((value) => (255 * value) / white);
  return lease.get(['colors', volume, frame, white], () => {
    return upload(device, volume.dimensions, {
      format: 'rgba8unorm',
      Texels: Uint8Array,
      components: 4,
      fill(texels, first) {
        const clamped = new Uint8ClampedArray(texels.buffer, 0, texels.length);
        const { components } = volume;
        for (let at = 0, from = first * components; at < texels.length; at += 4, from += components) {
          for (let primary = 0; primary < 3; primary++)
            clamped[at + primary] = voxels[from + primary] * scale + black;
        }
      },
    });
  });
}

/** Colours in 0..1 are taken as they are; any other scale is stretched to the brightest. */
function whiteOf({ profiles }: Scan): number {
  return Math.max(1, ...profiles.slice(0, 3).map(({ max }) => max));
}

/** A 3D texture with what `write` puts into it. It is destroyed if that fails. */
export async function filledTexture(
  device: GPUDevice,
  size: Vec3,
  format: GPUTextureFormat,
  write: (texture: GPUTexture) => Promise<void>,
): Promise<GPUTexture> {
  const limit = device.limits.maxTextureDimension3D;
  if (Math.max(...size) > limit) {
    throw new InputError(
      `The volume is ${size.join(' × ')} voxels, but this graphics card takes at most ${limit} along a side.`,
    );
  }
  const clearing =
    voxelCount({ dimensions: size }) > MOST_VOXELS_CLEARED_BY_COPY ? GPUTextureUsage.RENDER_ATTACHMENT : 0;
  const usage = GPUTextureUsage.COPY_DST | GPUTextureUsage.TEXTURE_BINDING | clearing;
  const texture = await allocate(device, `a volume of ${size.join(' × ')} voxels`, () =>
    device.createTexture({ size: [...size], dimension: '3d', format, usage }),
  );
  try {
    await write(texture);
    return texture;
  } catch (error) {
    texture.destroy();
    throw error;
  }
}

/** Converts and sends a slab at a time, so that the page stays live and no second copy is ever held. */
function upload(device: GPUDevice, size: Vec3, encoding: Encoding): Promise<GPUTexture> {
  const { format, Texels, components = 1 } = encoding;
  const [width, height, depth] = size;
  const slabDepth = Math.min(depth, Math.ceil(VOXELS_PER_SLAB / (width * height)));
  return filledTexture(device, size, format, async (texture) => {
    const slab = new Texels(width * height * slabDepth * components);
    const layout = { bytesPerRow: width * components * slab.BYTES_PER_ELEMENT, rowsPerImage: height };
    for (let z = 0; z < depth; z += slabDepth) {
      const slices = Math.min(slabDepth, depth - z);
      const texels = slab.subarray(0, width * height * slices * components);
      encoding.fill(texels, z * width * height);
      device.queue.writeTexture({ texture, origin: [0, 0, z] }, texels, layout, [width, height, slices]);
      await workDone(device);
    }
  });
}
