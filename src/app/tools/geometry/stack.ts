import type { Plane } from '../../../scene/resolve.ts';
import { type Vec3, add, clamp, column, dot, normalize, scale } from '../../../volume/geometry.ts';
import { type Scan, voxelSide } from '../../../volume/scan.ts';
import { type Grid, worldCorners } from '../../../volume/volume.ts';

/** The parallel planes, a voxel apart, that a slice scrolls through. */
export interface Stack {
  readonly normal: Vec3;
  /** How far along the normal the first plane lies from the world's origin, in mm. */
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** The source's own grid, of which a large scan holds only a reduced copy. */
export function finestGridOf({ volume }: Scan): Grid {
  return volume.whole ?? volume;
}

/** In mm, of the first scan at its finest. */
export function voxelOf([scan]: readonly Scan[]): number {
  return voxelSide({ ...scan.volume, ...finestGridOf(scan) });
}

/** It spans every scan. Where it runs along the first one's grid, its planes go through voxel centres. */
export function stackOf(scans: readonly Scan[], normal: Vec3): Stack {
  const { worldFromVoxel } = finestGridOf(scans[0]);
  const alignment = (axis: Vec3): number => Math.abs(dot(normalize(axis), normal));
  const [nearest] = [0, 1, 2]
    .map((axis) => column(worldFromVoxel, axis))
    .sort((a, b) => alignment(b) - alignment(a));
  const step = Math.abs(dot(nearest, normal));
  const anchor = dot(column(worldFromVoxel, 3), normal);
  const steps = scans
    .flatMap((scan) => worldCorners(finestGridOf(scan)))
    .map((corner) => (dot(corner, normal) - anchor) / step);
  const lowest = Math.ceil(Math.min(...steps));
  return { normal, step, first: anchor + lowest * step, count: Math.floor(Math.max(...steps)) - lowest + 1 };
}

/** Of the plane that is nearest to a position. */
export function placeIn({ normal, first, step, count }: Stack, position: Vec3): number {
  return clamp(Math.round((dot(position, normal) - first) / step), 0, count - 1);
}

/** The position, moved along the normal on to one of the planes. */
export function moveToPlace({ normal, first, step, count }: Stack, position: Vec3, place: number): Vec3 {
  return dropOnto({ origin: scale(normal, first + clamp(place, 0, count - 1) * step), normal }, position);
}

export function snapTo(stack: Stack, position: Vec3): Vec3 {
  return moveToPlace(stack, position, placeIn(stack, position));
}

export function dropOnto({ origin, normal }: Plane, position: Vec3): Vec3 {
  return add(position, scale(normal, dot(origin, normal) - dot(position, normal)));
}
