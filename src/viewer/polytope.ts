import type { Plane } from '../scene/resolve.ts';
import { type Vec3, add, column, cross, dot, length, mapVec3, scale, subtract } from '../volume/geometry.ts';
import type { Grid } from '../volume/volume.ts';

/** The points with `dot(normal, point) >= offset`. The normal is a unit vector. */
interface HalfSpace {
  readonly normal: Vec3;
  readonly offset: number;
}

/** In voxels: a corner lies on three planes only to within rounding, and a thin slice has no inside. */
const TOLERANCE = 1e-3;
const LEAST_DETERMINANT = 1e-9;

/** The corners, in voxels, of the part of a grid that is on the side of each plane that its normal points to. */
export function cornersWithin(grid: Grid, planes: readonly Plane[]): Vec3[] {
  const sides = [...facesOf(grid), ...planes.map((plane) => inVoxels(plane, grid))];
  const corners: Vec3[] = [];
  for (const [first, a] of sides.entries()) {
    for (const [second, b] of sides.slice(0, first).entries()) {
      for (const c of sides.slice(0, second)) {
        const corner = meetingOf(a, b, c);
        if (corner && sides.every(({ normal, offset }) => dot(normal, corner) >= offset - TOLERANCE))
          corners.push(corner);
      }
    }
  }
  return corners;
}

function facesOf({ dimensions }: Grid): HalfSpace[] {
  return [0, 1, 2].flatMap((axis) => [
    { normal: mapVec3((other) => Number(other === axis)), offset: -0.5 },
    { normal: mapVec3((other) => -Number(other === axis)), offset: 0.5 - dimensions[axis] },
  ]);
}

function inVoxels({ origin, normal }: Plane, { worldFromVoxel }: Grid): HalfSpace {
  const across = mapVec3((axis) => dot(normal, column(worldFromVoxel, axis)));
  const size = length(across);
  return {
    normal: scale(across, 1 / size),
    offset: dot(normal, subtract(origin, column(worldFromVoxel, 3))) / size,
  };
}

/** By Cramer's rule. */
function meetingOf(a: HalfSpace, b: HalfSpace, c: HalfSpace): Vec3 | undefined {
  const across = cross(b.normal, c.normal);
  const determinant = dot(a.normal, across);
  if (Math.abs(determinant) < LEAST_DETERMINANT) return undefined;
  const others = add(scale(cross(c.normal, a.normal), b.offset), scale(cross(a.normal, b.normal), c.offset));
  return scale(add(scale(across, a.offset), others), 1 / determinant);
}
