import { InputError } from './input-error.ts';
import type { Volume, Voxels } from './volume.ts';

/** The labels that a map holds. Index 0 is label 0, present or not; the others ascend. */
export interface LabelCensus {
  readonly labels: readonly number[];
  /** In the first frame. */
  readonly voxelCounts: readonly number[];
  readonly indexOf: ReadonlyMap<number, number>;
}

/** A label's index has 16 bits on the GPU. */
const MOST_LABELS = 0xffff;

const censuses = new WeakMap<Volume, LabelCensus>();

/** The label that a stored value stands for. Scaled storage can leave it a little off a whole number. */
export function labelOf(volume: Pick<Volume, 'slope' | 'intercept'>, stored: number): number {
  return Math.round(stored * volume.slope + volume.intercept) || 0;
}

/** Of all frames. */
export function censusOf(volume: Volume): LabelCensus {
  const census = censuses.get(volume) ?? takeCensus(volume);
  censuses.set(volume, census);
  return census;
}

function takeCensus(volume: Volume): LabelCensus {
  if (volume.components > 1) throw new InputError('A label map must have one value per voxel.');
  const counts = new Map([[0, 0]]);
  volume.frames.forEach((voxels, frame) => countLabels(volume, voxels, frame === 0 ? 1 : 0, counts));
  const labels = [0, ...[...counts.keys()].filter((label) => label !== 0).sort((a, b) => a - b)];
  return {
    labels,
    voxelCounts: labels.map((label) => counts.get(label) ?? 0),
    indexOf: new Map(labels.map((label, index) => [label, index])),
  };
}

function countLabels(volume: Volume, voxels: Voxels, weight: number, counts: Map<number, number>): void {
  for (let start = 0, end = 1; start < voxels.length; start = end++) {
    const stored = voxels[start];
    while (end < voxels.length && voxels[end] === stored) end++;
    const label = labelOf(volume, stored);
    const value = stored * volume.slope + volume.intercept;
    if (Math.abs(value - label) > 0.25 || Math.abs(label) === Infinity) {
      throw new InputError(
        `This is not a label map: it holds ${value.toPrecision(4)}, which is not a whole number.`,
      );
    }
    counts.set(label, (counts.get(label) ?? 0) + weight * (end - start));
    if (counts.size > MOST_LABELS)
      throw new InputError(`A label map can hold at most ${MOST_LABELS} labels.`);
  }
}
