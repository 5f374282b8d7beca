import type { Vec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import { type VolumeSize, checkSize } from '../limits.ts';
import { SCALAR_TYPES, type ScalarType } from './scalar-types.ts';

export type Role = 'component' | 'i' | 'j' | 'k' | 'frame';

export interface Axis {
  readonly role: Role;
  readonly size: number;
}

/** How a file orders its values. */
export interface Layout extends VolumeSize {
  readonly type: ScalarType;
  /** Fastest first, without those of length 1. */
  readonly axes: readonly Axis[];
  readonly warnings: readonly string[];
}

export const SPACE_ROLES = ['i', 'j', 'k'] as const;
const MAX_COMPONENTS = 4;

export function spaceAxes(sizes: readonly number[]): Axis[] {
  return sizes.map((size, axis) => ({ role: axis < 3 ? SPACE_ROLES[axis] : 'frame', size }));
}

export function valueCount(axes: readonly Axis[]): number {
  return axes.reduce((product, { size }) => product * size, 1);
}

/** Refuses axes that no volume can have. */
export function layoutOf(type: ScalarType, stored: readonly Axis[]): Layout {
  if (!stored.every(({ size }) => Number.isInteger(size) && size > 0)) {
    throw new InputError(
      `The header gives an impossible size: ${stored.map(({ size }) => size).join(' × ')}.`,
    );
  }
  const channels = valueCount(stored.filter(({ role }) => role === 'component'));
  const asFrames = channels > MAX_COMPONENTS;
  const axes = stored
    .filter(({ size }) => size > 1)
    .map((axis): Axis => (asFrames && axis.role === 'component' ? { ...axis, role: 'frame' } : axis));
  const count = (wanted: Role): number => valueCount(axes.filter(({ role }) => role === wanted));
  const dimensions: Vec3 = [count('i'), count('j'), count('k')];
  const layout = {
    type,
    axes,
    dimensions,
    components: count('component'),
    frames: count('frame'),
    bytesPerValue: SCALAR_TYPES[type].bytes,
    warnings: asFrames ? [`Each voxel has ${channels} values, which are shown as frames.`] : [],
  };
  checkSize(layout);
  return layout;
}
