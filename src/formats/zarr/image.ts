import { withOwnAbort } from '../../volume/abort.ts';
import { InputError } from '../../volume/input-error.ts';
import { reductionNote } from '../../volume/read-part.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Volume, Whole } from '../../volume/volume.ts';
import { formatBytes } from '../limits.ts';
import type { ReadOptions, Search, UnreadVolume } from '../reader.ts';
import { readVoxels } from '../voxels/read-voxels.ts';
import { feedChunks, spanOf } from './chunks.ts';
import { type Level, openLevels } from './level.ts';
import type { ZarrNode } from './metadata.ts';
import { chooseLevel, placeLevels } from './pyramid.ts';
import { type Absences, folderStore } from './store.ts';
import { webStore } from './web-store.ts';

/** Of decoded chunks, for one read. Opening a link must not start a download of hours. */
const MOST_BYTES_FROM_SERVER = 2 ** 34;
const MOST_BYTES_FROM_FOLDER = 2 ** 38;

/** An OME-Zarr image or a plain array, of which each read takes only the chunks that it needs. */
export async function openImage(node: ZarrNode, { input, signal }: Search): Promise<UnreadVolume> {
  const { address } = node.file;
  const store = address === undefined ? folderStore(node.file, input) : webStore(new URL(address));
  const levels = placeLevels(await openLevels(node, store, signal), node.multiscale);
  spanOf(levels[levels.length - 1]);
  const [finest] = levels;
  const isStreamed = address !== undefined && levels.length > 1;
  const { dimensions, worldFromVoxel } = finest;
  const whole: Whole = { dimensions, worldFromVoxel, ...(isStreamed && { isStreamed }) };

  function feed(level: Level, sink: VoxelSink, options: ReadOptions): Promise<Absences> {
    checkEffort(level, sink, address === undefined ? MOST_BYTES_FROM_FOLDER : MOST_BYTES_FROM_SERVER);
    // When one chunk fails, the requests for the others end too.
    return withOwnAbort(options.signal, async (controller) => {
      const visit = store.visit(controller.signal);
      await feedChunks(await level.open(visit), level, sink, { ...options, signal: controller.signal });
      return visit.finish();
    });
  }

  async function read(options: ReadOptions): Promise<Volume> {
    const needsFinest = (options.isExact === true && !options.acceptsLevel) || options.onVoxels !== undefined;
    const { level, region } = chooseLevel(needsFinest ? [finest] : levels, options);
    const isCoarser = level !== finest;
    // A viewer says for itself how finely it shows a streamed store.
    const note =
      isCoarser && !region && (!isStreamed || options.isExact) && reductionNote({ ...level, whole });
    const details = {
      ...(node.labels && { labels: node.labels }),
      ...(isCoarser && { whole }),
      warnings: note ? [note] : [],
    };
    const volume = await readVoxels(level.layout, level, details, { ...options, region }, async (sink) => ({
      warnings: absenceWarnings(await feed(level, sink, options), node),
    }));
    return volume.whole ? { ...volume, whole } : volume;
  }
  return { dimensions, frames: finest.layout.frames, ...(isStreamed && { isStreamed }), read };
}

function checkEffort(level: Level, { region }: VoxelSink, mostBytes: number): void {
  const { count, chunkBytes } = spanOf(level, region);
  if (count * chunkBytes <= mostBytes) return;
  throw new InputError(
    `The store is too large: it has no level coarse enough, so ${formatBytes(count * chunkBytes)} would have ` +
      `to be read, and the limit is ${formatBytes(mostBytes)}. Add coarser levels to it.`,
  );
}

/** Writers leave out empty chunks, as most of a label map's are, but so does a copy that failed. */
function absenceWarnings({ missing, refused }: Absences, { labels }: ZarrNode): string[] {
  return [
    missing > 0 &&
      !labels &&
      `Chunks that the store lacks were read as empty: ${missing}. It may be incomplete.`,
    refused > 0 &&
      `Chunks that the server refused (403) were read as empty: ${refused}. ` +
        'It gives that answer for files that it lacks, but they may also be private.',
  ].filter((warning) => warning !== false);
}
