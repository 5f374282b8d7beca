import type { InputFile } from '../formats/reader.ts';
import { InputError } from '../volume/input-error.ts';
import type { Budget, Part } from '../volume/reduction.ts';
import type { ReadVolumeOptions, Volume, VolumeInput } from './types.ts';
import { handleOf } from './volume-handle.ts';

/** All that can be held. One frame is under 2 GiB whatever the budget. */
const UNREDUCED: Budget = { side: Infinity, voxels: Infinity, bytes: 2 ** 32 };

/** Reads any format that the page opens. In a browser, a worker does the work. */
export async function readVolume(input: VolumeInput, options: ReadVolumeOptions = {}): Promise<Volume> {
  const { name = 'volume', series, raw } = options;
  const part = partAsked(options);
  const origin = typeof input === 'string' || input instanceof URL ? String(input) : filesOf(input, name);
  const [{ parseScene }, { findOrigin }] = await Promise.all([
    import('../scene/parse.ts'),
    import('../viewer/find-origin.ts'),
  ]);
  const [source] = parseScene({
    layers: [{ source: typeof origin === 'string' ? origin : name, series, raw }],
  }).layers;
  const { signal, onProgress } = options;
  signal?.throwIfAborted();
  const found = await findOrigin(source, typeof origin === 'string' ? undefined : origin, {
    signal,
    onProgress,
  });
  const scan = await found.origin.read({ ...part, signal, onProgress }).finally(() => found.origin.rest?.());
  return handleOf(
    scan,
    found.others.map(({ id, description, dimensions, frames }) => ({ id, description, dimensions, frames })),
  );
}

function partAsked({ region, reduce }: ReadVolumeOptions): Part {
  const isCorner = (corner: unknown): boolean =>
    Array.isArray(corner) && corner.length === 3 && corner.every(Number.isInteger);
  if (region && !(isCorner(region.min) && isCorner(region.max)))
    throw new InputError('"region" must have a "min" and a "max" of three whole numbers each.');
  const only = region && { region: { min: region.min, max: region.max } };
  if (reduce) return { ...only };
  return { ...only, budget: UNREDUCED, isExact: true, acceptsLevel: reduce === undefined && !region };
}

function filesOf(input: Exclude<VolumeInput, string | URL>, name: string): InputFile[] {
  const isBytes = input instanceof ArrayBuffer || ArrayBuffer.isView(input);
  const content = isBytes ? new Blob([input as BufferSource]) : input;
  const blobs: unknown[] =
    content instanceof Blob ? [content] : Array.from(Object(content) as Iterable<File>);
  if (blobs.length === 0 || !blobs.every((blob) => blob instanceof Blob))
    throw new InputError('A volume is read from an address, bytes, a Blob or a list of Files.');
  return blobs.map((blob: Blob & Partial<File>, index) => ({
    path: [blob.webkitRelativePath, blob.name].find(Boolean) ?? (index === 0 ? name : `${name}-${index + 1}`),
    blob,
  }));
}
