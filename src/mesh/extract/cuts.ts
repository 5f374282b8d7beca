import { CROP_REGIONS } from '../../scene/crop.ts';
import type { Plane } from '../../scene/resolve.ts';
import {
  type Affine,
  type Bounds,
  boundsOf,
  clamp,
  column,
  cornersOf,
  dot,
  invert,
  mapVec3,
  normalize,
  spacingOf,
  subtract,
  transformPoint,
} from '../../volume/geometry.ts';
import type { Grid } from '../../volume/volume.ts';
import type { Cutting } from '../surface.ts';

/** In voxels. What lies on a plane but for rounding is on its inner side. */
const SLACK = 1e-4;

/** The six sides of a box, facing in: the low and the high of x, then of y and z. */
export function planesOfBox({ min, max }: Bounds): Plane[] {
  return [0, 1, 2].flatMap((axis) => [
    { origin: min, normal: mapVec3((other) => (other === axis ? 1 : 0)) },
    { origin: max, normal: mapVec3((other) => (other === axis ? -1 : 0)) },
  ]);
}

/** The voxels that a surface can pass through, `max` exclusive. It may be empty. */
export function voxelsWithin({ crop }: Cutting, { dimensions, worldFromVoxel }: Grid): Bounds {
  if (crop?.regions !== CROP_REGIONS.subvolume) return { min: [0, 0, 0], max: dimensions };
  const voxelFromWorld = invert(worldFromVoxel);
  const { min, max } = boundsOf(cornersOf(crop).map((corner) => transformPoint(voxelFromWorld, corner)));
  return {
    min: mapVec3((axis) => clamp(Math.floor(min[axis]) - 1, 0, dimensions[axis])),
    max: mapVec3((axis) => clamp(Math.ceil(max[axis]) + 2, 0, dimensions[axis])),
  };
}

/** The crop and the clip planes, in voxel coordinates. */
export class Cuts {
  /** For each plane, the factors of x, y and z and a constant, which give the distance from it in mm. */
  readonly #planes: Float64Array;
  /** By the planes that a point is behind, a bit for each. */
  readonly #isKept: Uint8Array;

  constructor({ crop, clipPlanes = [] }: Cutting, worldFromVoxel: Affine) {
    const planes = [...(crop ? planesOfBox(crop) : []), ...clipPlanes];
    const slack = SLACK * Math.min(...spacingOf(worldFromVoxel));
    this.#planes = Float64Array.from(
      planes.flatMap(({ origin, normal }) => {
        const unit = normalize(normal);
        const factors = mapVec3((axis) => dot(unit, column(worldFromVoxel, axis)));
        return [...factors, dot(unit, subtract(column(worldFromVoxel, 3), origin)) + slack];
      }),
    );
    this.#isKept = new Uint8Array(1 << planes.length).map((_, behind) => {
      if (!crop) return Number(behind === 0);
      const [x, y, z] = mapVec3((axis) =>
        (behind >> (2 * axis)) & 1 ? 0 : 1 + ((behind >> (2 * axis + 1)) & 1),
      );
      return behind >> 6 === 0 ? (crop.regions >> (x + 3 * y + 9 * z)) & 1 : 0;
    });
  }

  keeps(x: number, y: number, z: number): boolean {
    return this.#isKept[this.#behind(x, y, z)] === 1;
  }

  /** Whether a step of one voxel could cross a plane. */
  isNear(x: number, y: number, z: number): boolean {
    const planes = this.#planes;
    for (let at = 0; at < planes.length; at += 4) {
      const step = Math.max(Math.abs(planes[at]), Math.abs(planes[at + 1]), Math.abs(planes[at + 2]));
      if (Math.abs(this.#distance(at / 4, x, y, z)) <= step) return true;
    }
    return false;
  }

  /** Clears the bits of a word whose points are cut away. Bit 0 is the point at `xs[first]`. */
  keptOf(bits: number, xs: Float64Array, first: number, y: number, z: number): number {
    const [lowest, highest] = [31 - Math.clz32(bits & -bits), 31 - Math.clz32(bits)];
    const behind = this.#behind(xs[first + lowest], y, z);
    if (behind === this.#behind(xs[first + highest], y, z)) return this.#isKept[behind] ? bits : 0;
    let kept = 0;
    for (let bit = lowest; bit <= highest; bit++)
      kept |= this.#isKept[this.#behind(xs[first + bit], y, z)] << bit;
    return bits & kept;
  }

  /** The share of a step along an axis, from a point that is kept, before the first cut. 1 if there is none. */
  reach(x: number, y: number, z: number, axis: number, step: number): number {
    let behind = this.#behind(x, y, z);
    let crossed =
      behind ^ this.#behind(axis === 0 ? x + step : x, axis === 1 ? y + step : y, axis === 2 ? z + step : z);
    while (crossed !== 0) {
      let [nearest, least] = [0, Infinity];
      for (let plane = 0; crossed >> plane !== 0; plane++) {
        if (((crossed >> plane) & 1) === 0) continue;
        const share = -this.#distance(plane, x, y, z) / (step * this.#planes[4 * plane + axis]);
        if (share <= least) [nearest, least] = [plane, share];
      }
      behind ^= 1 << nearest;
      crossed ^= 1 << nearest;
      if (!this.#isKept[behind]) return least;
    }
    return 1;
  }

  #behind(x: number, y: number, z: number): number {
    let behind = 0;
    for (let plane = 0; 4 * plane < this.#planes.length; plane++)
      if (this.#distance(plane, x, y, z) < 0) behind |= 1 << plane;
    return behind;
  }

  #distance(plane: number, x: number, y: number, z: number): number {
    const planes = this.#planes;
    return (
      planes[4 * plane] * x + planes[4 * plane + 1] * y + planes[4 * plane + 2] * z + planes[4 * plane + 3]
    );
  }
}
