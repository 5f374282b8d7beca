import { rowsOf, spacingOf } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import type { Scan } from '../volume/scan.ts';
import { nearestIndex, valuesAtIndex } from '../volume/volume.ts';
import type { SeriesSummary, Volume } from './types.ts';

const scans = new WeakMap<object, Scan>();

/** The public face of a scan. */
export function handleOf(scan: Scan, otherSeries: readonly SeriesSummary[] = []): Volume {
  const { volume } = scan;
  const { dimensions, worldFromVoxel, oriented, components, frames, slope, intercept, modality, unit } =
    volume;
  const handle: Volume = {
    dimensions: [...dimensions],
    affine: rowsOf(worldFromVoxel),
    ...(volume.whole && {
      whole: { dimensions: [...volume.whole.dimensions], affine: rowsOf(volume.whole.worldFromVoxel) },
    }),
    spacing: spacingOf(worldFromVoxel),
    oriented,
    components,
    voxels: [...frames],
    slope,
    intercept,
    modality,
    unit,
    warnings: [...volume.warnings],
    otherSeries,
    valuesAt(position, frame = 0) {
      if (!(frame in frames))
        throw new InputError(`There is no frame ${frame}: the last is ${frames.length - 1}.`);
      return valuesAtIndex(volume, nearestIndex(volume, position), frame);
    },
  };
  scans.set(handle, scan);
  return Object.freeze(handle);
}

/** Undefined for anything that `handleOf` did not make. */
export function scanBehind(value: unknown): Scan | undefined {
  return scans.get(value as object);
}
