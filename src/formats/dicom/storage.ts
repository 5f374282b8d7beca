import type { Voxels, VoxelsType } from '../../volume/volume.ts';
import { largest } from './collections.ts';
import type { DicomImage } from './image.ts';
import { storedTypeOf } from './samples.ts';
import type { Slice } from './slice.ts';

/** How a volume holds the values of its slices. */
export interface Storage {
  readonly Type: VoxelsType;
  readonly components: number;
  readonly slope: number;
  readonly intercept: number;
}

/** The files' own values where one rescale serves all slices; otherwise physical values as floats. */
export function storageOf(slices: readonly Slice[]): Storage {
  const [{ image, slope, intercept, segment }] = slices;
  if (segment !== undefined) {
    const Type = largest(slices.map((slice) => slice.segment ?? 0)) > 255 ? Uint16Array : Uint8Array;
    return { Type, components: 1, slope: 1, intercept: 0 };
  }
  const components = Math.max(image.format.samples, image.lookupTables.length);
  const Type = valueTypeOf(image);
  const types = slices.map((slice) => valueTypeOf(slice.image));
  if (
    slices.every((slice, at) => slice.slope === slope && slice.intercept === intercept && types[at] === Type)
  ) {
    return { Type, components, slope, intercept };
  }
  const wide = types.some((type) => type.BYTES_PER_ELEMENT > 2 && type !== Float32Array);
  return { Type: wide ? Float64Array : Float32Array, components, slope: 1, intercept: 0 };
}

/** A slice's values as the volume holds them: the same array, if it holds them as they are. */
export function asStored(values: Voxels, { slope, intercept }: Slice, storage: Storage): Voxels {
  const isAlike = slope === storage.slope && intercept === storage.intercept;
  if (isAlike && values instanceof storage.Type) return values;
  const stored = new storage.Type(values.length);
  if (isAlike) stored.set(values);
  else for (let at = 0; at < values.length; at++) stored[at] = values[at] * slope + intercept;
  return stored;
}

/** The padding range as the volume stores it, lowest first, if all slices agree on it. */
export function storedPadding(slices: readonly Slice[], storage: Storage): [number, number] | undefined {
  const ranges = slices.map((slice) => {
    const { padding, lookupTables, segmentation } = slice.image;
    if (!padding || lookupTables.length > 0 || segmentation || storage.components > 1) return undefined;
    return asStored(Float64Array.from(padding), slice, storage).sort();
  });
  const [first] = ranges;
  return first && ranges.every((range) => range?.join() === first.join()) ? [first[0], first[1]] : undefined;
}

function valueTypeOf({ lookupTables, format }: DicomImage): VoxelsType {
  if (lookupTables.length === 0) return storedTypeOf(format);
  return lookupTables.length === 3 ? Uint8Array : Uint16Array;
}
