import { roundTo } from '../../../transfer/editing.ts';
import type { FieldSummary } from '../../../transfer/look.ts';
import type { Interval } from '../../../transfer/transfer-function.ts';
import { clamp } from '../../../volume/geometry.ts';
import type { Histogram } from '../../../volume/profile.ts';
import type { Volume } from '../../../volume/volume.ts';
import { widthOf } from './adjustments.ts';

/** How far the axis zooms, against the width of the histogram. */
const ZOOM_LIMITS: Interval = [1e-4, 100];
const MOST_TICKS = 6;

/** From air to dense bone, in HU. Padding and metal would squeeze these into a corner. */
const CT_TISSUES: Interval = [-1024, 1400];

/** It depends on the scan alone, so that it never moves under the pointer. */
export function usualAxis({ kind, profile }: FieldSummary): Interval {
  const isBody = kind === 'CT' && profile.high > 0;
  const low = isBody ? Math.max(profile.low, CT_TISSUES[0]) : profile.low;
  const high = isBody ? Math.min(profile.high, CT_TISSUES[1]) : profile.high;
  return [low - 0.02 * (high - low), high + 0.1 * (high - low)];
}

export const shareOf = (axis: Interval, value: number): number => (value - axis[0]) / widthOf(axis);

/** About a pixel's worth of value, as a power of ten. */
export function precisionOf(axis: Interval): number {
  return 10 ** Math.floor(Math.log10(widthOf(axis) / 300));
}

export function valueAt(axis: Interval, share: number): number {
  return roundTo(axis[0] + share * widthOf(axis), precisionOf(axis));
}

/** Opacity is drawn by its square root, because the faint end is where a picture changes most. */
export const heightOf = (opacity: number): number => Math.sqrt(opacity);

export function opacityAtHeight(height: number): number {
  const opacity = clamp(height, 0, 1) ** 2;
  return roundTo(opacity, Math.max(opacity / 20, 1e-4));
}

export function panned([low, high]: Interval, share: number): Interval {
  return [low + share * (high - low), high + share * (high - low)];
}

/** The value at `share` keeps its place. */
export function zoomed(axis: Interval, factor: number, share: number, { min, max }: Histogram): Interval {
  const width = (max - min) * clamp(widthOf(axis) / factor / (max - min), ...ZOOM_LIMITS);
  const low = axis[0] + share * (widthOf(axis) - width);
  return [low, low + width];
}

/** Multiples of 1, 2 or 5 times a power of ten. */
export function ticksOf(axis: Interval): number[] {
  const least = widthOf(axis) / MOST_TICKS;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(axis[0] / step);
  const length = Math.floor(axis[1] / step) - first + 1;
  return Array.from({ length }, (_, index) => roundTo((first + index) * step, power));
}

export function formatValue(value: number): string {
  const short = Number(value.toPrecision(7));
  const isExtreme = short !== 0 && (Math.abs(short) >= 1e7 || Math.abs(short) < 1e-4);
  return isExtreme ? short.toExponential() : String(short);
}

/** The distance between the values that a volume can take: zero if they are not whole numbers at heart. */
export function valueStepOf({ frames: [voxels], slope }: Volume): number {
  return voxels instanceof Float32Array || voxels instanceof Float64Array ? 0 : Math.abs(slope);
}

/**
 * The histogram as values with heights in 0..1, on a log scale. Where values come in steps wider than a bin, the bins
 * between them are passed over: they would draw a comb.
 */
export function outlineOf({ min, max, counts }: Histogram, step: number): [value: number, height: number][] {
  const width = (max - min) / counts.length;
  const reach = Math.ceil(step / width);
  const isBetweenSteps = (bin: number): boolean =>
    counts[bin] === 0 && counts.slice(Math.max(bin - reach + 1, 0), bin).some(Boolean);
  const bins = [...counts.keys()].filter((bin) => !isBetweenSteps(bin));
  // A little smoothing, because the logarithm magnifies the chance of small counts.
  const smooth = bins.map((bin, place) => {
    const [before, after] = [bins[Math.max(place - 1, 0)], bins.at(place + 1) ?? bin];
    return (counts[before] + 2 * counts[bin] + counts[after]) / 4;
  });
  const top = Math.log1p(Math.max(...smooth, 1));
  return bins.map((bin, place) => [min + (bin + 0.5) * width, Math.log1p(smooth[place]) / top]);
}
