import type { Candidate, ReadOptions } from '../formats/reader.ts';
import { type Vec3, add } from '../volume/geometry.ts';
import { type Description, reductionNote } from '../volume/read-part.ts';
import { type Budget, DEFAULT_BUDGET } from '../volume/reduction.ts';
import { type Statistics, Tally, statisticsOf } from '../volume/statistics.ts';
import { nearestIndex, valuesAtIndex } from '../volume/volume.ts';

export interface Probe {
  readonly inWorld: boolean;
  readonly position: Vec3;
}

/** The facts of a volume at its full resolution, however large it is. */
export interface Survey extends Description {
  readonly frames: number;
  /** Of the first frame. */
  readonly statistics: Statistics;
  /** The dimensions of the coarser level that the statistics are of, if they are not of every voxel. */
  readonly statisticsOver?: Vec3;
  /** For each probe, the value of each component, or undefined outside the volume. */
  readonly probed: readonly (number[] | undefined)[];
}

/** No GPU is involved, so no side is too long. */
const HELD: Budget = { ...DEFAULT_BUDGET, side: Infinity };
/** All of a store may be terabytes, so its statistics are of a level that is quick to download. */
const STREAMED: Budget = { ...HELD, bytes: 2 ** 26 };

export async function survey(
  candidate: Candidate,
  probes: readonly Probe[],
  { onProgress, budget = candidate.isStreamed ? STREAMED : HELD }: ReadOptions = {},
): Promise<Survey> {
  const tally = new Tally();
  const onVoxels: ReadOptions['onVoxels'] = (values, box) => {
    if (box.frame === 0) tally.add(values, box);
  };
  const reading = { onProgress, budget, asLabels: false };
  const volume = await candidate.read(candidate.isStreamed ? reading : { ...reading, onVoxels });
  const grid = volume.whole ?? volume;

  const probed: Survey['probed'][number][] = [];
  for (const { inWorld, position } of probes) {
    const index = inWorld ? nearestIndex(grid, position) : position;
    const isInside = index.every((place, axis) => place >= 0 && place < grid.dimensions[axis]);
    if (!isInside) probed.push(undefined);
    else if (!volume.whole) probed.push(valuesAtIndex(volume, index));
    else {
      const region = { min: index, max: add(index, [1, 1, 1]) };
      probed.push(valuesAtIndex(await candidate.read({ onProgress, region }), [0, 0, 0]));
    }
  }

  const statisticsOver = candidate.isStreamed && volume.whole ? volume.dimensions : undefined;
  const warnings = volume.warnings.filter((warning) => warning !== reductionNote(volume));
  if (statisticsOver) {
    warnings.push(
      `The minimum, maximum and mean are of a reduced copy of ${statisticsOver.join(' × ')} voxels, to spare downloading the whole store.`,
    );
  }
  return {
    ...volume,
    dimensions: grid.dimensions,
    worldFromVoxel: grid.worldFromVoxel,
    frames: volume.frames.length,
    statistics: candidate.isStreamed ? statisticsOf(volume) : tally.statistics(volume),
    statisticsOver,
    probed,
    warnings,
  };
}
