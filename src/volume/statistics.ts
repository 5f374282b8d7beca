import type { Volume } from './volume.ts';

export interface Statistics {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** How many values are NaN. */
  readonly missing: number;
}

/** Of one frame's finite physical values, all components pooled. NaN where there are none. */
export function statisticsOf(volume: Volume, frame = 0): Statistics {
  const voxels = volume.frames[frame];
  let low = Infinity;
  let high = -Infinity;
  let sum = 0;
  let count = 0;
  let missing = 0;
  for (let index = 0; index < voxels.length; index++) {
    const value = voxels[index];
    if (!Number.isFinite(value)) {
      if (Number.isNaN(value)) missing++;
      continue;
    }
    if (value < low) low = value;
    if (value > high) high = value;
    sum += value;
    count++;
  }
  if (count === 0) return { min: NaN, max: NaN, mean: NaN, missing };
  const physical = (stored: number): number => stored * volume.slope + volume.intercept;
  const ends = [physical(low), physical(high)];
  return { min: Math.min(...ends), max: Math.max(...ends), mean: physical(sum / count), missing };
}
