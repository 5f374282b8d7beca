import type { ReadOptions } from '../../formats/reader.ts';
import { type Component, componentReader } from '../../volume/profile.ts';
import type { Volume, Voxels } from '../../volume/volume.ts';
import type { Field, SliceReader } from '../surface.ts';

/** A worker is sent about this many voxels at a time, and so never holds the volume. */
const SLAB_VOXELS = 1 << 21;

export function fieldOf({ dimensions, worldFromVoxel, slope, intercept }: Volume): Field {
  return { dimensions, worldFromVoxel, slope, intercept };
}

/** What it gives may be a view of the volume's own voxels. */
export function slicesOf(
  volume: Volume,
  frame: number,
  component: Component,
): (from: number, to: number) => Voxels {
  const voxels = volume.frames[frame];
  const area = volume.dimensions[0] * volume.dimensions[1];
  const read = componentReader(volume, frame, component);
  return (from, to) => {
    const slab = voxels.subarray(from * area, to * area);
    return volume.components === 1 ? slab : slab.map((_, voxel) => read(from * area + voxel));
  };
}

export async function forEachSlice(
  { dimensions: [width, height] }: Field,
  read: SliceReader,
  [from, to]: readonly [number, number],
  { signal, onProgress }: Pick<ReadOptions, 'signal'> & { readonly onProgress: (fraction: number) => void },
  visit: (slice: Voxels, k: number) => void,
): Promise<void> {
  const area = width * height;
  const thickness = Math.ceil(SLAB_VOXELS / area);
  for (let first = from; first < to; first += thickness) {
    onProgress((first - from) / (to - from));
    signal?.throwIfAborted();
    const slab = await read(first, Math.min(first + thickness, to));
    for (let at = 0; at < slab.length; at += area) visit(slab.subarray(at, at + area), first + at / area);
  }
}
