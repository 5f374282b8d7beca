import type { Sample } from '../../datasets/catalogue.ts';
import type { ViewMode } from '../scene/mode-names.ts';
import type { Vec3 } from '../volume/geometry.ts';

export const MODE_TITLES: Record<ViewMode | 'hidden', string> = {
  composite: 'Composite',
  mip: 'MIP',
  average: 'Average',
  'first-hit': 'First hit',
  'two-level': 'Two-level',
  minip: 'MinIP',
  additive: 'Additive',
  isosurface: 'Isosurface',
  mida: 'MIDA',
  contour: 'Contour',
  slice: 'Slice',
  hidden: 'Hidden',
};

export const MODE_HINTS: Record<ViewMode, string> = {
  composite: 'Tissue glows and absorbs, front to back.',
  mip: 'The highest value along each ray.',
  average: 'The mean along each ray, like a radiograph.',
  'first-hit': 'The first surface that reaches the threshold.',
  'two-level': 'Each object is drawn in a mode of its own.',
  minip: 'The lowest value along each ray.',
  additive: 'Everything glows and nothing absorbs.',
  isosurface: 'A see-through sheet at each of several values.',
  mida: 'Bright structures show through, with depth.',
  contour: 'Silhouettes, as in a line drawing.',
  slice: 'One plane or a thick slab.',
};

export const DISCLAIMER = 'Not a medical device. Your files stay on this machine.';

/** To a few significant digits, but never rounding a whole number. */
export function brief(value: number, digits = 3): string {
  return String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

export function describeBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function describeSides(sides: Vec3): string {
  return sides.map((side) => brief(side)).join(' × ');
}

export function describeGrid(dimensions: Vec3, frames: number): string {
  return `${describeSides(dimensions)} voxels${frames > 1 ? `, ${frames} frames` : ''}`;
}

export function creditOf({ credit, licence }: Sample): string {
  return [credit, licence && `Licence: ${licence}`].filter(Boolean).join('. ');
}
