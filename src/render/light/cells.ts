import { CROP_REGIONS } from '../../scene/crop.ts';
import { takesLight } from '../../scene/light.ts';
import { meshCorners } from '../../scene/meshes.ts';
import type { ResolvedView } from '../../scene/resolve.ts';
import {
  type Bounds,
  type Vec3,
  boundsOf,
  centreOf,
  clamp,
  mapVec3,
  subtract,
} from '../../volume/geometry.ts';
import { voxelSide } from '../../volume/scan.ts';
import { worldCorners } from '../../volume/volume.ts';

/** The cubic cells of a light volume, along the world's axes. */
export interface Cells {
  readonly corner: Vec3;
  readonly size: Vec3;
  /** In mm. */
  readonly side: number;
}

/** Empty cells on every side, in which the light of the outermost surfaces is read. */
const MARGIN = 2;

/** Every device allows 2048; a sweep takes a dispatch for each slice. */
const LONGEST = 1024;

const COARSEST = 16 ** 3;

/** Grids over all that takes light, from the finest on. Each has about a third as many cells as the one before. */
export function cellLevels(view: ResolvedView, resolution: number): Cells[] {
  const box = litBox(view);
  const extent = subtract(box.max, box.min);
  const centre = centreOf(box);
  const cellsOf = (side: number): Cells => {
    const size = mapVec3((axis) => 2 * Math.ceil(extent[axis] / side / 2 + MARGIN));
    return { size, side, corner: mapVec3((axis) => centre[axis] - (size[axis] * side) / 2) };
  };
  let finest = cellsOf(Math.max(finestVoxel(view) / 2, Math.max(...extent) / LONGEST));
  while (countOf(finest) > resolution ** 3) finest = cellsOf(1.02 * finest.side);
  const levels = [finest];
  for (let last = finest; countOf(last) > COARSEST;) levels.push((last = cellsOf(Math.SQRT2 * last.side)));
  return levels;
}

export function countOf({ size }: Cells): number {
  return size[0] * size[1] * size[2];
}

/** In mm. */
export function finestVoxel({ scans }: ResolvedView): number {
  return Math.min(...scans.map(({ volume }) => voxelSide(volume)));
}

function litBox({ channels, meshes, crop }: ResolvedView): Bounds {
  const corners = channels.filter(takesLight).flatMap(({ scan }) => worldCorners(scan.volume));
  const kept =
    crop?.regions === CROP_REGIONS.subvolume
      ? corners.map((corner) => mapVec3((axis) => clamp(corner[axis], crop.min[axis], crop.max[axis])))
      : corners;
  return boundsOf([...kept, ...meshes.filter(({ opacity }) => opacity > 0).flatMap(meshCorners)]);
}
