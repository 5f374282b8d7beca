import type { SlabMode } from '../../../scene/mode-names.ts';
import { type Vec3, clamp } from '../../../volume/geometry.ts';
import { brief } from '../../wording.ts';
import { letterOf, nearestSide, unitAlong } from './directions.ts';

export const SLAB_NAMES: Record<SlabMode, string> = { average: 'Average', mip: 'MIP', minip: 'MinIP' };

interface LengthUnit {
  readonly name: string;
  readonly millimetres: number;
}

const UNITS: readonly LengthUnit[] = [
  { name: 'm', millimetres: 1e3 },
  { name: 'mm', millimetres: 1 },
  { name: 'µm', millimetres: 1e-3 },
  { name: 'nm', millimetres: 1e-6 },
];

/** Millimetres from 0.1 to 10,000, which is where clinicians expect them. */
export function unitFor(millimetres: number): LengthUnit {
  const [metre, millimetre, micrometre, nanometre] = UNITS;
  if (millimetres >= 1e4) return metre;
  if (millimetres >= 0.1 || millimetres === 0) return millimetre;
  return millimetres >= 1e-4 ? micrometre : nanometre;
}

/** To four figures, and whole numbers in full. */
export function numberText(value: number): string {
  return brief(value, 4).replace('-', '−');
}

export function lengthText(millimetres: number): string {
  const unit = unitFor(millimetres);
  const size = millimetres / unit.millimetres;
  return `${size.toFixed(size < 10 ? 2 : 1)} ${unit.name}`;
}

/** Such as "L 12.5 mm", with the digits that tell voxels of this size apart. */
export function coordinateText(
  position: Vec3,
  axes: readonly number[],
  voxel: number,
  isOriented: boolean,
): string {
  const unit = unitFor(10 * voxel);
  const digits = clamp(Math.ceil(-Math.log10(voxel / unit.millimetres)), 1, 4);
  const parts = axes.map((axis) => {
    const value = Number((position[axis] / unit.millimetres).toFixed(digits));
    return isOriented
      ? `${letterOf(nearestSide(unitAlong(axis, value < 0 ? -1 : 1)), true)} ${Math.abs(value).toFixed(digits)}`
      : `${'XYZ'[axis]} ${value.toFixed(digits).replace('-', '−')}`;
  });
  return `${parts.join(', ')} ${unit.name}`;
}
