import type { Vec3 } from './geometry.ts';
import { LabelEvidence } from './label-evidence.ts';
import type { Reduction, Region } from './reduction.ts';
import { type Voxels, type VoxelsType, voxelCount } from './volume.ts';

/** One component of one frame over a box of source voxels, and where an array holds it. */
export interface Box extends Region {
  readonly frame: number;
  readonly component: number;
  /** The place in the array of the voxel at `min`, and the steps from there along i, j and k. */
  readonly first: number;
  readonly strides: Vec3;
}

/** What a reader hands its voxels to: in boxes of any size and order, but each voxel only once. */
export interface VoxelSink {
  /** Voxels outside it are ignored, so they need not be read. */
  readonly region: Region;
  /** False if no voxel with this index along the axis is needed. */
  needs(axis: number, index: number): boolean;
  /** It must not keep `values`, which the reader may fill again. */
  add(values: Voxels, box: Box): void;
}

export interface Reducing {
  readonly Type: VoxelsType;
  readonly components: number;
  readonly frames: number;
  /** Takes the middle voxel of each block in place of its mean. */
  readonly picks: boolean;
  /** Stored values, inclusive, that stay out of means as NaN and infinities do. */
  readonly padding?: readonly [number, number];
}

/** The voxels from `left` to before `right` of a source row, and the row of the result that they go into. */
interface Run {
  readonly values: Voxels;
  /** Where in `values` the voxel at i = 0 would be. */
  readonly origin: number;
  readonly stride: number;
  readonly left: number;
  readonly right: number;
  readonly frame: Voxels;
  /** Where in `frame` that row begins. */
  readonly target: number;
}

/** The sums for one row of the result, kept only while some of its source voxels are still to come. */
interface OpenRow {
  readonly sums: Float64Array;
  /** How many of each block's voxels stay out of its mean. */
  readonly leftOut: Float64Array;
  /** How many of the source's rows go into it, and how many of their voxels are still to come. */
  rows: number;
  missing: number;
}

/** Above this many voxels, a sample of them tells labels from an image. */
const MOST_VOXELS_EXAMINED = 2 ** 22;
const EXAMINING_STEP = 7;

/** Builds the frames of a reduction from the source's voxels, holding little more than the result. */
export class Reducer implements VoxelSink {
  readonly region: Reduction;
  readonly frames: readonly Voxels[];
  /** Of the source's values, if they were blended. */
  readonly evidence?: LabelEvidence;
  readonly #components: number;
  /** Of one component, at full resolution. */
  readonly #isCopy: boolean;
  readonly #isWholeNumbers: boolean;
  readonly #padding: readonly [number, number];
  readonly #mayLeaveOut: boolean;
  readonly #examiningStep: number;
  readonly #open = new Map<number, OpenRow>();
  readonly #spare: OpenRow[] = [];

  constructor(plan: Reduction, { Type, components, frames, picks, padding }: Reducing) {
    this.region = plan;
    this.frames = Array.from({ length: frames }, () => new Type(voxelCount(plan) * components));
    this.#components = components;
    this.#isWholeNumbers = Type !== Float32Array && Type !== Float64Array;
    this.#padding = padding ?? [Infinity, -Infinity];
    this.#mayLeaveOut = !this.#isWholeNumbers || padding !== undefined;
    const blockSize = voxelCount({ dimensions: plan.factors });
    this.#isCopy = blockSize === 1 && components === 1;
    this.#examiningStep = voxelCount(plan) * blockSize > MOST_VOXELS_EXAMINED ? EXAMINING_STEP : 1;
    if (!picks && blockSize > 1) this.evidence = new LabelEvidence();
  }

  needs(axis: number, index: number): boolean {
    const { min, max } = this.region;
    if (index < min[axis] || index >= max[axis]) return false;
    return this.evidence !== undefined || index === this.#middleOf(axis, this.#blockOf(axis, index));
  }

  add(values: Voxels, box: Box): void {
    const { min, max, dimensions } = this.region;
    const [left, top, front] = box.min.map((start, axis) => Math.max(start, min[axis]));
    const [right, bottom, back] = box.max.map((end, axis) => Math.min(end, max[axis]));
    const [stride, rowStride, sliceStride] = box.strides;
    const frame = this.frames[box.frame];
    const rowsAdjoin =
      this.#isCopy && stride === 1 && rowStride === dimensions[0] && right - left === rowStride;
    for (let k = front; k < back && left < right; k++) {
      for (let j = top; j < bottom; j++) {
        if (!this.needs(2, k) || !this.needs(1, j)) continue;
        const origin =
          box.first - box.min[0] * stride + (j - box.min[1]) * rowStride + (k - box.min[2]) * sliceStride;
        const row = this.#blockOf(1, j) + dimensions[1] * this.#blockOf(2, k);
        const target = row * dimensions[0] * this.#components + box.component;
        if (rowsAdjoin) {
          // The rest of the slice goes with this row.
          frame.set(values.subarray(origin + left, origin + left + (bottom - j) * rowStride), target);
          break;
        }
        const run = { values, origin, stride, left, right, frame, target };
        if (!this.evidence) {
          this.#pick(run);
          continue;
        }
        const step = this.#examiningStep;
        const examined = left + 1 + ((j + k) % step);
        this.evidence.add(values, origin + examined * stride, origin + right * stride, step * stride, stride);
        const key = box.frame * frame.length + target;
        const open = this.#open.get(key) ?? this.#openRow(key, j, k);
        this.#sum(run, open);
        if ((open.missing -= right - left) === 0) this.#closeRow(key, open, frame, target);
      }
    }
  }

