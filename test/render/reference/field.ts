import { cross, dot, minus, plus, scaled } from './vectors.ts';

const within = (at, count) => (at < 0 ? 0 : at < count ? at : count - 1);

/** How many voxels apart the neighbours of `at` are, once they are clamped to the outer centres. */
const span = (at, count) => Math.max(Math.min(at + 1, count - 1) - Math.max(at - 1, 0), 1);

/** A volume as a function of world position. */
export function fieldOf(volume, interpolation = 'linear') {
  const { dimensions, worldFromVoxel, slope, intercept } = volume;
  const [width, height, depth] = dimensions;
  const values = Float64Array.from(volume.frames[0], (stored: number) => stored * slope + intercept);
  const [i, j, k, origin] = [0, 4, 8, 12].map((at) => worldFromVoxel.slice(at, at + 3));
  // The rows of the inverse: how fast each index grows along each world axis.
  const rows = [cross(j, k), cross(k, i), cross(i, j)].map((row) => scaled(row, 1 / dot(i, cross(j, k))));

  const indexOf = (position) => {
    const offset = minus(position, origin);
    return [dot(rows[0], offset), dot(rows[1], offset), dot(rows[2], offset)];
  };
  const voxel = (x, y, z) =>
    values[within(x, width) + width * (within(y, height) + height * within(z, depth))];
  const nearest = (x, y, z) => voxel(Math.round(x), Math.round(y), Math.round(z));
  const linear = (x, y, z) => {
    const left = Math.floor(x);
    const back = Math.floor(y);
    const below = Math.floor(z);
    let sum = 0;
    for (let c = below; c <= below + 1; c++) {
      for (let b = back; b <= back + 1; b++) {
        const weight = (1 - Math.abs(y - b)) * (1 - Math.abs(z - c));
        sum += weight * (voxel(left, b, c) * (1 - x + left) + voxel(left + 1, b, c) * (x - left));
      }
    }
    return sum;
  };
  const sample = interpolation === 'nearest' ? nearest : linear;

  return {
    min: values.reduce((a, b) => Math.min(a, b)),
    max: values.reduce((a, b) => Math.max(a, b)),
    /** The six sides, half a voxel past the outer centres, with normals that point inwards. */
    sides: rows.flatMap((row, axis) => [
      { origin: plus(origin, [i, j, k][axis], -0.5), normal: row },
      { origin: plus(origin, [i, j, k][axis], dimensions[axis] - 0.5), normal: scaled(row, -1) },
    ]),
    contains: (position) => indexOf(position).every((at, axis) => at >= -0.5 && at <= dimensions[axis] - 0.5),
    valueAt(position) {
      const index = indexOf(position);
      return sample(index[0], index[1], index[2]);
    },
    /** Central differences in value per mm, which turn one-sided at the volume's edge. */
    gradientAt(position) {
      const [x, y, z] = indexOf(position);
      const alongI = (sample(x + 1, y, z) - sample(x - 1, y, z)) / span(x, width);
      const alongJ = (sample(x, y + 1, z) - sample(x, y - 1, z)) / span(y, height);
      const alongK = (sample(x, y, z + 1) - sample(x, y, z - 1)) / span(z, depth);
      return plus(plus(scaled(rows[0], alongI), rows[1], alongJ), rows[2], alongK);
    },
  };
}
