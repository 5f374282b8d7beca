import type { Modality, Volume, Voxels } from '../../volume/volume.ts';
import { checkSize } from '../limits.ts';
import type { ReadOptions } from '../reader.ts';
import { DecoderPool } from './codecs/decoder-pool.ts';
import type { Layout } from './layout.ts';
import { readSlices } from './pixels.ts';
import { needsResampling, resample } from './resample.ts';
import { drawSegment } from './segmentation.ts';
import { type Storage, storageOf, store, storedPadding } from './storage.ts';

const MODALITIES = new Map<string, Modality>([
  ['CT', 'CT'],
  ['MR', 'MR'],
  ['PT', 'PET'],
]);

export async function readVolume(layout: Layout, options: ReadOptions): Promise<Volume> {
  const { dimensions, worldFromVoxel, grid } = layout;
  const slices = layout.cells.map(({ slice }) => slice);
  const [{ image, plane, unit }] = slices;
  const storage = storageOf(slices);
  const { Type, components, slope, intercept } = storage;
  checkSize({ dimensions, components, frames: layout.frames, bytesPerValue: Type.BYTES_PER_ELEMENT });

  const warnings = new Set(layout.notes);
  const frames = await readFrames(layout, storage, options, warnings);
  const padding = storedPadding(slices, storage);
  if (needsResampling(grid)) {
    const resampling = { grid, dimensions, components, padding, labels: image.segmentation !== undefined };
    frames.forEach((stack, index) => {
      options.onProgress?.('Resampling', index / frames.length);
      frames[index] = resample(stack, resampling);
    });
  }
  if (image.segmentation?.type === 'FRACTIONAL') {
    warnings.add(
      'The segmentation is fractional; a voxel that is at least half inside a segment has its label.',
    );
  }

  const ends = padding?.map((stored) => stored * slope + intercept);
  return {
    dimensions,
    worldFromVoxel,
    oriented: plane.oriented,
    components,
    rgb: components === 3,
    frames,
    slope,
    intercept,
    modality: MODALITIES.get(image.modality),
    unit: slices.every((slice) => slice.unit === unit) ? unit : undefined,
    padding: ends && [Math.min(...ends), Math.max(...ends)],
    inverted: image.format.photometric === 'MONOCHROME1',
    labels: image.segmentation?.labels,
    warnings: [...warnings],
  };
}

/** Each frame's slices, one for each place of the grid. */
async function readFrames(
  { cells, dimensions, grid }: Layout,
  storage: Storage,
  { signal, onProgress }: ReadOptions,
  warnings: Set<string>,
): Promise<Voxels[]> {
  const size = dimensions[0] * dimensions[1] * storage.components;
  const compressed = cells.filter(({ slice }) => slice.image.format.compression && slice.tile === 0).length;
  const pool = new DecoderPool(compressed);
  const frames: Voxels[] = [];
  let done = 0;
  let ended = false;
  try {
    await readSlices(cells, pool.decode, ({ slice, frame, place }, values) => {
      // Other slices are still on their way when one fails.
      if (ended) return;
      signal?.throwIfAborted();
      // Allocated only now that a slice has borne out the size in its header.
      frames[frame] ??= new storage.Type(size * grid.places.length);
      const target = frames[frame].subarray(place * size, (place + 1) * size);
      const { segment, image } = slice;
      if (segment === undefined || !image.segmentation) store(target, values, slice, storage);
      else if (drawSegment(target, values, segment, image.segmentation.threshold)) {
        warnings.add('Some segments overlap; there the one with the higher number is shown.');
      }
      onProgress?.(compressed > 0 ? 'Decoding' : 'Reading', ++done / cells.length);
    });
  } finally {
    ended = true;
    pool.dispose();
  }
  return frames;
}
