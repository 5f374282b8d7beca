import type { InputFile } from '../formats/reader.ts';
import { InputError } from '../volume/input-error.ts';
import type { ReadVolumeOptions, Volume, VolumeInput } from './types.ts';
import { handleOf } from './volume-handle.ts';

/** Reads any format that the page opens. In a browser, a worker does the work. */
export async function readVolume(input: VolumeInput, options: ReadVolumeOptions = {}): Promise<Volume> {
  const { name = 'volume', series, raw } = options;
  const origin = typeof input === 'string' || input instanceof URL ? String(input) : filesOf(input, name);
  const [{ parseScene }, { SourceReader }] = await Promise.all([
    import('../scene/parse.ts'),
    import('./source-reader.ts'),
  ]);
  const [source] = parseScene({
    layers: [{ source: typeof origin === 'string' ? origin : name, series, raw }],
  }).layers;
  const reader = new SourceReader(options);
  try {
    const { scan, others } = await reader.read(source, typeof origin === 'string' ? undefined : origin);
    return handleOf(scan, others);
  } finally {
    reader.close();
  }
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
