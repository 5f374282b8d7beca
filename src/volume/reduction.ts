import { type Vec3, affineFromSpacing, mapVec3, multiply, spacingOf } from './geometry.ts';
import { InputError } from './input-error.ts';
import { type Grid, voxelCount } from './volume.ts';

/** The most that a volume may hold. */
export interface Budget {
  /** Voxels along the longest axis. */
  readonly side: number;
  /** Voxels of one frame. */
  readonly voxels: number;
  /** Bytes of all frames. */
  readonly bytes: number;
}

/** A box of the source's voxels at their finest. `max` is exclusive. */
export interface Region {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** What is wanted of a source: its region at the finest resolution that fits the budget. Plain data. */
export interface Part {
  readonly budget?: Budget;
  /** Default: all. It is rounded outwards and cut to the source, and the result may reach a little past it. */
  readonly region?: Region;
  /** True if the values must not be blended, false if they may be. Default: as they look. */
  readonly asLabels?: boolean;
  /** Refuses what does not fit the budget, in place of reducing it. */
  readonly isExact?: boolean;
  /** With `isExact`: a coarser level that the source itself holds will do, with a warning. */
  readonly acceptsLevel?: boolean;
}

/** Every WebGPU device takes this side. The rest is 512 × 512 × 2048 voxels of 16 bits. */
export const DEFAULT_BUDGET: Budget = { side: 2048, voxels: 2 ** 29, bytes: 2 ** 30 };

/** Browsers refuse a single buffer of 2 GiB or more, whatever the budget. */
export const MAX_FRAME_BYTES = 2 ** 31 - 2 ** 21;

export interface SourceSize extends Grid {
  readonly components: number;
  readonly frames: number;
  readonly bytesPerValue: number;
}

/** The grid of a result. Its voxel `v` stands for the `factors` source voxels from `min + v * factors` on. */
export interface Reduction extends Grid, Region {
  readonly factors: Vec3;
}

/** The finest grid of whole factors that covers the region within the budget, its voxels as cubic as may be. */
export function planReduction(source: SourceSize, { budget = DEFAULT_BUDGET, region }: Part): Reduction {
  const { min, max } = regionWithin(source.dimensions, region);
  const extent = mapVec3((axis) => max[axis] - min[axis]);
  const voxelBytes = source.components * source.bytesPerValue;
  const mostVoxels = Math.min(
    budget.voxels,
    budget.bytes / (voxelBytes * source.frames),
    MAX_FRAME_BYTES / voxelBytes,
  );
  const factors = factorsFor(extent, spacingOf(source.worldFromVoxel), budget.side, mostVoxels);
  const dimensions = mapVec3((axis) => Math.ceil(extent[axis] / factors[axis]));
  const firstCentre = mapVec3((axis) => min[axis] + (factors[axis] - 1) / 2);
  return {
    min,
    max: mapVec3((axis) => Math.min(min[axis] + dimensions[axis] * factors[axis], source.dimensions[axis])),
    factors,
    dimensions,
    worldFromVoxel: multiply(source.worldFromVoxel, affineFromSpacing(factors, firstCentre)),
  };
}

function regionWithin(dimensions: Vec3, region: Region = { min: [0, 0, 0], max: dimensions }): Region {
  const min = mapVec3((axis) => Math.max(Math.floor(region.min[axis]), 0));
  const max = mapVec3((axis) => Math.min(Math.ceil(region.max[axis]), dimensions[axis]));
  if (min.every((start, axis) => start < max[axis])) return { min, max };
  throw new InputError(
    `The region from ${region.min.join(', ')} to ${region.max.join(', ')} holds none of the ${dimensions.join(' × ')} voxels.`,
  );
}

function factorsFor(extent: Vec3, spacing: Vec3, side: number, mostVoxels: number): Vec3 {
  const factorFor = (axis: number, size: number): number =>
    Math.ceil(extent[axis] / Math.max(Math.min(Math.floor(size), extent[axis]), 1));
  const factors = [0, 1, 2].map((axis) => factorFor(axis, side));
  const sizeOf = (axis: number): number => Math.ceil(extent[axis] / factors[axis]);
  const count = (): number => voxelCount({ dimensions: mapVec3(sizeOf) });
  const coarser = (axis: number): number => factorFor(axis, sizeOf(axis) - 1);

  while (count() > Math.max(mostVoxels, 1)) {
    // Among equals the slices go first, which keeps the pixels of a slice square.
    const axis = [2, 1, 0]
      .filter((each) => sizeOf(each) > 1)
      .reduce((best, each) => (coarser(each) * spacing[each] < coarser(best) * spacing[best] ? each : best));
    factors[axis] = coarser(axis);
  }
  // The last step may have freed enough to undo an earlier one.
  for (const axis of [0, 1, 2].sort((a, b) => factors[b] * spacing[b] - factors[a] * spacing[a])) {
    factors[axis] = factorFor(axis, Math.min(side, (mostVoxels * sizeOf(axis)) / count()));
  }
  return mapVec3((axis) => factors[axis]);
}
