import { InputError } from '../../volume/input-error.ts';
import { blaming } from '../errors.ts';
import { mapInParallel } from '../in-parallel.ts';
import type { InputFile, ReadOptions } from '../reader.ts';
import { blobOf } from './byte-reader.ts';
import { MAX_DEFLATE_RATIO, inflated } from './inflate.ts';
import { seekable } from './seekable.ts';
import { type FileBytes, blobSource, bytesOf, decompressedSource, joinedFile, viewOf } from './source.ts';
import { byteString, decodeText, printable } from './text.ts';

interface Entry {
  readonly name: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

const STORED = 0;
const DEFLATED = 8;
const SEE_ZIP64 = 0xffffffff;
/** The end record, the longest comment that may follow it, and the Zip64 records before it. */
const TAIL_BYTES = 22 + 0xffff + 76;
const MOST_BYTES_HELD = 2 ** 23;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);

const damagedError = (): InputError => new InputError('The zip file is damaged or cut short.');

/** The files in a zip, with paths below the zip's own. Those of a large zip are inflated only as they are read. */
export async function unzip({ path, blob }: InputFile, options: ReadOptions): Promise<InputFile[]> {
  const entries = (await readDirectory(blob)).filter(({ name }) => !name.endsWith('/'));
  const isSmall = entries.reduce((sum, { size }) => sum + size, 0) <= MOST_BYTES_HELD;
  let done = 0;
  return mapInParallel(entries, 4, async (entry) => {
    const content = await blaming(entry.name, options, async () => {
      const packed = await packedBytes(blob, entry);
      if (entry.method === STORED || entry.size === 0) return packed.slice(0, entry.size);
      if (entry.size > packed.size * MAX_DEFLATE_RATIO) throw damagedError();
      // Dressed as gzip, the entry has its checksum and size checked by the native decompressor.
      const trailer = new Blob([Uint32Array.of(entry.checksum, entry.size % 2 ** 32)]);
      const source = inflated(blobSource(joinedFile([new Blob([GZIP_HEADER]), packed, trailer])));
      return isSmall
        ? blobOf(source, entry.size, options)
        : seekable(decompressedSource(() => source.chunks(), entry.size, true));
    });
    done++;
    options.onProgress?.('Unzipping', done / entries.length);
    return { path: `${path}/${entry.name}`, blob: content };
  });
}

async function readDirectory(blob: FileBytes): Promise<Entry[]> {
  const tail = await bytesOf(blob, Math.max(blob.size - TAIL_BYTES, 0));
  const text = byteString(tail);
  const end = text.lastIndexOf('PK\x05\x06', tail.length - 22);
  if (end < 0 || tail.length < 22) throw damagedError();
  const end64 =
    end >= 76 && text.startsWith('PK\x06\x07', end - 20) ? text.lastIndexOf('PK\x06\x06', end - 76) : -1;
  const view = viewOf(tail);
  const [size, start] =
    end64 < 0
      ? [12, 16].map((at) => view.getUint32(end + at, true))
      : [40, 48].map((at) => Number(view.getBigUint64(end64 + at, true)));
  if (start + size > blob.size) throw damagedError();

  const directory = await bytesOf(blob, start, start + size);
  const entries: Entry[] = [];
  for (let at = 0; at < directory.length;) {
    const { entry, length } = parseEntry(directory.subarray(at));
    entries.push(entry);
    at += length;
  }
  return entries;
}

function parseEntry(bytes: Uint8Array): { entry: Entry; length: number } {
  const view = viewOf(bytes);
  if (bytes.length < 46 || view.getUint32(0, true) !== 0x02014b50) throw damagedError();
  const nameEnd = 46 + view.getUint16(28, true);
  const extraEnd = nameEnd + view.getUint16(30, true);
  const wide = zip64Numbers(bytes.subarray(nameEnd, extraEnd));
  const [size, packedSize, offset] = [24, 20, 42].map((at) => {
    const narrow = view.getUint32(at, true);
    return narrow === SEE_ZIP64 ? (wide.shift() ?? narrow) : narrow;
  });
  const entry = {
    name: printable(decodeText(bytes.subarray(46, nameEnd)))
      .replaceAll('\\', '/')
      .replace(/^(\.?\/)+/, ''),
    encrypted: (view.getUint16(8, true) & 1) === 1,
    method: view.getUint16(10, true),
    checksum: view.getUint32(16, true),
    size,
    packedSize,
    offset,
  };
  return { entry, length: extraEnd + view.getUint16(32, true) };
}

function zip64Numbers(extra: Uint8Array): number[] {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== 1) continue;
    const length = Math.min(view.getUint16(at + 2, true), extra.length - at - 4) >> 3;
    return Array.from({ length }, (_, index) => Number(view.getBigUint64(at + 4 + index * 8, true)));
  }
  return [];
}

async function packedBytes(zip: FileBytes, entry: Entry): Promise<FileBytes> {
  if (entry.encrypted) throw new InputError('It is protected by a password. Unpack the zip file first.');
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new InputError(
      `Zip compression method ${entry.method} is not supported. Unpack the zip file first.`,
    );
  }
  if (entry.offset + 30 > zip.size) throw damagedError();
  const local = viewOf(await bytesOf(zip, entry.offset, entry.offset + 30));
  const start = entry.offset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
  if (local.getUint32(0, true) !== 0x04034b50 || start + entry.packedSize > zip.size) throw damagedError();
  return zip.slice(start, start + entry.packedSize);
}
