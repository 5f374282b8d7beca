import { type Volume, type Voxels, voxelCount } from './volume.ts';

/** Even bins from `min` to `max`. */
export interface Histogram {
  readonly min: number;
  readonly max: number;
  readonly counts: readonly number[];
}

/** How a scalar field's physical values are spread: what every default is chosen from. */
export interface Profile {
  /** Exact, over all frames, of the finite values. A reduced scan's may be widened: see `widenedScan`. */
  readonly min: number;
  readonly max: number;
  readonly hasMissing: boolean;
  /** The range without padding and outliers. `low` is always less than `high`. */
  readonly low: number;
  readonly high: number;
  /** Otsu's threshold between background and foreground. */
  readonly threshold: number;
  /** Percentiles 0 to 100 of the values above `threshold`. */
  readonly foreground: readonly number[];
  /** Of all voxels, how many are above `threshold`. */
  readonly foregroundShare: number;
  readonly histogram: Histogram;
}

/** One component, or the field that gives a direct-colour volume its opacity. */
export type Component = number | 'color';

interface Extremes {
  low: number;
  high: number;
  hasMissing: boolean;
}

const SAMPLE_SIZE = 1 << 18;
/** A short loop that is called often is compiled better than one long one. */
const RUN_LENGTH = 1 << 16;
const HISTOGRAM_BINS = 512;
const OUTLIER_SHARE = 0.001;

/** The stored value of a component at each voxel. A colour's is its alpha, or else its brightest primary. */
export function componentReader(
  volume: Volume,
  frame: number,
  component: Component,
): (voxel: number) => number {
  const voxels = volume.frames[frame];
  const { components } = volume;
  if (component === 'color' && components === 3) {
    return (voxel) => Math.max(voxels[3 * voxel], voxels[3 * voxel + 1], voxels[3 * voxel + 2]);
  }
  const offset = component === 'color' ? 3 : component;
  return (voxel) => voxels[voxel * components + offset];
}

export function profileOf(volume: Volume, component: Component): Profile {
  const { min, max, hasMissing } = extremesOf(volume, component);
  const sample = sortedSample(volume, component);
  const [low, high] = robustRange(sample, min, max);
  const threshold = otsuThreshold(histogramOf(sample, low, high));
  const above = sample.subarray(countUpTo(sample, threshold));
  const foreground = Array.from({ length: 101 }, (_, percent) =>
    above.length ? Math.min(quantile(above, percent / 100), high) : high,
  );
  // Metal and hot spots stay on the histogram's axis; a wild outlier does not.
  const reach = high - low;
  const first = Math.min(low, Math.max(sample.at(0) ?? low, low - reach));
  const histogram = histogramOf(sample, first, Math.max(high, Math.min(max, high + 2 * reach)));
  const foregroundShare = above.length / Math.max(sample.length, 1);
  return { min, max, hasMissing, low, high, threshold, foreground, foregroundShare, histogram };
}

function extremesOf(volume: Volume, component: Component): Pick<Profile, 'min' | 'max' | 'hasMissing'> {
  const extremes = { low: Infinity, high: -Infinity, hasMissing: false };
  const count = voxelCount(volume);
  const widenPlain = volume.frames[0].BYTES_PER_ELEMENT <= 2 ? widenBySmallIntegers : widen;
  const gathered = new Float64Array(volume.components > 1 ? Math.min(RUN_LENGTH, count) : 0);
  for (const [frame, voxels] of volume.frames.entries()) {
    const read = componentReader(volume, frame, component);
    for (let first = 0; first < count; first += RUN_LENGTH) {
      const length = Math.min(RUN_LENGTH, count - first);
      if (volume.components === 1) widenPlain(extremes, voxels.subarray(first, first + length));
      else {
        for (let at = 0; at < length; at++) gathered[at] = read(first + at);
        widen(extremes, gathered.subarray(0, length));
      }
    }
  }
  const { low, high, hasMissing } = extremes;
  const ends = low <= high ? [low, high].map((stored) => stored * volume.slope + volume.intercept) : [0];
  return { min: Math.min(...ends), max: Math.max(...ends), hasMissing };
}

