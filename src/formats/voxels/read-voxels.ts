import { InputError } from '../../volume/input-error.ts';
import { type Feed, type Findings, readPart } from '../../volume/read-part.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Volume, Voxels } from '../../volume/volume.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import type { ByteSource } from '../bytes/source.ts';
import { formatBytes } from '../limits.ts';
import type { Placement } from '../placement.ts';
import type { ReadOptions } from '../reader.ts';
import { type Layout, valueCount } from './layout.ts';
import { feedPieces } from './pieces.ts';
import { SCALAR_TYPES, valuesFromBytes } from './scalar-types.ts';

/** Some writers pad their data. More than this in a compressed stream means that the header is wrong. */
const MAX_INFLATED_SURPLUS = 2 ** 16;

type Details = Partial<
  Pick<Volume, 'slope' | 'intercept' | 'rgb' | 'labels' | 'modality' | 'inverted' | 'whole' | 'warnings'>
>;

/** The part that `options` asks for of the volume whose voxels `feed` gives. */
export async function readVoxels(
  layout: Layout,
  placement: Placement,
  details: Details,
  options: ReadOptions,
  feed: Feed,
): Promise<Volume> {
  const description = {
    dimensions: layout.dimensions,
    components: layout.components,
    worldFromVoxel: placement.worldFromVoxel,
    oriented: placement.oriented,
    slope: 1,
    intercept: 0,
    ...details,
    warnings: [placement, layout, details].flatMap(({ warnings }) => warnings ?? []),
  };
  const Type = SCALAR_TYPES[layout.type].Array;
  const volume = await readPart({ description, frames: layout.frames, Type }, options, feed);
  return { ...volume, warnings: [...volume.warnings, ...roundingWarnings(layout, volume.frames)] };
}

function roundingWarnings({ type }: Layout, frames: readonly Voxels[]): string[] {
  const isHuge = (value: number): boolean => Math.abs(value) > Number.MAX_SAFE_INTEGER;
  const rounded = type.endsWith('int64') && frames.some((frame) => frame.some(isHuge));
  return rounded ? ['Integers beyond 2^53 were rounded to about 16 digits.'] : [];
}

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

/**
 * Feeds binary voxels from where the reader stands. True if it leaves it just after them: for a region of
 * compressed data it stops after the last that is needed, which spares inflating the rest.
 */
export async function feedBinary(
  sink: VoxelSink,
  reader: ByteReader,
  layout: Layout,
  littleEndian: boolean,
  { region, onProgress }: ReadOptions,
): Promise<boolean> {
  const start = reader.position;
  const total = byteCount(layout);
  checkHolds(reader.source.from(start), total);
  // Two buffers take turns, because fresh memory costs several times what the copy into it does.
  const buffers: (ArrayBuffer | undefined)[] = [undefined, undefined];
  async function bytesAt(offset: number, length: number): Promise<ArrayBuffer> {
    await reader.skip(start + offset - reader.position);
    const { buffer } = await reader.take(length, buffers.shift());
    buffers.push(buffer);
    if (reader.position < start + offset + length)
      throw shortfallError(total, `only ${reader.position - start}`);
    return buffer;
  }
  const { type, bytesPerValue } = layout;
  await feedPieces(
    sink,
    layout,
    async (first, count) =>
      valuesFromBytes(await bytesAt(first * bytesPerValue, count * bytesPerValue), type, littleEndian),
    (fraction) => onProgress?.('Reading', fraction),
  );
  if (region && !reader.source.range) return false;
  await bytesAt(total, 0);
  return true;
}

/** Reads on to the end, which has the checksum of compressed data checked. Returns any warning. */
export async function checkEnd(reader: ByteReader): Promise<string[]> {
  const { range, maxLength } = reader.source;
  const isFinalNewline = (await reader.peek(3)).every((byte, at) => at < 2 && (byte === 10 || byte === 13));
  if (isFinalNewline) return [];
  const surplus = range ? maxLength - reader.position : await reader.consume(MAX_INFLATED_SURPLUS + 1);
  if (!range && surplus > MAX_INFLATED_SURPLUS) {
    throw new InputError('The compressed data inflates past the size that the header gives.');
  }
  return [
    `The file holds ${formatBytes(surplus)} more than the voxels need, so their size or type may be wrong.`,
  ];
}

/** The feed of a source that should hold the voxels, which `feedFrom` reads, and nothing else. */
export function feedOfWhole(
  source: ByteSource,
  options: ReadOptions,
  feedFrom: (sink: VoxelSink, reader: ByteReader) => Promise<boolean>,
): Feed {
  return (sink) =>
    ByteReader.use(source, options, async (reader): Promise<Findings> =>
      (await feedFrom(sink, reader)) ? { warnings: await checkEnd(reader) } : {},
    );
}

export function binaryFeed(
  source: ByteSource,
  layout: Layout,
  littleEndian: boolean,
  options: ReadOptions,
): Feed {
  return feedOfWhole(source, options, (sink, reader) =>
    feedBinary(sink, reader, layout, littleEndian, options),
  );
}
