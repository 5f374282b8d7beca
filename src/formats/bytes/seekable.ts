import { InputError } from '../../volume/input-error.ts';
import { MAX_FRAME_BYTES } from '../../volume/reduction.ts';
import { type ByteSource, type FileBytes, concatenate, lazyFile } from './source.ts';

/** How far a read may lie before the last one without starting over, as a TIFF's directory does before its values. */
const LOOK_BACK = 2 ** 21;
const MOST_CURSORS = 16;

/** A decompressor part way through its stream, with the bytes that it gave last. */
interface Cursor {
  readonly chunks: AsyncGenerator<Uint8Array<ArrayBuffer>>;
  readonly held: Uint8Array<ArrayBuffer>[];
  start: number;
  end: number;
}

/** Of the files that were read last, oldest first. A series of a thousand must not keep one for each. */
const cursors = new Map<ByteSource, Cursor>();

/**
 * Decompressed bytes as a file, for formats that jump about in theirs. It holds only the stretch that was read
 * last, so it is quick when read forwards. Where the length is not known, `size` is a bound and reads may come short.
 */
export function seekable(source: ByteSource): FileBytes {
  let lastRead: Promise<unknown> = Promise.resolve();
  const file = lazyFile((start, end) => {
    const read = lastRead.then(() => readForwards(source, start, end));
    lastRead = read.catch(() => undefined);
    return read;
  }, source.maxLength);
  return { ...file, unpacked: source };
}

/** Reads on from `offset` to the end, which has a checksum checked. False if more than `most` bytes follow. */
export async function endsSoonAfter(file: FileBytes, offset: number, most: number): Promise<boolean> {
  return (await file.slice(offset, offset + most + 1).arrayBuffer()).byteLength <= most;
}

async function readForwards(
  source: ByteSource,
  start: number,
  end: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const last = cursors.get(source);
  cursors.delete(source);
  const cursor = last && last.start <= start ? last : { chunks: source.chunks(), held: [], start: 0, end: 0 };
  const forget = (before: number): void => {
    while (cursor.held.length > 0 && cursor.start + cursor.held[0].length < before) {
      cursor.start += cursor.held.splice(0, 1)[0].length;
    }
  };
  // One byte more than asked for, so that a read up to the end meets the checksum.
  while (cursor.end <= end) {
    const next = await cursor.chunks.next();
    if (next.done) break;
    cursor.held.push(next.value);
    cursor.end += next.value.length;
    forget(start - LOOK_BACK);
    if (cursor.end - start > MAX_FRAME_BYTES)
      throw new InputError('The file is damaged: one of its parts claims to be larger than 2 GiB.');
  }
  let at = cursor.start;
  const parts = cursor.held.map((chunk) => {
    at += chunk.length;
    return chunk.subarray(Math.max(start - at + chunk.length, 0), Math.max(end - at + chunk.length, 0));
  });
  forget(end - LOOK_BACK);
  cursors.set(source, cursor);
  for (const other of [...cursors.keys()].slice(0, -MOST_CURSORS)) cursors.delete(other);
  return concatenate(parts);
}
