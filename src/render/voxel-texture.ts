import { allocate } from '../gpu/buffers.ts';
import { filtersFloats } from '../gpu/device.ts';
import { finiteFloat } from '../gpu/type-layout.ts';
import { type Vec3, clamp } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { type Component, componentReader } from '../volume/profile.ts';
import { type Scan, profileFor } from '../volume/scan.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import type { Context } from './context.ts';

/** Each has a `read_` function in textures.wgsl. All keep 16-bit values exact. */
export type Storage = 'filtered' | 'integers' | 'floats';

export interface VoxelTexture {
  readonly texture: GPUTexture;
  readonly storage: Storage;
  /** Physical value = texel * slope + intercept. */
  readonly slope: number;
  readonly intercept: number;
  destroy(): void;
}

/** Hardware filtering needs four bytes a voxel. Past this many voxels, memory matters more than speed. */
const MOST_WIDENED_VOXELS = 2 ** 27;

/** Few enough to convert between two frames of the page. */
const VOXELS_PER_SLAB = 1 << 22;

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

export function voxelTexture(
  context: Context,
  scan: Scan,
  frame: number,
  component: Component,
): Promise<VoxelTexture> {
  return context.lease.get(['voxels', scan, frame, component], async () => {
    const { volume } = scan;
    const voxels = volume.frames[frame];
    const { min, max, hasMissing } = profileFor(scan, component);
    const isNarrow = voxels.BYTES_PER_ELEMENT <= 2;
    const canFilter = filtersFloats(context.device) && !hasMissing;
    const isCompact = isNarrow && (!canFilter || voxelCount(volume) > MOST_WIDENED_VOXELS);
    const storage = isCompact ? 'integers' : canFilter ? 'filtered' : 'floats';

    const isSigned = voxels instanceof Int8Array || voxels instanceof Int16Array;
    const offset = isCompact && isSigned ? 2 ** (8 * voxels.BYTES_PER_ELEMENT - 1) : 0;
    const ends = [min, max].map((value) => (value - volume.intercept) / volume.slope);
    const [lowest, highest] = [Math.min(...ends), Math.max(...ends)];
    const read = componentReader(volume, frame, component);
    const texture = await upload(context.device, volume.dimensions, {
      ...(!isCompact
        ? { format: 'r32float', Texels: Float32Array }
        : voxels.BYTES_PER_ELEMENT === 1
          ? { format: 'r8uint', Texels: Uint8Array }
          : { format: 'r16uint', Texels: Uint16Array }),
      fill(texels, first) {
        if (volume.components === 1) texels.set(voxels.subarray(first, first + texels.length));
        else for (let index = 0; index < texels.length; index++) texels[index] = read(first + index);
        // Unsigned texels wrap around, which undoes the wrapping of negative values on the way in.
        if (offset > 0) for (let index = 0; index < texels.length; index++) texels[index] += offset;
        if (!isNarrow) replaceNonFinite(texels, lowest, highest);
      },
    });
    const intercept = volume.intercept - offset * volume.slope;
    return { texture, storage, slope: volume.slope, intercept, destroy: () => texture.destroy() };
  });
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

/** The first three components as display colours. */
export function colorTexture({ device, lease }: Context, scan: Scan, frame: number): Promise<GPUTexture> {
  return lease.get(['colors', scan, frame], () => {
    const { volume } = scan;
    const voxels = volume.frames[frame];
    const white = voxels instanceof Uint8Array ? 255 * volume.slope + volume.intercept : whiteOf(scan);
    return upload(device, volume.dimensions, {
      format: 'rgba8unorm',
      Texels: Uint8Array,
      components: 4,
      fill(texels, first) {
        const clamped = new Uint8ClampedArray(texels.buffer, 0, texels.length);
        for (let index = 0; index < texels.length; index++) {
          const stored = voxels[(first + (index >> 2)) * volume.components + Math.min(index & 3, 2)];
          clamped[index] = (255 * (stored * volume.slope + volume.intercept)) / white;
        }
      },
    });
  });
}

/** Colours in 0..1 are taken as they are; any other scale is stretched to the brightest. */
function whiteOf({ profiles }: Scan): number {
  return Math.max(1, ...profiles.slice(0, 3).map(({ max }) => max));
}

export async function createVolumeTexture(
  device: GPUDevice,
  size: Volume['dimensions'],
  format: GPUTextureFormat,
  usage: number,
): Promise<GPUTexture> {
  const limit = device.limits.maxTextureDimension3D;
  if (Math.max(...size) > limit) {
    throw new InputError(
      `The volume is ${size.join(' × ')} voxels, but this graphics card takes at most ${limit} along a side.`,
    );
  }
  return allocate(device, `a volume of ${size.join(' × ')} voxels`, () =>
    device.createTexture({
      size: [...size],
      dimension: '3d',
      format,
      usage: usage | GPUTextureUsage.TEXTURE_BINDING,
    }),
  );
}

/** Converts and sends a slab at a time, so that the page stays live and no second copy is ever held. */
export async function upload(device: GPUDevice, size: Vec3, encoding: Encoding): Promise<GPUTexture> {
  const { format, Texels, components = 1 } = encoding;
  const texture = await createVolumeTexture(device, size, format, GPUTextureUsage.COPY_DST);
  const [width, height, depth] = size;
  const slabDepth = Math.min(depth, Math.ceil(VOXELS_PER_SLAB / (width * height)));
  const slab = new Texels(width * height * slabDepth * components);
  const layout = { bytesPerRow: width * components * slab.BYTES_PER_ELEMENT, rowsPerImage: height };
  for (let z = 0; z < depth; z += slabDepth) {
    const slices = Math.min(slabDepth, depth - z);
    const texels = slab.subarray(0, width * height * slices * components);
    encoding.fill(texels, z * width * height);
    device.queue.writeTexture({ texture, origin: [0, 0, z] }, texels, layout, [width, height, slices]);
    await device.queue.onSubmittedWorkDone();
  }
  return texture;
}
