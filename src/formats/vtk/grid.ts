import {
  type Vec3,
  affineFromAxes,
  column,
  mapVec3,
  multiply,
  transformPoint,
} from '../../volume/geometry.ts';
import { type Placement, unoriented, vec3From } from '../placement.ts';

/** VTK's description of a grid of points. Its axes have no anatomical meaning. */
export interface Grid {
  /** The index of the first point along each axis. */
  readonly start: Vec3;
  readonly points: Vec3;
  readonly spacing?: readonly number[];
  readonly origin?: readonly number[];
  /** Three rows. */
  readonly direction?: readonly number[];
}

/** Values belong either to the points or to the cells between them. */
export function voxelsIn(points: Vec3, onCells: boolean): Vec3 {
  return mapVec3((axis) => (onCells && points[axis] > 1 ? points[axis] - 1 : points[axis]));
}

export function placeGrid({ start, points, spacing, origin, direction }: Grid, onCells: boolean): Placement {
  const placement = unoriented(spacing ?? [], voxelsIn(points, onCells));
  const rows = direction ?? [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const [x, y, z] = [0, 1, 2].map((axis) => mapVec3((row) => rows[row * 3 + axis]));
  const worldFromIndex = multiply(affineFromAxes(x, y, z, vec3From(origin ?? [])), placement.worldFromVoxel);
  const first = mapVec3((axis) => start[axis] + (onCells && points[axis] > 1 ? 0.5 : 0));
  const [i, j, k] = [0, 1, 2].map((axis) => column(worldFromIndex, axis));
  return { ...placement, worldFromVoxel: affineFromAxes(i, j, k, transformPoint(worldFromIndex, first)) };
}
