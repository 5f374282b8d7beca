import type { Vec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { MAX_FRAME_BYTES } from '../volume/reduction.ts';
import { voxelCount } from '../volume/volume.ts';

/** The most that is taken in at once where nothing pages it out, as a download in Node. */
export const MAX_TOTAL_BYTES = 2 ** 32;
const MAX_FRAMES = 65_536;

export interface VolumeSize {
  readonly dimensions: Vec3;
  readonly components: number;
  readonly frames: number;
  readonly bytesPerValue: number;
}

export function formatBytes(bytes: number): string {
  if (bytes < 100_000) return bytes === 1 ? '1 byte' : `${bytes} bytes`;
  if (bytes < 2 ** 30) return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  return `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;
}

/** Call this with what a header claims. A volume may be of any size that can be counted: it is reduced to fit. */
export function checkSize({ dimensions, components, frames, bytesPerValue }: VolumeSize): void {
  const size = `${dimensions.join(' × ')} voxels${frames === 1 ? '' : ` in ${frames} frames`}`;
  const counts = [...dimensions, components, frames];
  const bytes = counts.reduce((product, count) => product * count, bytesPerValue);
  if (!counts.every((count) => Number.isInteger(count) && count > 0) || bytes > Number.MAX_SAFE_INTEGER) {
    throw new InputError(
      `The header gives an impossible size: ${size}${components === 1 ? '' : ` of ${components} values`}.`,
    );
  }
  if (frames > MAX_FRAMES)
    throw new InputError(`The volume has ${frames} frames, and the limit is ${MAX_FRAMES}.`);
}

/** For what can only be decoded whole, such as a compressed slice or tile, which `name` says. */
export function checkBlock(name: string, size: Omit<VolumeSize, 'frames'>): void {
  checkSize({ ...size, frames: 1 });
  const bytes = voxelCount(size) * size.components * size.bytesPerValue;
  if (bytes <= MAX_FRAME_BYTES) return;
  throw new InputError(
    `Each ${name} is too large: it takes ${formatBytes(bytes)}, and the limit for what is decoded at once is 2 GiB.`,
  );
}
