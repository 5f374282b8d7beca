import { type Description, readPart } from '../../volume/read-part.ts';
import type { Modality, Volume } from '../../volume/volume.ts';
import { checkSize } from '../limits.ts';
import type { ReadOptions } from '../reader.ts';
import { feedSlices } from './feed-slices.ts';
import type { Layout } from './layout.ts';
import { storageOf, storedPadding } from './storage.ts';

const MODALITIES = new Map<string, Modality>([
  ['CT', 'CT'],
  ['MR', 'MR'],
  ['PT', 'PET'],
]);
const FRACTIONAL =
  'The segmentation is fractional; a voxel that is at least half inside a segment has its label.';

export async function readVolume(layout: Layout, options: ReadOptions): Promise<Volume> {
  const { dimensions, worldFromVoxel, grid } = layout;
  const slices = layout.cells.map(({ slice }) => slice);
  const [{ image, plane, unit }] = slices;
  const storage = storageOf(slices);
  const { Type, components, slope, intercept } = storage;
  checkSize({ dimensions, components, frames: layout.frames, bytesPerValue: Type.BYTES_PER_ELEMENT });

  const padding = storedPadding(slices, storage);
  const ends = padding?.map((stored) => stored * slope + intercept);
  const description: Description = {
    dimensions,
    worldFromVoxel,
    oriented: plane.oriented,
    components,
    rgb: components === 3,
    slope,
    intercept,
    modality: MODALITIES.get(image.modality),
    unit: slices.every((slice) => slice.unit === unit) ? unit : undefined,
    padding: ends && [Math.min(...ends), Math.max(...ends)],
    inverted: image.format.photometric === 'MONOCHROME1',
    labels: image.segmentation?.labels,
    warnings: image.segmentation?.type === 'FRACTIONAL' ? [...layout.notes, FRACTIONAL] : layout.notes,
  };
  const sparse = image.segmentation !== undefined;
  const resampling = {
    grid,
    dimensions,
    components,
    padding,
    sparse,
    labels: sparse || options.asLabels === true,
  };
  return readPart({ description, frames: layout.frames, Type }, options, (sink) =>
    feedSlices(sink, layout, storage, resampling, options),
  );
}
