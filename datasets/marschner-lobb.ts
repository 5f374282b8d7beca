import { affineFromSpacing } from '../src/volume/geometry.ts';
import type { Volume } from '../src/volume/volume.ts';

const SIZE = 41;
const HALF = (SIZE - 1) / 2;
const FREQUENCY = 6;
const ALPHA = 0.25;

/** Marschner and Lobb 1994, "An evaluation of reconstruction filters for volume rendering", on -1..1. */
function signal(x: number, y: number, z: number): number {
  const ripple = Math.cos(2 * Math.PI * FREQUENCY * Math.cos((Math.PI * Math.hypot(x, y)) / 2));
  return (1 - Math.sin((Math.PI * z) / 2) + ALPHA * (1 + ripple)) / (2 * (1 + ALPHA));
}

/** One sample per millimetre, centred on the origin. The published surface is at 0.5. */
export function marschnerLobb(): Volume {
  const coordinate = (index: number): number => (Math.floor(index) % SIZE) / HALF - 1;
  const voxels = Float32Array.from({ length: SIZE ** 3 }, (_, index) =>
    signal(coordinate(index), coordinate(index / SIZE), coordinate(index / SIZE ** 2)),
  );
  return {
    dimensions: [SIZE, SIZE, SIZE],
    worldFromVoxel: affineFromSpacing([1, 1, 1], [-HALF, -HALF, -HALF]),
    oriented: false,
    components: 1,
    frames: [voxels],
    slope: 1,
    intercept: 0,
    warnings: [],
  };
}
