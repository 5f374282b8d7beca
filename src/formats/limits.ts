import type { Vec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { MAX_FRAME_BYTES } from '../volume/reduction.ts';

export { MAX_FRAME_BYTES };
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

/** Why a volume of this size cannot be opened, or undefined if it can. */
export function sizeProblem({
  dimensions,
  components,
  frames,
  bytesPerValue,
}: VolumeSize): string | undefined {
  const size = `${dimensions.join(' × ')} voxels${frames === 1 ? '' : ` in ${frames} frames`}`;
  if (![...dimensions, components, frames].every((count) => Number.isInteger(count) && count > 0)) {
    return `The header gives an impossible size: ${size}${components === 1 ? '' : ` of ${components} values`}.`;
  }
  const frameBytes = dimensions[0] * dimensions[1] * dimensions[2] * components * bytesPerValue;
  if (frameBytes > MAX_FRAME_BYTES || frameBytes * frames > MAX_TOTAL_BYTES) {
    const need = formatBytes(frameBytes * frames);
    return `The volume is too large: ${size} take ${need}, and the limit is 2 GiB a frame and 4 GiB in all.`;
  }
  if (frames > MAX_FRAMES) return `The volume has ${frames} frames, and the limit is ${MAX_FRAMES}.`;
  return undefined;
}

/** Call this with what a header claims, before allocating anything. */
export function checkSize(size: VolumeSize): void {
  const problem = sizeProblem(size);
  if (problem) throw new InputError(problem);
}
