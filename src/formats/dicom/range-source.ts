import { Inflate } from 'fflate';
import { InputError } from '../../volume/input-error.ts';
import { MAX_DEFLATE_RATIO } from '../bytes/inflate.ts';
import { endsSoonAfter, seekable } from '../bytes/seekable.ts';
import { type FileBytes, bytesOf, decompressedSource } from '../bytes/source.ts';

/** The bytes of a data set, read only as far as they are asked for. */
export interface RangeSource {
  /** The size, or for compressed bytes the most that they could inflate to. */
  readonly maxSize: number;
  /** True when going back means starting over from the first byte. */
  readonly sequential: boolean;
  /** Gives fewer bytes than asked where the data ends first. */
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
  /** Has the checksum of a gzipped or zipped file checked, whose pixels end here. */
  checkEnd(offset: number): Promise<void>;
}

const INFLATE_STEP = 4096;
const READ_STEP = 2 ** 20;
/** More than whatever follows the pixels. */
const MOST_BYTES_AFTER_PIXELS = 2 ** 22;

/** Of the data set that begins at `start` of a file. */
export function plainSource(file: FileBytes, start = 0): RangeSource {
  const blob = file.slice(start);
  return {
    maxSize: blob.size,
    sequential: file.unpacked !== undefined,
    read: (first, end) => readBlob(blob.slice(first, end)),
    async checkEnd(offset) {
      if (file.unpacked && !(await endsSoonAfter(blob, offset, MOST_BYTES_AFTER_PIXELS)))
        throw new InputError('It inflates past the size that its header gives.');
    },
  };
}

export function deflatedSource(file: FileBytes, start: number): RangeSource {
  const blob = file.slice(start);
  const inflated = seekable(decompressedSource(() => inflate(blob), blob.size * MAX_DEFLATE_RATIO));
  // Bare deflate has no checksum.
  return { ...plainSource(inflated), checkEnd: () => Promise.resolve() };
}

async function readBlob(blob: FileBytes): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return await bytesOf(blob);
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw new InputError('It cannot be read, perhaps because it was moved or changed.', { cause });
  }
}

async function* inflate(blob: FileBytes): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  const inflater = new Inflate((part) => parts.push(part));
  for (let position = 0; position < blob.size; position += READ_STEP) {
    const deflated = await readBlob(blob.slice(position, position + READ_STEP));
    for (let offset = 0; offset < deflated.length; offset += INFLATE_STEP) {
      try {
        inflater.push(deflated.subarray(offset, offset + INFLATE_STEP));
      } catch (cause) {
        throw new InputError('Its deflated data is damaged.', { cause });
      }
      yield* parts.splice(0);
    }
    if (deflated.length < READ_STEP) return;
  }
}
