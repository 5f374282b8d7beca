import type { Vec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Voxels } from '../../volume/volume.ts';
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
const MEMORY_ORDER: readonly Role[] = ['component', ...SPACE_ROLES];
const MAX_COMPONENTS = 4;

export function spaceAxes(sizes: readonly number[]): Axis[] {
  return sizes.map((size, axis) => ({ role: axis < 3 ? SPACE_ROLES[axis] : 'frame', size }));
}

export function valueCount(axes: readonly Axis[]): number {
  return axes.reduce((product, { size }) => product * size, 1);
}

/** Checks the axes that a header gives against the size limit. */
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

/** Splits values stored along `axes` into frames in a volume's order. Values already in order are not copied. */
export function arrange(values: Voxels, axes: readonly Axis[]): Voxels[] {
  const ranks = axes.map(({ role }) => MEMORY_ORDER.indexOf(role));
  if (ranks.every((rank, index) => rank >= (index === 0 ? 0 : ranks[index - 1]))) return [values];

  const strides = axes.map((_, index) => valueCount(axes.slice(0, index)));
  /** Where each step along the axes of one role is in `values`. */
  const offsets = (role: Role): number[] =>
    axes.reduce(
      (inner, axis, index) =>
        axis.role === role
          ? Array.from({ length: axis.size }, (_, step) =>
              inner.map((at) => at + step * strides[index]),
            ).flat()
          : inner,
      [0],
    );
  const [components, columns, rows, slices] = MEMORY_ORDER.map(offsets);
  const row = Uint32Array.from(
    columns.flatMap((column) => components.map((component) => column + component)),
  );
  const SameType = values.constructor as new (length: number) => Voxels;
  return offsets('frame').map((frameStart) => {
    const frame = new SameType(row.length * rows.length * slices.length);
    let next = 0;
    for (const sliceStart of slices) {
      for (const rowStart of rows) {
        const start = frameStart + sliceStart + rowStart;
        for (let index = 0; index < row.length; index++) frame[next++] = values[start + row[index]];
      }
    }
    return frame;
  });
}
