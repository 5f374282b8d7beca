import { column, dot, invert, mapVec3 } from './geometry.ts';
import { type Component, type Histogram, componentReader, histogramOf, sampleVoxels } from './profile.ts';
import { type Volume, indexOfVoxel } from './volume.ts';

const SAMPLE_SIZE = 1 << 16;
const OUTLIER_SHARE = 0.001;

/** Of the gradient's length in physical value per mm, by central differences as the ray caster takes them. */
export function gradientHistogramOf(volume: Volume, frame: number, component: Component): Histogram {
  const { dimensions, slope } = volume;
  const read = componentReader(volume, frame, component);
  const strides = [1, dimensions[0], dimensions[0] * dimensions[1]];
  const voxelFromWorld = invert(volume.worldFromVoxel);
  const worldAxes = [0, 1, 2].map((axis) => column(voxelFromWorld, axis));
  const lengths = Float64Array.from(sampleVoxels(volume, SAMPLE_SIZE), (voxel) => {
    const index = indexOfVoxel(volume, voxel);
    const perVoxel = mapVec3((axis) => {
      const back = index[axis] > 0 ? 1 : 0;
      const ahead = index[axis] < dimensions[axis] - 1 ? 1 : 0;
      return (read(voxel + ahead * strides[axis]) - read(voxel - back * strides[axis])) / (ahead + back || 1);
    });
    return Math.abs(slope) * Math.hypot(...worldAxes.map((axis) => dot(axis, perVoxel)));
  })
    .filter(Number.isFinite)
    .sort();
  const edges = lengths.filter((length) => length > 0);
  return histogramOf(lengths, 0, edges.at(Math.floor(edges.length * (1 - OUTLIER_SHARE))) ?? 1);
}
