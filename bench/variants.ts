import { affineFromSpacing, mapVec3, multiply } from '../src/volume/geometry.ts';
import { censusOf } from '../src/volume/label-census.ts';
import { type Volume, voxelCount } from '../src/volume/volume.ts';

/** The same space with about this share of the voxels, below 1, by linear interpolation. */
export function thinned(volume: Volume, share: number): Volume {
  const [width, height] = volume.dimensions;
  const [values] = volume.frames;
  const dimensions = mapVec3((axis) => Math.round(volume.dimensions[axis] * Math.cbrt(share)));
  const stride = mapVec3((axis) => volume.dimensions[axis] / dimensions[axis]);
  const first = mapVec3((axis) => (stride[axis] - 1) / 2);

  const along = (read: (index: number) => number, at: number): number =>
    read(Math.floor(at)) * (1 - (at % 1)) + read(Math.ceil(at)) * (at % 1);
  const voxels = new Int32Array(voxelCount({ dimensions })).map((_, voxel) => {
    const x = first[0] + stride[0] * (voxel % dimensions[0]);
    const y = first[1] + stride[1] * (Math.floor(voxel / dimensions[0]) % dimensions[1]);
    const z = first[2] + stride[2] * Math.floor(voxel / dimensions[0] / dimensions[1]);
    return Math.round(
      along((k) => along((j) => along((i) => values[i + width * (j + height * k)], x), y), z),
    );
  });
  const worldFromVoxel = multiply(volume.worldFromVoxel, affineFromSpacing(stride, first));
  return { ...volume, dimensions, worldFromVoxel, frames: [voxels] };
}

/** Halves the largest label, again and again, until the map has `count` labels besides 0. */
export function withLabelCount(map: Volume, count: number): Volume {
  const voxels = Uint16Array.from(map.frames[0]);
  for (;;) {
    const split = { ...map, frames: [voxels] };
    const { labels, voxelCounts } = censusOf(split);
    if (labels.length > count) return split;
    const most = Math.max(...voxelCounts.slice(1));
    const [largest, added] = [labels[voxelCounts.indexOf(most, 1)], Math.max(...labels) + 1];
    for (let moved = 0, voxel = 0; moved < most / 2; moved++) {
      voxel = voxels.indexOf(largest, voxel);
      voxels[voxel] = added;
    }
  }
}
