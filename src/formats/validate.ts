import { InputError } from '../volume/input-error.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import { checkSize } from './limits.ts';
import { isUsable } from './placement.ts';

/** Holds every reader to the promises of `Volume`, so that no later stage has to doubt them. */
export function validate(volume: Volume): void {
  const { dimensions, components, frames, slope, intercept } = volume;
  checkSize({
    dimensions,
    components,
    frames: frames.length,
    bytesPerValue: frames.at(0)?.BYTES_PER_ELEMENT ?? 1,
  });
  if (components > 4 || frames.some((frame) => frame.length !== voxelCount(volume) * components)) {
    throw new InputError('The voxels do not match the size that the header gives.');
  }
  if (!isUsable(volume.worldFromVoxel)) {
    throw new InputError(
      'The geometry is damaged: the voxel axes are not finite, or do not span three dimensions.',
    );
  }
  if (!Number.isFinite(slope) || slope === 0 || !Number.isFinite(intercept)) {
    throw new InputError(
      `The values cannot be scaled by a slope of ${slope} and an intercept of ${intercept}.`,
    );
  }
}
