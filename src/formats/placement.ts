import {
  type Affine,
  type Vec3,
  affineFromAxes,
  affineFromSpacing,
  column,
  cross,
  determinant,
  length,
  mapVec3,
  multiply,
  normalize,
  spacingOf,
} from '../volume/geometry.ts';

/** Where a file's voxels are in the world, and what was assumed to put them there. */
export interface Placement {
  readonly worldFromVoxel: Affine;
  readonly oriented: boolean;
  readonly warnings: readonly string[];
}

export const NO_ORIENTATION = 'The file has no orientation, so left, right, front and back are unknown.';
export const RAS_FROM_LPS = affineFromSpacing([-1, -1, 1]);

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)$/, 1e3],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^([uµμ]m|\\u00b5m|microns?|micromet(er|re)s?)$/, 1e-3],
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
  [/^(å|\\u00c5|angstroms?)$/, 1e-7],
  [/^(pm|picomet(er|re)s?)$/, 1e-9],
  [/^(km|kilomet(er|re)s?)$/, 1e6],
  [/^(in|inch(es)?)$/, 25.4],
];

/** Millimetres in the named unit. A unit that is not known counts as millimetres, with a warning. */
export function millimetresPer(unit: string | undefined, warnings: string[]): number {
  const name = unit?.trim().toLowerCase();
  if (!name) return 1;
  const known = UNITS.find(([pattern]) => pattern.test(name));
  if (!known)
    warnings.push(`The unit of length "${name.slice(0, 20)}" is not known, so millimetres are assumed.`);
  return known?.[1] ?? 1;
}

/** Finite, and with axes that span space, however short they are. */
export function isUsable(affine: Affine): boolean {
  const [x, y, z] = spacingOf(affine);
  return affine.every(Number.isFinite) && x * y * z > 0 && Math.abs(determinant(affine)) / (x * y * z) > 1e-6;
}

/** The spacing where it is a number other than zero, else 1. Only an axis with several voxels needs one. */
export function usableSpacing(
  stated: readonly (number | undefined)[],
  dimensions: Vec3,
  warnings: string[],
): Vec3 {
  const isStated = (axis: number): boolean => Number.isFinite(stated[axis]) && stated[axis] !== 0;
  const missing = ['x', 'y', 'z'].filter((_, axis) => !isStated(axis) && dimensions[axis] > 1);
  if (missing.length > 0) {
    warnings.push(
      `The file gives no spacing along ${missing.join(', ')}, so 1 mm is assumed. It may look stretched.`,
    );
  }
  const inPlane = isStated(0) ? Math.abs(stated[0] ?? 1) : 1;
  return mapVec3((axis) => (isStated(axis) ? (stated[axis] ?? 1) : dimensions[axis] > 1 ? 1 : inPlane));
}

/** For a file with no orientation: its spacing on the diagonal. */
export function unoriented(
  spacing: readonly (number | undefined)[],
  dimensions: Vec3,
  origin?: Vec3,
): Placement {
  const warnings = [NO_ORIENTATION];
  const worldFromVoxel = affineFromSpacing(usableSpacing(spacing, dimensions, warnings), origin);
  return { worldFromVoxel, oriented: false, warnings };
}

/** A single slice often has no third axis. It gets one along its normal, as thick as a pixel is wide. */
export function withThickness(affine: Affine, dimensions: Vec3): Affine {
  const [i, j, k, origin] = [0, 1, 2, 3].map((index) => column(affine, index));
  if (dimensions[2] > 1 || length(k) > 0) return affine;
  const normal = normalize(cross(i, j));
  return affineFromAxes(
    i,
    j,
    mapVec3((axis) => normal[axis] * length(i)),
    origin,
  );
}

export function scaled(affine: Affine, factor: number): Affine {
  return multiply(affineFromSpacing([factor, factor, factor]), affine);
}

export function vec3From(numbers: readonly number[], start = 0): Vec3 {
  return mapVec3((axis) => numbers.at(start + axis) ?? 0);
}
