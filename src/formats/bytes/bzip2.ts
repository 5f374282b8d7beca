import Bunzip from 'seek-bzip';
import { InputError } from '../../volume/input-error.ts';
import { cutShortError } from '../errors.ts';
import { MAX_FRAME_BYTES } from '../limits.ts';
import { blobOf } from './byte-reader.ts';
import { type ByteSource, bytesOf, decompressedSource } from './source.ts';

const CHUNK = 2 ** 16;

/** All that the library needs of Node's Buffer, which browsers lack. */
class HexBytes extends Uint8Array {
  override toString(): string {
    return Array.from(this, (byte) => byte.toString(16).padStart(2, '0')).join('');
  }
}

/** The content of bzip2 data, which must not be more than `limit` bytes. */
export function bunzipped(source: ByteSource, limit: number): ByteSource {
  return decompressedSource(async function* () {
    yield* decode(await bytesOf(await blobOf(source, MAX_FRAME_BYTES, {})), limit);
  }, limit);
}

function decode(packed: Uint8Array, limit: number): Uint8Array<ArrayBuffer>[] {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let read = 0;
  let written = 0;
  const input = {
    eof: () => read >= packed.length,
    readByte(): number {
      if (read >= packed.length) throw cutShortError('its compressed data');
      return packed[read++];
    },
    read(target: Uint8Array, offset: number, length: number): number {
      for (let index = 0; index < length; index++) target[offset + index] = this.readByte();
      return length;
    },
  };
  const output = {
    writeByte(byte: number): void {
      if (written === limit)
        throw new InputError('The compressed data inflates past the size that the header gives.');
      if (written % CHUNK === 0) chunks.push(new Uint8Array(CHUNK));
      chunks[chunks.length - 1][written++ % CHUNK] = byte;
    },
  };

  const lacksBuffer = typeof Buffer === 'undefined';
  if (lacksBuffer) Reflect.set(globalThis, 'Buffer', HexBytes);
  try {
    Bunzip.decode(input, output, true);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError('The bzip2 data is damaged.');
  } finally {
    if (lacksBuffer) Reflect.deleteProperty(globalThis, 'Buffer');
  }
  return chunks.map((chunk, index) => chunk.subarray(0, written - index * CHUNK));
}
