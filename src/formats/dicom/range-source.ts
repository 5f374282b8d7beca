import { Inflate } from 'fflate';
import { InputError } from '../../volume/input-error.ts';
import { MAX_DEFLATE_RATIO } from '../bytes/inflate.ts';
import { bytesOf, concatenate } from '../bytes/source.ts';

/** The bytes of a data set, read only as far as they are asked for. */
export interface RangeSource {
  /** The size, or for a deflated data set the most that it could inflate to. */
  readonly maxSize: number;
  /** True when every read starts over from the first byte, so that one large read beats many small ones. */
  readonly sequential: boolean;
  /** Gives fewer bytes than asked where the data ends first. */
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
}

const INFLATE_STEP = 4096;
const READ_STEP = 2 ** 20;

export function plainSource(blob: Blob): RangeSource {
  return { maxSize: blob.size, sequential: false, read: (start, end) => readBlob(blob.slice(start, end)) };
}

export function deflatedSource(blob: Blob): RangeSource {
  return {
    maxSize: blob.size * MAX_DEFLATE_RATIO,
    sequential: true,
    read: async (start, end) => (await inflateUpTo(blob, end)).subarray(start, end),
  };
}

async function readBlob(blob: Blob): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return await bytesOf(blob);
  } catch (cause) {
    throw new InputError('It cannot be read, perhaps because it was moved or changed.', { cause });
  }
}

/** Stops soon after `end` bytes, however many more the stream holds. */
async function inflateUpTo(blob: Blob, end: number): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let size = 0;
  const inflater = new Inflate((part) => {
    parts.push(part);
    size += part.length;
  });
  for (let position = 0; position < blob.size && size < end; position += READ_STEP) {
    const deflated = await readBlob(blob.slice(position, position + READ_STEP));
    try {
      for (let offset = 0; offset < deflated.length && size < end; offset += INFLATE_STEP) {
        inflater.push(deflated.subarray(offset, offset + INFLATE_STEP));
      }
    } catch (cause) {
      throw new InputError('Its deflated data is damaged.', { cause });
    }
  }
  return concatenate(parts);
}
