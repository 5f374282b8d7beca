import type { Vec3 } from '../../src/volume/geometry.ts';
import { spacingOf } from '../../src/volume/geometry.ts';
import { statisticsOf } from '../../src/volume/statistics.ts';
import { type Volume, nearestIndex, valuesAtIndex, voxelCount } from '../../src/volume/volume.ts';

/** An entry of the corpus's expected.json. */
export interface CorpusCase {
  path: string;
  voxelCount: number;
  frames: number;
  components: number;
  min: number;
  max: number;
  mean: number;
  dims: number[];
  lastFrameMean?: number;
  nanCount?: number;
  /** Present when the file has none. */
  orientation?: string;
  spacing?: number[];
  probes: { ras?: Vec3; ijk?: Vec3; value: number | number[] | null }[];
}

/** Its slices are uneven and are resampled, so its stored statistics do not hold. The DICOM tests check it. */
export const RESAMPLED_CASE = 'volumes/ct_head_ge';

const TOLERANCE = 1e-5;

/** How a volume differs from what independent readers found. It uses nothing of Node, so it runs in a page too. */
export function differencesFrom(expected: CorpusCase, volume: Volume): string[] {
  const differences: string[] = [];
  const compare = (
    name: string,
    actual: number | readonly number[] | undefined,
    wanted: number | number[] | null | undefined,
    tolerance = TOLERANCE,
  ) => {
    if (wanted === undefined) return;
    const [got, want] = [[actual ?? []].flat(), [wanted ?? NaN].flat()];
    const near = (value: number, index: number) =>
      Object.is(value, want[index]) || Math.abs(value - want[index]) <= tolerance * Math.abs(want[index]);
    if (got.length !== want.length || !got.every(near)) differences.push(`${name} is ${got}, not ${want}`);
  };
  const oriented = expected.orientation === undefined;
  const inOrder = (sizes: readonly number[]) => (oriented ? sizes.toSorted((a, b) => a - b) : [...sizes]);
  const statistics = statisticsOf(volume);

  compare('oriented', Number(volume.oriented), Number(oriented), 0);
  compare('dimensions', inOrder(volume.dimensions), inOrder(expected.dims), 0);
  compare('voxelCount', voxelCount(volume), expected.voxelCount, 0);
  compare('frames', volume.frames.length, expected.frames, 0);
  compare('components', volume.components, expected.components, 0);
  compare('nanCount', statistics.missing, expected.nanCount ?? 0, 0);
  compare('spacing', spacingOf(volume.worldFromVoxel), expected.spacing);
  for (const name of ['min', 'max', 'mean'] as const) compare(name, statistics[name], expected[name]);
  if (expected.frames > 1)
    compare('lastFrameMean', statisticsOf(volume, volume.frames.length - 1).mean, expected.lastFrameMean);
  for (const { ras, ijk, value } of expected.probes) {
    compare(`the value at ${ras ?? ijk}`, valuesAtIndex(volume, ijk ?? nearestIndex(volume, ras!)), value);
  }
  return differences;
}
