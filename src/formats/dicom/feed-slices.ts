import type { Findings } from '../../volume/read-part.ts';
import { type VoxelSink, addSlices } from '../../volume/reducer.ts';
import type { Voxels } from '../../volume/volume.ts';
import { groupBy } from '../group-by.ts';
import type { ReadOptions } from '../reader.ts';
import { DecoderPool } from './codecs/decoder-pool.ts';
import type { Cell, Layout } from './layout.ts';
import { readSlices } from './pixels.ts';
import { Resampler, type Resampling, recipesOf } from './resample.ts';
import { drawSegment } from './segmentation.ts';
import { type Storage, asStored } from './storage.ts';

const OVERLAP = 'Some segments overlap; there the one with the higher number is shown.';

/** Reads only the slices that go into the layers that the sink needs. */
export async function feedSlices(
  sink: VoxelSink,
  layout: Layout,
  storage: Storage,
  resampling: Resampling,
  { signal, onProgress }: ReadOptions,
): Promise<Findings> {
  const recipes = recipesOf(resampling).filter(({ layer }) => sink.needs(2, layer));
  const needed = new Set(recipes.flatMap(({ places }) => places));
  const cells = layout.cells.filter(({ place }) => needed.has(place));
  const resamplers = Array.from(
    { length: layout.frames },
    (_, frame) =>
      new Resampler(resampling, recipes, (layer, values) =>
        addSlices(sink, values, resampling, frame, layer),
      ),
  );
  for (const { layer } of recipes.filter(({ places }) => places.length === 0)) {
    const [width, height] = layout.dimensions;
    addSlices(sink, new storage.Type(width * height), resampling, 0, layer);
  }

  const masks = new MaskMerger(cells, storage);
  const compressed = cells.filter(({ slice }) => slice.image.format.compression && slice.tile === 0).length;
  const pool = new DecoderPool(compressed);
  let done = 0;
  let ended = false;
  try {
    await readSlices(cells, pool.decode, (cell, values) => {
      // Other slices are still on their way when one fails.
      if (ended) return;
      signal?.throwIfAborted();
      const { slice, frame, place } = cell;
      const whole = slice.segment === undefined ? asStored(values, slice, storage) : masks.add(cell, values);
      if (whole) resamplers[frame].add(place, whole);
      onProgress?.(compressed > 0 ? 'Decoding' : 'Reading', ++done / cells.length);
    });
  } finally {
    ended = true;
    pool.dispose();
  }
  return { warnings: masks.overlap ? [OVERLAP] : [] };
}

/** Draws the masks of all segments at one place into one slice of labels. */
class MaskMerger {
  overlap = false;
  readonly #storage: Storage;
  readonly #missing: Map<number, number>;
  readonly #drawn = new Map<number, Voxels>();

  constructor(cells: readonly Cell[], storage: Storage) {
    this.#storage = storage;
    this.#missing = new Map(
      groupBy(cells, ({ place }) => place).map((group) => [group[0].place, group.length]),
    );
  }

  /** Returns the slice once its last mask is in. */
  add({ slice: { segment = 0, image }, place }: Cell, mask: Voxels): Voxels | undefined {
    const labels = this.#drawn.get(place) ?? new this.#storage.Type(mask.length);
    if (drawSegment(labels, mask, segment, image.segmentation?.threshold ?? 1)) this.overlap = true;
    const missing = (this.#missing.get(place) ?? 1) - 1;
    this.#missing.set(place, missing);
    if (missing > 0) this.#drawn.set(place, labels);
    else this.#drawn.delete(place);
    return missing > 0 ? undefined : labels;
  }
}
