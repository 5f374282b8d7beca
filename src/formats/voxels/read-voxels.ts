import { InputError } from '../../volume/input-error.ts';
import type { Volume, Voxels } from '../../volume/volume.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import type { ByteSource } from '../bytes/source.ts';
import { formatBytes } from '../limits.ts';
import type { Placement } from '../placement.ts';
import type { ReadOptions } from '../reader.ts';
import { type Layout, arrange, valueCount } from './layout.ts';
import { valuesFromBytes } from './scalar-types.ts';

export interface StoredVoxels {
  readonly frames: readonly Voxels[];
  readonly warnings: readonly string[];
}

/** Some writers pad their data. More than this in a compressed stream means that the header is wrong. */
const MAX_INFLATED_SURPLUS = 2 ** 16;
const PROGRESS_STEP = 2 ** 21;

export function byteCount(layout: Layout): number {
  return valueCount(layout.axes) * layout.bytesPerValue;
}

function shortfallError(needed: number, held: string): InputError {
  return new InputError(
    `The file is cut short, or its header is wrong: the voxels need ${needed} bytes, but it holds ${held}.`,
  );
}

/** Refuses a header that claims more than the file can hold, before anything is allocated. */
export function checkHolds({ maxLength, compressed }: ByteSource, needed: number): void {
  if (needed > maxLength) throw shortfallError(needed, compressed ? 'far fewer' : `only ${maxLength}`);
}

/** Reads all frames, each into a buffer of its own. `next` gives the file's next `count` values. */
export async function readFrames(
  layout: Layout,
  next: (count: number) => Promise<Voxels>,
): Promise<StoredVoxels> {
  const { axes } = layout;
  const inner = axes.slice(0, axes.findLastIndex(({ role }) => role !== 'frame') + 1);
  const frames: Voxels[] = [];
  for (let left = valueCount(axes.slice(inner.length)); left > 0; left--) {
    for (const frame of arrange(await next(valueCount(inner)), inner)) frames.push(frame);
  }
  return { frames, warnings: roundingWarnings(layout, frames) };
}

export function roundingWarnings({ type }: Layout, frames: readonly Voxels[]): string[] {
  const isHuge = (value: number): boolean => Math.abs(value) > Number.MAX_SAFE_INTEGER;
  const rounded = type.endsWith('int64') && frames.some((frame) => frame.some(isHuge));
  return rounded ? ['Integers beyond 2^53 were rounded to about 16 digits.'] : [];
}

/** Reads binary voxels from where the reader stands. */
export function readBinary(
  reader: ByteReader,
  layout: Layout,
  littleEndian: boolean,
  { onProgress }: ReadOptions,
): Promise<StoredVoxels> {
  const start = reader.position;
  const total = byteCount(layout);
  checkHolds(reader.source.from(start), total);
  return readFrames(layout, async (count) => {
    const bytes = new Uint8Array(count * layout.bytesPerValue);
    for (let done = 0; done < bytes.length; done += PROGRESS_STEP) {
      const part = bytes.subarray(done, done + PROGRESS_STEP);
      if ((await reader.consume(part.length, (run, at) => part.set(run, at))) < part.length) {
        throw shortfallError(total, `only ${reader.position - start}`);
      }
      onProgress?.('Reading', (reader.position - start) / total);
    }
    return valuesFromBytes(bytes.buffer, layout.type, littleEndian);
  });
}

/** Reads on to the end, which has the checksum of compressed data checked. Returns any warning. */
export async function checkEnd(reader: ByteReader): Promise<string[]> {
  const { compressed, maxLength } = reader.source;
  const isFinalNewline = (await reader.peek(3)).every((byte, at) => at < 2 && (byte === 10 || byte === 13));
  if (isFinalNewline) return [];
  const surplus = compressed ? await reader.consume(MAX_INFLATED_SURPLUS + 1) : maxLength - reader.position;
  if (compressed && surplus > MAX_INFLATED_SURPLUS) {
    throw new InputError('The compressed data inflates past the size that the header gives.');
  }
  return [
    `The file holds ${formatBytes(surplus)} more than the voxels need, so their size or type may be wrong.`,
  ];
}

/** Reads a source that should hold the voxels and nothing else. */
export function readWhole(
  source: ByteSource,
  layout: Layout,
  littleEndian: boolean,
  options: ReadOptions,
): Promise<StoredVoxels> {
  return ByteReader.use(source, options, async (reader) => {
    const { frames, warnings } = await readBinary(reader, layout, littleEndian, options);
    return { frames, warnings: [...warnings, ...(await checkEnd(reader))] };
  });
}

type Details = Partial<
  Pick<Volume, 'slope' | 'intercept' | 'rgb' | 'labels' | 'modality' | 'inverted' | 'warnings'>
>;

export function volumeOf(
  layout: Layout,
  placement: Placement,
  voxels: StoredVoxels,
  details: Details = {},
): Volume {
  return {
    dimensions: layout.dimensions,
    components: layout.components,
    worldFromVoxel: placement.worldFromVoxel,
    oriented: placement.oriented,
    frames: voxels.frames,
    slope: 1,
    intercept: 0,
    ...details,
    warnings: [placement, layout, details, voxels].flatMap(({ warnings }) => warnings ?? []),
  };
}
