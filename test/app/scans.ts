import { affineFromSpacing } from '../../src/volume/geometry.ts';
import { analyse } from '../../src/volume/scan.ts';
import type { Volume } from '../../src/volume/volume.ts';

/** Of 4 x 4 x 4 voxels of 1 mm. */
export const scanOfValues = (value: (voxel: number) => number, more: Partial<Volume> = {}) =>
  analyse({
    dimensions: [4, 4, 4],
    worldFromVoxel: affineFromSpacing([1, 1, 1]),
    oriented: true,
    components: 1,
    frames: [Float32Array.from({ length: 64 }, (_, voxel) => value(voxel))],
    slope: 1,
    intercept: 0,
    warnings: [],
    ...more,
  });