  #blockOf(axis: number, index: number): number {
    return Math.floor((index - this.region.min[axis]) / this.region.factors[axis]);
  }

  /** The last block may end before its middle. */
  #middleOf(axis: number, block: number): number {
    const { min, max, factors } = this.region;
    return Math.min(min[axis] + block * factors[axis] + Math.floor(factors[axis] / 2), max[axis] - 1);
  }

  #pick({ values, origin, stride, left, right, frame, target }: Run): void {
    const components = this.#components;
    const firstBlock = this.#blockOf(0, left);
    if (this.region.factors[0] > 1) {
      for (let block = firstBlock, last = this.#blockOf(0, right - 1); block <= last; block++) {
        const i = this.#middleOf(0, block);
        if (i >= left && i < right) frame[target + block * components] = values[origin + i * stride];
      }
    } else if (stride === 1 && components === 1) {
      frame.set(values.subarray(origin + left, origin + right), target + firstBlock);
    } else {
      for (let i = left, at = target + firstBlock * components; i < right; i++, at += components) {
        frame[at] = values[origin + i * stride];
      }
    }
  }

  #sum({ values, origin, stride, left, right, frame, target }: Run, { sums, leftOut }: OpenRow): void {
    const [low, high] = this.#padding;
    const factor = this.region.factors[0];
    const step = (factor * stride) | 0;
    // One voxel of every block at a time, which makes the inner loop long. `| 0` keeps its counters integers.
    for (let i = left; i < Math.min(left + factor, right); i++) {
      let block = this.#blockOf(0, i) | 0;
      const end = (block + Math.ceil((right - i) / factor)) | 0;
      let at = (origin + i * stride) | 0;
      if (!this.#mayLeaveOut) {
        addEach(sums, block, end, values, at, step);
        continue;
      }
      for (; block < end; block++, at += step) {
        const value = values[at];
        if (Number.isFinite(value) && (value < low || value > high)) sums[block] += value;
        // It stays only if the block has nothing to average.
        else if (leftOut[block]++ === 0) frame[target + block * this.#components] = value;
      }
    }
  }

  #openRow(key: number, j: number, k: number): OpenRow {
    const { min, max, factors, dimensions } = this.region;
    const lengthAround = (axis: number, index: number): number =>
      Math.min(factors[axis], max[axis] - min[axis] - this.#blockOf(axis, index) * factors[axis]);
    const open = this.#spare.pop() ?? {
      sums: new Float64Array(dimensions[0]),
      leftOut: new Float64Array(dimensions[0]),
      rows: 0,
      missing: 0,
    };
    open.rows = lengthAround(1, j) * lengthAround(2, k);
    open.missing = (max[0] - min[0]) * open.rows;
    this.#open.set(key, open);
    return open;
  }

  #closeRow(key: number, open: OpenRow, frame: Voxels, target: number): void {
    const { sums, leftOut, rows } = open;
    const { min, max, factors } = this.region;
    const [width, factor] = [max[0] - min[0], factors[0]];
    const components = this.#components;
    const isWholeNumbers = this.#isWholeNumbers;
    for (let block = 0; block < sums.length; block++) {
      const count = Math.min(factor, width - block * factor) * rows - leftOut[block];
      if (count === 0) continue;
      const mean = sums[block] / count;
      frame[(target + block * components) | 0] = isWholeNumbers ? Math.floor(mean + 0.5) : mean;
    }
    sums.fill(0);
    leftOut.fill(0);
    this.#open.delete(key);
    this.#spare.push(open);
  }
}

function addEach(
  sums: Float64Array,
  start: number,
  end: number,
  values: Voxels,
  first: number,
  step: number,
): void {
  for (let block = start, at = first; block < end; block++, at += step) sums[block] += values[at];
}

/** Hands over all components of whole slices, from `k` on, that are in a volume's own order. */
export function addSlices(
  sink: Pick<VoxelSink, 'add'>,
  values: Voxels,
  { dimensions: [width, height], components }: { readonly dimensions: Vec3; readonly components: number },
  frame: number,
  k: number,
): void {
  const strides: Vec3 = [components, components * width, components * width * height];
  const max: Vec3 = [width, height, k + values.length / strides[2]];
  for (let component = 0; component < components; component++) {
    sink.add(values, { min: [0, 0, k], max, frame, component, first: component, strides });
  }
}
