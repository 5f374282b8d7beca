import { groupBy } from '../../formats/group-by.ts';
import { type Affine, transformPoint } from '../../volume/geometry.ts';
import type { Cuts } from './cuts.ts';

/** A vertex within a voxel of a cut. */
export interface NearVertex {
  readonly vertex: number;
  /** In voxel coordinates. */
  readonly position: [number, number, number];
  /** The inner end of its edge, as a number that no other point has. */
  readonly point: number;
  /** From there to the outer end. */
  readonly axis: number;
  readonly step: number;
  /** True if the cut ends the solid on this edge, and false if the values do. */
  readonly isCut: boolean;
}

/** A moved vertex stops short by this share, so that rounding leaves it on the side that is kept. */
const SHORTFALL = 1e-6;

/**
 * Marching cubes leaves a serrated bevel around a cut face: the face ends over the last points that are inside, and the
 * wall at the last layer before the cut. This draws the wall's last vertices out to the cut, which makes the rim sharp.
 */
export function sharpenRims(
  positions: Float32Array,
  near: readonly NearVertex[],
  cuts: Cuts,
  worldFromVoxel: Affine,
  clearance: number,
): void {
  for (const group of groupBy(near, ({ point }) => point)) {
    for (const { vertex, position, axis, isCut } of group) {
      // Where two cut faces meet, only one of them is drawn out, or their vertices would coincide.
      for (let along = isCut ? axis + 1 : 0; along < 3; along++) {
        const step = group.find((other) => other.isCut && other.axis === along)?.step;
        if (step === undefined || along === axis || !cuts.keeps(...position)) continue;
        const share = cuts.reach(...position, along, step);
        if (share < clearance || share > 1 - clearance) continue;
        position[along] += (1 - SHORTFALL) * share * step;
        positions.set(transformPoint(worldFromVoxel, position), 3 * vertex);
      }
    }
  }
}
