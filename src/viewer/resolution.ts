import { type Vec3, mapVec3, spacingOf } from '../volume/geometry.ts';
import type { Scan } from '../volume/scan.ts';
import type { Grid } from '../volume/volume.ts';

/** How finely a volume is shown that is too large to hold whole, or is streamed. The package exports it. */
export interface Resolution {
  /** As the scene names it. */
  readonly source: string;
  readonly series?: string;
  /** Of the source. */
  readonly dimensions: Vec3;
  /** How many of the source's voxels go into one along each axis, in the copy of the whole volume. */
  readonly reducedBy: Vec3;
  /** The same for what is in view, in the coarsest view: 1, 1, 1 is full resolution. */
  readonly inView: Vec3;
  /** The same for each view that shows the volume. */
  readonly inEachView: readonly Vec3[];
  /** True if `inView` holds only about the depth that is looked at. */
  readonly isPartial: boolean;
  /** True while finer voxels are being read. */
  readonly isLoading: boolean;
  /** What was assumed in reading the finer voxels, as sentences for the user. */
  readonly warnings: readonly string[];
  /** Why finer voxels could not be read. */
  readonly failure?: string;
}

/** How many voxels of a scan's source go into one of a grid, along each axis. */
export function factorsOf(grid: Grid, { volume }: Scan): Vec3 {
  const [held, finest] = [grid, volume.whole ?? volume].map(({ worldFromVoxel }) =>
    spacingOf(worldFromVoxel),
  );
  return mapVec3((axis) => Number((held[axis] / finest[axis]).toFixed(1)));
}
