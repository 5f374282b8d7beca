import { NO_ORIENTATION } from '../formats/placement.ts';
import { validate } from '../formats/validate.ts';
import { type Affine, affineFromSpacing, spacingOf } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { analyse } from '../volume/scan.ts';
import { voxelCount } from '../volume/volume.ts';
import type { Volume, VolumeData, VoxelArray } from './types.ts';
import { handleOf } from './volume-handle.ts';

const VOXEL_ARRAY = /^\[object ((Int|Uint)(8|16|32)|Float(32|64))Array]$/;
const MODALITIES: readonly unknown[] = [undefined, 'CT', 'MR', 'PET'];

/** Wraps voxels that you hold already, without copying them. */
export function createVolume(data: VolumeData): Volume {
  const { dimensions, affine, components = 1, slope = 1, intercept = 0, modality, unit } = data;
  if (!isNumbers(dimensions, 3) || !dimensions.every((side) => Number.isInteger(side) && side > 0))
    throw new InputError('"dimensions" must be three whole numbers above zero.');
  if (![1, 2, 3, 4].includes(components)) throw new InputError('"components" must be 1, 2, 3 or 4.');
  if (!MODALITIES.includes(modality)) throw new InputError('"modality" must be "CT", "MR" or "PET".');
  const volume = {
    dimensions: [...dimensions] as const,
    worldFromVoxel: placementOf(data),
    oriented: affine !== undefined,
    components,
    frames: framesOf(data.voxels, voxelCount(data) * components),
    slope,
    intercept,
    modality,
    unit,
    warnings: affine ? [] : [NO_ORIENTATION.replace('file', 'volume')],
  };
  validate(volume);
  return handleOf(analyse(volume));
}

function framesOf(voxels: VolumeData['voxels'], length: number): VoxelArray[] {
  const frames = [voxels].flat();
  const types = new Set(frames.map((frame) => Object.prototype.toString.call(frame)));
  if (types.size !== 1 || !VOXEL_ARRAY.test([...types][0])) {
    throw new InputError(
      '"voxels" must be a typed array of 8, 16 or 32-bit integers or of floats, or a list of them of one type.',
    );
  }
  const wrong = frames.find((frame) => frame.length !== length);
  if (wrong) throw new InputError(`"voxels" holds ${wrong.length} values, but its size asks for ${length}.`);
  return frames;
}

function placementOf({ affine, spacing }: VolumeData): Affine {
  if (spacing && !(isNumbers(spacing, 3) && spacing.every((side) => side > 0)))
    throw new InputError('"spacing" must be three lengths above zero.');
  if (!affine) return affineFromSpacing(spacing ?? [1, 1, 1]);
  // The last row gives away a matrix that was written by columns, unless its origin is zero.
  if (affine.length !== 4 || !affine.every((row) => isNumbers(row, 4)) || affine[3].join() !== '0,0,0,1')
    throw new InputError('"affine" must be four rows of four numbers, the last of them 0, 0, 0, 1.');
  const worldFromVoxel = [0, 1, 2, 3].flatMap((column) => affine.map((row) => row[column]));
  const lengths = spacingOf(worldFromVoxel);
  if (spacing?.some((side, axis) => Math.abs(side / lengths[axis] - 1) > 1e-3))
    throw new InputError('"spacing" disagrees with "affine". Give only one of them.');
  return worldFromVoxel;
}

function isNumbers(value: unknown, length: number): boolean {
  return Array.isArray(value) && value.length === length && value.every(Number.isFinite);
}
