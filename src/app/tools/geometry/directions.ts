import { type Vec3, length, mapVec3 } from '../../../volume/geometry.ts';
import type { Scan } from '../../../volume/scan.ts';

/** One end of a world axis. */
export interface Side {
  readonly axis: number;
  readonly sign: 1 | -1;
  readonly direction: Vec3;
}

export const SIDES: readonly Side[] = [0, 1, 2].flatMap((axis) =>
  ([1, -1] as const).map((sign) => ({ axis, sign, direction: unitAlong(axis, sign) })),
);

const ANATOMY = [
  ['Right', 'Left'],
  ['Anterior', 'Posterior'],
  ['Superior', 'Inferior'],
];

/** A direction further than 15 degrees from an axis earns a second letter. */
const WORTH_A_LETTER = Math.sin(Math.PI / 12);

/** False if anatomical directions are unknown for any of the scans. */
export function areOriented(scans: readonly Scan[]): boolean {
  return scans.every(({ volume }) => volume.oriented);
}

export function unitAlong(axis: number, sign = 1): Vec3 {
  return mapVec3((other) => (other === axis ? sign : 0));
}

export function nearestSide(direction: Vec3): Side {
  const sizes = direction.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return SIDES[2 * axis + (direction[axis] < 0 ? 1 : 0)];
}

export function nameOf({ axis, sign }: Side, isOriented: boolean): string {
  return isOriented ? ANATOMY[axis][sign > 0 ? 0 : 1] : `${sign > 0 ? '+' : '−'}${'XYZ'[axis]}`;
}

export function letterOf(side: Side, isOriented: boolean): string {
  return isOriented ? nameOf(side, true)[0] : nameOf(side, false);
}

/** Such as "R", or "RA" for a direction to the right and somewhat to the front. */
export function lettersOf(direction: Vec3, isOriented: boolean): string {
  const share = ({ axis, sign }: Side): number => (sign * direction[axis]) / length(direction);
  return SIDES.filter((side) => share(side) > WORTH_A_LETTER)
    .sort((a, b) => share(b) - share(a))
    .map((side) => letterOf(side, isOriented))
    .join('');
}
