import { type Bounds, clamp } from '../../volume/geometry.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { Cuts } from './cuts.ts';

/** Stored values from `low` to `high` are inside. */
export interface Inside {
  readonly low: number;
  readonly high: number;
  /** The value on the surface. NaN puts the surface halfway between voxels, as labels need. */
  readonly level: number;
}

/**
 * The points that a box of voxels is sampled at. Along each axis they are the voxels' centres, then at either end one
 * on the box's side with the outer voxel's value, and then one in that same place which is never inside. So the
 * surface runs straight out to the side, and is closed by a flat cap there.
 */
export class Lattice {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  /** In a row of bits, one for each point. */
  readonly words: number;
  /** The points' voxel coordinates. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly zs: Float64Array;
  /** A point's value is at the sum of these two in its slice. */
  readonly columnAt: Int32Array;
  readonly rowAt: Int32Array;

  constructor({ min, max }: Bounds, sliceWidth: number) {
    const voxels = [0, 1, 2].map((axis) =>
      new Int32Array(max[axis] - min[axis] + 4).map((_, point) =>
        clamp(min[axis] + point - 2, min[axis], max[axis] - 1),
      ),
    );
    [this.width, this.height, this.depth] = voxels.map(({ length }) => length);
    [this.xs, this.ys, this.zs] = voxels.map((points, axis) =>
      Float64Array.from(points, (_, point) => clamp(min[axis] + point - 2, min[axis] - 0.5, max[axis] - 0.5)),
    );
    this.words = Math.ceil(this.width / 32);
    this.columnAt = voxels[0];
    this.rowAt = voxels[1].map((row) => row * sliceWidth);
  }

  numberOf(x: number, y: number, z: number): number {
    return x + this.width * (y + this.height * z);
  }

  /** Whether a point is where two sides of the box meet. */
  isOnRim(x: number, y: number, z: number): boolean {
    const isOnSide = (point: number, count: number): number => Number(point === 1 || point === count - 2);
    return isOnSide(x, this.width) + isOnSide(y, this.height) + isOnSide(z, this.depth) > 1;
  }

  /** Sets a bit for each point of layer `z` that is inside. */
  classify(bits: Int32Array, slice: Voxels, z: number, { low, high }: Inside, cuts?: Cuts): void {
    const { width, height, words } = this;
    bits.fill(0);
    if (z === this.depth - 1) return;
    // Whole numbers compare faster with a whole number.
    const least = slice instanceof Float32Array || slice instanceof Float64Array ? low : Math.ceil(low);
    for (let y = 1; y < height - 1; y++) {
      const row = y * words;
      classifyRow(bits, row, slice, this.rowAt[y] + this.columnAt[0] - 2, width - 2, least, high);
      bits[row] |= (bits[row] >> 1) & 2;
      bits[row + ((width - 2) >> 5)] |= ((bits[row + ((width - 3) >> 5)] >> (width - 3)) & 1) << (width - 2);
      for (let word = 0; cuts && word < words; word++)
        if (bits[row + word] !== 0)
          bits[row + word] = cuts.keptOf(bits[row + word], this.xs, 32 * word, this.ys[y], this.zs[z]);
    }
  }
}

/** For the points from 2 to `end`, whose values start from `start`. This is the only loop over all voxels. */
function classifyRow(
  bits: Int32Array,
  row: number,
  slice: Voxels,
  start: number,
  end: number,
  low: number,
  high: number,
): void {
  for (let point = 2; point < end;) {
    while (point + 8 <= end && areEightBelow(slice, start + point, low)) point += 8;
    const word = point >> 5;
    let found = 0;
    for (const stop = Math.min((point | 15) + 1, end); point < stop; point++) {
      const value = slice[start + point];
      // Shifts count modulo 32.
      if (value >= low && value <= high) found |= 1 << point;
    }
    bits[row + word] |= found;
  }
}

function areEightBelow(values: Voxels, at: number, limit: number): boolean {
  return (
    values[at] < limit &&
    values[at + 1] < limit &&
    values[at + 2] < limit &&
    values[at + 3] < limit &&
    values[at + 4] < limit &&
    values[at + 5] < limit &&
    values[at + 6] < limit &&
    values[at + 7] < limit
  );
}
