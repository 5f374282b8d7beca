import type { Vec3 } from '../../../volume/geometry.ts';

/** On the light's pad, in radii from its centre, y up. The distance from the centre is the angle from the viewer. */
export type Place = readonly [number, number];

/** At the pad's rim, in radians. Straight behind, every way round would be the same light. */
const FURTHEST = (165 * Math.PI) / 180;

/** How far out a light stands that comes from the side. */
export const SIDE_ON = Math.PI / 2 / FURTHEST;

/** A unit vector in the camera's axes, rounded to read well in a scene. */
export function directionAt([x, y]: Place): Vec3 {
  const angle = Math.min(Math.hypot(x, y), 1) * FURTHEST;
  const around = Math.atan2(y, x);
  return rounded([Math.sin(angle) * Math.cos(around), Math.sin(angle) * Math.sin(around), Math.cos(angle)]);
}

export function placeOf([x, y, z]: Vec3): Place {
  const radius = Math.min(Math.atan2(Math.hypot(x, y), z) / FURTHEST, 1);
  const around = Math.atan2(y, x);
  return [radius * Math.cos(around), radius * Math.sin(around)];
}

export function rounded([x, y, z]: Vec3): Vec3 {
  const round = (part: number): number => Math.round(1000 * part) / 1000 + 0;
  return [round(x), round(y), round(z)];
}

export function describeDirection([x, y, z]: Vec3): string {
  const degrees = (radians: number): number => Math.round((180 * radians) / Math.PI);
  const [round, up] = [degrees(Math.atan2(x, z)), degrees(Math.atan2(y, Math.hypot(x, z)))];
  return `${Math.abs(round)}° ${round < 0 ? 'left' : 'right'}, ${Math.abs(up)}° ${up < 0 ? 'below' : 'above'}`;
}
