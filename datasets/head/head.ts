import type { ReadOptions } from '../../src/formats/reader.ts';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import type { Volume } from '../../src/volume/volume.ts';

/** Nested ellipsoids of soft tissue, bone and brain. */
export function headPhantom(part: 'ct' | 'labels', { signal }: ReadOptions): Volume {
  signal?.throwIfAborted();
  const size = 96;
  const voxels = Int16Array.from({ length: size ** 3 }, (_, index) => {
    const at = (stride: number): number => 2.5 * ((Math.floor(index / stride) % size) - 47.5);
    const radius = Math.hypot(at(1) / 0.8, at(size), at(size * size));
    const label = [100, 94, 87].filter((limit) => radius < limit).length;
    return part === 'labels' ? label : [-1000, 40, 1200, 35][label];
  });
  return {
    dimensions: [size, size, size],
    worldFromVoxel: affineFromSpacing([2.5, 2.5, 2.5], [-118.75, -118.75, -118.75]),
    oriented: true,
    components: 1,
    frames: [voxels],
    slope: 1,
    intercept: 0,
    warnings: [],
    ...(part === 'ct' ? { modality: 'CT', unit: 'HU' } : { labels: new Map() }),
  };
}
