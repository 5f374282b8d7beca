import Bunzip from 'seek-bzip';
import { InputError } from '../../volume/input-error.ts';
import { cutShortError } from '../errors.ts';
import { type ByteSource, concatenate, decompressedSource } from './source.ts';

const CHUNK = 2 ** 16;
/** More than any block, which holds at most 900,000 symbols of 20 bits. */
const MAX_BLOCK_BYTES = 2 ** 22;

/** All that the library needs of Node's Buffer, which browsers lack. */
class HexBytes extends Uint8Array {
  override toString(): string {
    return Array.from(this, (byte) => byte.toString(16).padStart(2, '0')).join('');
  }
}

/** The content of bzip2 data, which must not be more than `limit` bytes. */
export function bunzipped(source: ByteSource, limit: number): ByteSource {
  return decompressedSource(() => decodeBlocks(source, limit), limit);
}

async function* decodeBlocks(source: ByteSource, limit: number): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const decoder = new BlockDecoder(limit);
  for await (const chunk of source.chunks()) {
    decoder.append(chunk);
    while (decoder.unread > MAX_BLOCK_BYTES) yield* decoder.nextBlock();
  }
  while (decoder.unread > 0 || decoder.isWithinStream) yield* decoder.nextBlock();
}

class BlockDecoder {
  #packed = new Uint8Array();
  #read = 0;
  #room: number;
  #stream?: Bunzip;
  #chunks: Uint8Array<ArrayBuffer>[] = [];
  #written = 0;

  constructor(limit: number) {
    this.#room = limit;
  }

  get unread(): number {
    return this.#packed.length - this.#read;
  }

  get isWithinStream(): boolean {
    return this.#stream !== undefined;
  }

  append(packed: Uint8Array): void {
    this.#packed = concatenate([this.#packed.subarray(this.#read), packed]);
    this.#read = 0;
  }

  /** Nothing at the end of a stream, which another may follow. */
  nextBlock(): Uint8Array<ArrayBuffer>[] {
    this.#chunks = [];
    this.#written = 0;
    const lacksBuffer = typeof Buffer === 'undefined';
    if (lacksBuffer) Reflect.set(globalThis, 'Buffer', HexBytes);
    try {
      const stream = (this.#stream ??= new Bunzip(this, this));
      if (stream._init_block()) stream._read_bunzip();
      else if (stream.reader.read(32) >>> 0 === stream.streamCRC) this.#stream = undefined;
      else throw new Error('The checksum differs.');
    } catch (error) {
      throw error instanceof InputError ? error : new InputError('The bzip2 data is damaged.');
    } finally {
      if (lacksBuffer) Reflect.deleteProperty(globalThis, 'Buffer');
    }
    return this.#chunks.map((chunk, index) => chunk.subarray(0, this.#written - index * CHUNK));
  }

  readByte(): number {
    if (this.unread === 0) throw cutShortError('its compressed data');
    return this.#packed[this.#read++];
  }

  read(target: Uint8Array, offset: number, length: number): number {
    for (let index = 0; index < length; index++) target[offset + index] = this.readByte();
    return length;
  }

  writeByte(byte: number): void {
    if (this.#room-- === 0)
      throw new InputError('The compressed data inflates past the size that the header gives.');
    if (this.#written % CHUNK === 0) this.#chunks.push(new Uint8Array(CHUNK));
    this.#chunks[this.#chunks.length - 1][this.#written++ % CHUNK] = byte;
  }
}
