import { InputError } from '../../volume/input-error.ts';
import { type FileBytes, bytesOf, viewOf } from '../bytes/source.ts';
import { decodeText } from '../bytes/text.ts';
import { cutShortError } from '../errors.ts';
import type { ReadOptions } from '../reader.ts';
import { SCALAR_TYPES, type ScalarType, valuesFromBytes } from '../voxels/scalar-types.ts';

const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  sampleFormat: 339,
  jpegTables: 347,
} as const;

type TagName = keyof typeof TAGS;
export type Tags = Partial<Record<TagName, ArrayLike<number>>>;

export interface TiffFile {
  readonly blob: FileBytes;
  readonly littleEndian: boolean;
  /** One for each page. */
  readonly directories: readonly Tags[];
  /** Of the first page. */
  readonly description: string;
}

const TAG_NAMES = new Map(Object.entries(TAGS).map(([name, code]) => [code as number, name as TagName]));
const RATIONAL = 5;
const FIELD_TYPES: Partial<Record<number, ScalarType>> = {
  1: 'uint8',
  2: 'uint8',
  3: 'uint16',
  4: 'uint32',
  [RATIONAL]: 'uint32',
  7: 'uint8',
  8: 'int16',
  9: 'int32',
  11: 'float32',
  12: 'float64',
  16: 'uint64',
};
export const MAX_PAGES = 2 ** 18;

/** Reads ranges of a blob, at least `window` bytes at a time, since neighbouring ranges tend to follow. */
export function rangeReader(
  blob: FileBytes,
  window: number,
): (start: number, length: number) => Promise<Uint8Array<ArrayBuffer>> {
  let held = new Uint8Array();
  let heldStart = 0;
  return async (start, length) => {
    if (!(start >= 0 && start + length <= blob.size)) throw cutShortError('its pages');
    if (start < heldStart || start + length > heldStart + held.length) {
      held = await bytesOf(blob, start, Math.min(start + Math.max(length, window), blob.size));
      heldStart = start;
      if (held.length < length) throw cutShortError('its pages');
    }
    return held.subarray(start - heldStart, start - heldStart + length);
  };
}

/** Reads the chain of directories of a TIFF or BigTIFF file. */
export async function readTiff(blob: FileBytes, { signal }: ReadOptions): Promise<TiffFile> {
  const read = rangeReader(blob, 2 ** 13);
  const start = await read(0, 8);
  const littleEndian = start[0] === 0x49;
  const isBig = viewOf(start).getUint16(2, littleEndian) === 43;
  const wordSize = isBig ? 8 : 4;
  const entrySize = 4 + 2 * wordSize;
  const word = (bytes: Uint8Array, at = 0): number =>
    isBig ? Number(viewOf(bytes).getBigUint64(at, littleEndian)) : viewOf(bytes).getUint32(at, littleEndian);

  async function readField(entry: Uint8Array<ArrayBuffer>): Promise<ArrayLike<number> | undefined> {
    const code = viewOf(entry).getUint16(2, littleEndian);
    const type = FIELD_TYPES[code];
    if (!type) return undefined;
    const size = word(entry, 4) * SCALAR_TYPES[type].bytes * (code === RATIONAL ? 2 : 1);
    const value = entry.subarray(4 + wordSize);
    const bytes = size <= wordSize ? value.subarray(0, size) : await read(word(value), size);
    const numbers = valuesFromBytes(bytes.slice().buffer, type, littleEndian);
    return code === RATIONAL ? [numbers[0] / numbers[1]] : numbers;
  }

  const directories: Tags[] = [];
  const visited = new Set<number>();
  for (let offset = word(await read(wordSize, wordSize)); offset !== 0;) {
    signal?.throwIfAborted();
    if (visited.has(offset)) throw new InputError('The file is damaged: its list of pages runs in a circle.');
    if (visited.add(offset).size > MAX_PAGES)
      throw new InputError(`The file has more than ${MAX_PAGES} pages.`);
    const countBytes = await read(offset, isBig ? 8 : 2);
    const size = (isBig ? word(countBytes) : viewOf(countBytes).getUint16(0, littleEndian)) * entrySize;
    const entries = await read(offset + countBytes.length, size + wordSize);
    const tags: Tags = {};
    for (let at = 0; at < size; at += entrySize) {
      const name = TAG_NAMES.get(viewOf(entries).getUint16(at, littleEndian));
      const isWanted = name && !(name in tags) && (name !== 'description' || directories.length === 0);
      if (isWanted) tags[name] = await readField(entries.subarray(at, at + entrySize));
    }
    directories.push(tags);
    offset = word(entries, size);
  }
  if (directories.length === 0) throw new InputError('The file has no pages.');
  const description = decodeText(Uint8Array.from(directories[0].description ?? [])).replace(/\0[^]*/, '');
  return { blob, littleEndian, directories, description };
}