function widen(extremes: Extremes, values: Voxels): void {
  let { low, high } = extremes;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value >= low && value <= high) continue;
    if (Number.isFinite(value)) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    } else extremes.hasMissing ||= Number.isNaN(value);
  }
  Object.assign(extremes, { low, high });
}

/** The same for 8 and 16 bits. It is quicker with integer bounds, and four values at a time. */
function widenBySmallIntegers(extremes: Extremes, values: Voxels): void {
  const end = values.length - (values.length % 4);
  let low = Math.min(extremes.low, values[0]) | 0;
  let high = Math.max(extremes.high, values[0]) | 0;
  for (let at = 0; at < end; at += 4) {
    const a = values[at];
    const b = values[at + 1];
    const c = values[at + 2];
    const d = values[at + 3];
    if (a < low || a > high || b < low || b > high || c < low || c > high || d < low || d > high) {
      low = Math.min(low, a, b, c, d);
      high = Math.max(high, a, b, c, d);
    }
  }
  widen(Object.assign(extremes, { low, high }), values.subarray(end));
}

/** Voxels spread over the whole volume. Golden-ratio offsets keep them from locking on to a row or column. */
export function sampleVoxels(volume: Volume, most: number): Uint32Array {
  const size = Math.min(voxelCount(volume), most);
  const stride = voxelCount(volume) / size;
  const voxels = new Uint32Array(size);
  for (let index = 0; index < size; index++) {
    const turns = index * 0.618034;
    voxels[index] = (index + (turns - Math.floor(turns))) * stride;
  }
  return voxels;
}

/** Of the first frame. */
function sortedSample(volume: Volume, component: Component): Float64Array {
  const read = componentReader(volume, 0, component);
  const voxels = sampleVoxels(volume, SAMPLE_SIZE);
  const [paddingLow, paddingHigh] = volume.padding ?? [Infinity, -Infinity];
  const sample = new Float64Array(voxels.length);
  let kept = 0;
  for (let index = 0; index < voxels.length; index++) {
    const value = read(voxels[index]) * volume.slope + volume.intercept;
    if (Number.isFinite(value) && (value < paddingLow || value > paddingHigh)) sample[kept++] = value;
  }
  return sample.subarray(0, kept).sort();
}

/** Outliers are counted without the lowest value, which in a sparse scan is nearly every voxel. */
function robustRange(sorted: Float64Array, min: number, max: number): [number, number] {
  const aboveLowest = sorted.subarray(countUpTo(sorted, sorted[0]));
  const low = sorted[Math.ceil((sorted.length - 1) * OUTLIER_SHARE)];
  const high = quantile(aboveLowest, 1 - OUTLIER_SHARE);
  if (low < high) return [low, high];
  if (min < max) return [min, max];
  // A constant volume is all foreground.
  return [min - (Math.abs(min) || 1), max];
}

function quantile(sorted: Float64Array, share: number): number {
  return sorted[Math.floor((sorted.length - 1) * share)];
}

function countUpTo(sorted: Float64Array, value: number): number {
  let [least, most] = [0, sorted.length];
  while (least < most) {
    const middle = (least + most) >> 1;
    if (sorted[middle] > value) most = middle;
    else least = middle + 1;
  }
  return least;
}

export function histogramOf(values: ArrayLike<number>, min: number, max: number): Histogram {
  const counts = new Array<number>(HISTOGRAM_BINS).fill(0);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const bin = Math.floor(((value - min) / (max - min)) * HISTOGRAM_BINS);
    if (value >= min && value <= max) counts[Math.min(bin, HISTOGRAM_BINS - 1)]++;
  }
  return { min, max, counts };
}

/** The middle of the cuts that best separate two classes (Otsu 1979). */
function otsuThreshold({ min, max, counts }: Histogram): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const totalMoment = counts.reduce((sum, count, bin) => sum + count * bin, 0);
  let below = 0;
  let moment = 0;
  let best = { variance: 0, first: 0, last: counts.length - 2 };
  counts.forEach((count, bin) => {
    below += count;
    moment += count * bin;
    const variance =
      below * (total - below) * (moment / below - (totalMoment - moment) / (total - below)) ** 2;
    if (variance > best.variance) best = { variance, first: bin, last: bin };
    else if (variance === best.variance) best.last = bin;
  });
  return min + ((max - min) * ((best.first + best.last) / 2 + 1)) / counts.length;
}
