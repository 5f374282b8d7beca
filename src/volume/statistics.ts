import { type Box, addSlices } from './reducer.ts';
import type { Volume, Voxels } from './volume.ts';

export interface Statistics {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** How many values are NaN. */
  readonly missing: number;
}

/** Of one frame's finite physical values, all components pooled. NaN where there are none. */
export function statisticsOf(volume: Volume, frame = 0): Statistics {
  const tally = new Tally();
  addSlices(tally, volume.frames[frame], volume, frame, 0);
  return tally.statistics(volume);
}

/** Gathers the same from stored values as they pass, for a volume that is never held. */
export class Tally {
  #low = Infinity;
  #high = -Infinity;
  #sum = 0;
  #count = 0;
  #missing = 0;

  add(values: Voxels, { min, max, first, strides }: Box): void {
    for (let k = 0; k < max[2] - min[2]; k++) {
      for (let j = 0; j < max[1] - min[1]; j++) {
        this.#addRow(values, first + j * strides[1] + k * strides[2], max[0] - min[0], strides[0]);
      }
    }
  }

  statistics({ slope, intercept }: Pick<Volume, 'slope' | 'intercept'>): Statistics {
    const missing = this.#missing;
    if (this.#count === 0) return { min: NaN, max: NaN, mean: NaN, missing };
    const physical = (stored: number): number => stored * slope + intercept;
    const ends = [physical(this.#low), physical(this.#high)];
    return {
      min: Math.min(...ends),
      max: Math.max(...ends),
      mean: physical(this.#sum / this.#count),
      missing,
    };
  }

  #addRow(values: Voxels, first: number, length: number, stride: number): void {
    let low = this.#low;
    let high = this.#high;
    let sum = 0;
    let count = 0;
    for (let index = 0, at = first; index < length; index++, at += stride) {
      const value = values[at];
      if (!Number.isFinite(value)) {
        if (Number.isNaN(value)) this.#missing++;
        continue;
      }
      if (value < low) low = value;
      if (value > high) high = value;
      sum += value;
      count++;
    }
    this.#low = low;
    this.#high = high;
    this.#sum += sum;
    this.#count += count;
  }
}
