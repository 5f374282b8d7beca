import earcut from 'earcut';
import { type Vec3, add, cross, dot, mapVec3, subtract } from '../../volume/geometry.ts';

/** Covers a polygon, convex or not, with triangles that are wound as it is. */
export function trianglesOfPolygon(
  corners: readonly number[],
  positions: ArrayLike<number>,
): readonly number[] {
  if (corners.length <= 3) return corners.length === 3 ? corners : [];
  const points = corners.map((corner) => mapVec3((axis) => positions[3 * corner + axis]));
  const normalOf = (a: Vec3, b: Vec3, c: Vec3): Vec3 => cross(subtract(b, a), subtract(c, a));
  const normal = points
    .slice(2)
    .reduce((sum, point, at) => add(sum, normalOf(points[0], points[at + 1], point)), [0, 0, 0]);
  const sizes = normal.map(Math.abs);
  const steepest = sizes.indexOf(Math.max(...sizes));
  const cover = earcut(points.flatMap((point) => point.filter((_, axis) => axis !== steepest)));
  let facing = 0;
  for (let at = 0; at < cover.length; at += 3)
    facing += dot(normal, normalOf(points[cover[at]], points[cover[at + 1]], points[cover[at + 2]]));
  return (facing < 0 ? cover.reverse() : cover).map((place) => corners[place]);
}

/** In a strip, each corner makes a triangle with the two before it. In a fan, with the first and the one before. */
export function trianglesOfRun(corners: ArrayLike<number>, kind: 'strip' | 'fan'): number[] {
  const triangles: number[] = [];
  for (let at = 2; at < corners.length; at++) {
    const [a, b, c] = [corners[kind === 'fan' ? 0 : at - 2], corners[at - 1], corners[at]];
    // Strips are joined by triangles with no area.
    if (a === b || b === c || c === a) continue;
    if (kind === 'strip' && at % 2 === 1) triangles.push(b, a, c);
    else triangles.push(a, b, c);
  }
  return triangles;
}
