import {
  type Affine,
  type Vec3,
  affineFromAxes,
  column,
  cornersOf,
  determinant,
  dot,
  length,
  mapVec3,
  normalize,
  scale,
  spacingOf,
  subtract,
  transformPoint,
} from '../../volume/geometry.ts';
import {
  type Placement,
  isUsable,
  scaled,
  unoriented,
  usableSpacing,
  vec3From,
  withThickness,
} from '../placement.ts';
import type { NiftiHeader } from './header.ts';

/** By the low three bits of xyzt_units: metres and micrometres. Anything else counts as millimetres. */
const MILLIMETRES: Partial<Record<number, number>> = { 1: 1e3, 3: 1e-3 };

/** The sform if it is set, else the qform, else the spacing alone. */
export function placeNifti(header: NiftiHeader, dimensions: Vec3): Placement {
  const unit = MILLIMETRES[header.units & 7] ?? 1;
  const spacing = header.pixdim.slice(1, 4).map((step) => Math.abs(step) * unit);
  const warnings: string[] = [];
  const usable = (name: string, affine: Affine): Affine | undefined => {
    if (isUsable(affine)) return affine;
    warnings.push(`The ${name} is damaged and was ignored.`);
    return undefined;
  };

  const spacingWarnings: string[] = [];
  const qform =
    header.qformCode > 0 && qformOf(header, usableSpacing(spacing, dimensions, spacingWarnings), unit);
  const sform =
    header.sformCode > 0 && usable('sform', withThickness(scaled(sformOf(header), unit), dimensions));
  if (sform) {
    if (qform && isUsable(qform)) warnings.push(...disagreement(sform, qform, dimensions));
    return { worldFromVoxel: sform, oriented: true, warnings };
  }
  if (qform && usable('qform', qform)) {
    return { worldFromVoxel: qform, oriented: true, warnings: [...warnings, ...spacingWarnings] };
  }
  const placement = unoriented(spacing, dimensions);
  return { ...placement, warnings: [...warnings, ...placement.warnings] };
}

function sformOf({ sform }: NiftiHeader): Affine {
  const [i, j, k, origin] = [0, 1, 2, 3].map((index) => mapVec3((row) => sform[row * 4 + index]));
  return affineFromAxes(i, j, k, origin);
}

function qformOf({ quaternion, pixdim }: NiftiHeader, spacing: Vec3, unit: number): Affine {
  const stored = vec3From(quaternion);
  const rest = 1 - dot(stored, stored);
  // At a half turn, rounding leaves the rest near zero on either side, and its root would tilt the volume.
  const isHalfTurn = rest < 1e-7;
  const a = isHalfTurn ? 0 : Math.sqrt(rest);
  const [b, c, d] = isHalfTurn ? normalize(stored) : stored;
  const handedness = pixdim[0] < 0 ? -1 : 1;
  return affineFromAxes(
    scale([a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)], spacing[0]),
    scale([2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)], spacing[1]),
    scale([2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c], spacing[2] * handedness),
    scale(vec3From(quaternion, 3), unit),
  );
}

function disagreement(sform: Affine, qform: Affine, dimensions: Vec3): string[] {
  if (dimensions[2] > 1 && determinant(sform) * determinant(qform) < 0) {
    return [
      'The qform and the sform disagree: one mirrors the other. The sform is used; check left and right.',
    ];
  }
  // A qform cannot express shear, so then only the origins can be compared.
  const axes = [0, 1, 2].map((axis) => normalize(column(sform, axis)));
  const sheared = axes.some((axis, index) => Math.abs(dot(axis, axes[(index + 1) % 3])) > 1e-3);
  const corners = cornersOf({ min: [0, 0, 0], max: mapVec3((axis) => (sheared ? 0 : dimensions[axis] - 1)) });
  const gap = Math.max(
    ...corners.map((corner) =>
      length(subtract(transformPoint(sform, corner), transformPoint(qform, corner))),
    ),
  );
  if (gap <= Math.min(...spacingOf(sform)) / 2) return [];
  return [`The qform and the sform disagree by up to ${Number(gap.toPrecision(3))} mm. The sform is used.`];
}
