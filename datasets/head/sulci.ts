import {
  type Vec3,
  add,
  cross,
  length,
  mapVec3,
  normalize,
  scale,
  subtract,
} from '../../src/volume/geometry.ts';
import { DIMENSIONS, ORIGIN, SPACING } from './canvas.ts';
import type { Random } from './random.ts';
import type { Shape } from './shape.ts';
import { type Footing, SurfaceWalk, turned } from './surface-walk.ts';

const [NX, NY, NZ] = DIMENSIONS;

/** Distances to a sulcus are kept up to this many millimetres. */
const REACH = 6.5;
const GYRUS_WIDTH = 8.5;
const HEMISPHERE_CENTRE: Vec3 = [26, -4, 52];

// prettier-ignore
const NAMED_SULCI: Record<string, readonly Vec3[]> = {
  lateral: [[36, 42, 33], [54, 22, 35], [62, -5, 42], [62, -28, 50], [58, -34, 62]],
  central: [[5, -18, 112], [28, -12, 104], [46, -2, 88], [58, 8, 54]],
  precentral: [[14, -2, 110], [32, 4, 100], [46, 14, 84], [55, 22, 50]],
  postcentral: [[12, -33, 108], [34, -27, 98], [50, -17, 84], [61, -8, 56]],
  superiorFrontal: [[24, 14, 102], [24, 44, 92], [20, 70, 64]],
  inferiorFrontal: [[47, 28, 72], [42, 50, 60], [34, 64, 50]],
  superiorTemporal: [[50, 32, 22], [60, 0, 27], [61, -30, 35], [52, -52, 56]],
  inferiorTemporal: [[48, 22, 9], [56, -10, 14], [53, -42, 22]],
  intraparietal: [[38, -38, 90], [32, -58, 76], [24, -74, 52]],
  cingulate: [[1, 50, 46], [1, 50, 68], [1, 20, 84], [1, -22, 86], [1, -36, 100]],
};

/** The distance from each voxel to the nearest sulcus. */
export class Sulci {
  /** REACH squared less the distance squared, so that the initial zeros mean out of reach. */
  private readonly closeness = new Float32Array(NX * NY * NZ);

  /** Folds the hemisphere twice, differently for each side. */
  constructor(hemisphere: Shape, random: Random) {
    for (const mirror of [1, -1]) {
      const walk = new SurfaceWalk(hemisphere, GYRUS_WIDTH, random);
      for (const [name, waypoints] of Object.entries(NAMED_SULCI)) {
        this.cut(walk.follow(waypoints, 0.7, 1.1), name === 'lateral' ? 24 : 17, mirror);
      }
      for (let tries = 0; tries < 900; tries++) {
        const direction = (): Vec3 => normalize(mapVec3(() => random() - 0.5));
        const [x, y, z] = direction();
        const seed = walk.land(add(HEMISPHERE_CENTRE, [32 * x, 78 * y, 54 * z]), direction());
        if (!walk.isClear(seed.point)) continue;
        const depth = 9 + 7 * random();
        this.cut(walk.wander(seed, 12, 0.6), depth, mirror);
        this.cut(walk.wander(turned(seed, 2.1), 8, 0.6, 1), depth, mirror);
      }
    }
  }

  distanceAt(index: number): number {
    return Math.sqrt(REACH ** 2 - this.closeness[index]);
  }

  private cut(path: readonly Footing[], depth: number, mirror: number): void {
    const placed = ([x, y, z]: Vec3): Vec3 => [mirror * x, y, z];
    for (let n = 1; n < path.length; n++) {
      const fromEnd = Math.min(n, path.length - n);
      const inward = scale(add(path[n - 1].normal, path[n].normal), -1);
      this.cutStep(
        placed(path[n - 1].point),
        placed(path[n].point),
        placed(inward),
        Math.min(depth, 5 + 4 * fromEnd),
      );
    }
  }

  /** Records the distance to the rectangle that hangs from one step of a path. */
  private cutStep(from: Vec3, to: Vec3, inward: Vec3, depth: number): void {
    const stride = subtract(to, from);
    const along = normalize(stride);
    const across = normalize(cross(along, inward));
    const down = cross(across, along);
    const [halfLength, halfDepth] = [length(stride) / 2, depth / 2];
    const centre = subtract(add(scale(add(from, to), 0.5), scale(down, halfDepth)), ORIGIN);
    const extent = mapVec3((a) => Math.abs(along[a]) * halfLength + Math.abs(down[a]) * halfDepth + REACH);
    const [i0, j0, k0] = mapVec3((a) => Math.ceil((centre[a] - extent[a]) / SPACING));
    const [i1, j1, k1] = mapVec3((a) => Math.floor((centre[a] + extent[a]) / SPACING));
    const { closeness } = this;
    const [[ux, uy, uz], [vx, vy, vz], [wx, wy, wz], [cx, cy, cz]] = [along, down, across, centre];
    for (let k = k0; k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        const y = j * SPACING - cy;
        const z = k * SPACING - cz;
        const row = NX * (j + NY * k);
        for (let i = i0; i <= i1; i++) {
          const x = i * SPACING - cx;
          const u = beyond(x * ux + y * uy + z * uz, halfLength);
          const v = beyond(x * vx + y * vy + z * vz, halfDepth);
          const w = x * wx + y * wy + z * wz;
          const here = REACH * REACH - u * u - v * v - w * w;
          if (here > closeness[row + i]) closeness[row + i] = here;
        }
      }
    }
  }
}

/** How far `position` lies outside -half..half. */
function beyond(position: number, half: number): number {
  const excess = Math.abs(position) - half;
  return (excess + Math.abs(excess)) / 2;
}
