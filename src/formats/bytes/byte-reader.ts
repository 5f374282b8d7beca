import { InputError } from '../../volume/input-error.ts';
import { cutShortError } from '../errors.ts';
import { formatBytes } from '../limits.ts';
import type { ReadOptions } from '../reader.ts';
import { type ByteSource, concatenate } from './source.ts';
import { decodeText } from './text.ts';

const MAX_LINE = 2 ** 20;
const LF = 10;
const CR = 13;

/** Reads a source from start to end, and seeks past what is skipped where the source allows it. */
export class ByteReader {
  /** How many bytes have been consumed. */
  position = 0;
  readonly source: ByteSource;
  #chunks: AsyncGenerator<Uint8Array<ArrayBuffer>>;
  readonly #signal?: AbortSignal;
  #buffered = new Uint8Array();

  private constructor(source: ByteSource, signal?: AbortSignal) {
    this.source = source;
    this.#chunks = source.chunks();
    this.#signal = signal;
  }

  /** Lends a reader to `task`, and stops any decompression when the task ends. */
  static async use<T>(
    source: ByteSource,
    { signal }: ReadOptions,
    task: (reader: ByteReader) => Promise<T>,
  ): Promise<T> {
    const reader = new ByteReader(source, signal);
    try {
      return await task(reader);
    } finally {
      await reader.#chunks.return(undefined);
    }
  }

  /** The next `count` bytes, or fewer at the end, without consuming them. */
  async peek(count: number): Promise<Uint8Array<ArrayBuffer>> {
    const parts = this.#buffered.length > 0 ? [this.#buffered] : [];
    for (let length = this.#buffered.length; length < count;) {
      const chunk = await this.#nextChunk();
      if (!chunk) break;
      parts.push(chunk);
      length += chunk.length;
    }
    this.#buffered = parts.length === 1 ? parts[0] : concatenate(parts);
    return this.#buffered.subarray(0, count);
  }

  /** Consumes up to `count` bytes, handing each run of them to `take`. Returns how many there were. */
  async consume(count: number, take?: (bytes: Uint8Array<ArrayBuffer>, at: number) => void): Promise<number> {
    let done = 0;
    while (done < count) {
      const available = this.#buffered.length > 0 ? this.#buffered : await this.#nextChunk();
      if (!available) break;
      const run = available.subarray(0, Math.min(count - done, available.length));
      this.#buffered = available.subarray(run.length);
      this.position += run.length;
      take?.(run, done);
      done += run.length;
    }
    return done;
  }

  async skip(count: number): Promise<void> {
    if (this.source.range && count > this.#buffered.length) this.#seek(this.position + count);
    else await this.consume(count);
  }

  /** The next `count` bytes in a buffer of their own, which may be `spare`. If the source ends first, `position` tells. */
  async take(count: number, spare?: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
    if (!this.source.range || count <= this.#buffered.length) {
      const bytes = new Uint8Array(spare?.byteLength === count ? spare : new ArrayBuffer(count));
      await this.consume(count, (run, at) => bytes.set(run, at));
      return bytes;
    }
    this.#signal?.throwIfAborted();
    const bytes = await this.source.range(this.position, this.position + count);
    this.#seek(this.position + bytes.length);
    return bytes;
  }

  /** Exactly `count` bytes of the part of the file that `part` names. */
  async read(count: number, part: string): Promise<Uint8Array<ArrayBuffer>> {
    const bytes = await this.peek(count);
    if (bytes.length < count) throw cutShortError(part);
    await this.consume(count);
    return bytes;
  }

  /** The next line, however it ends, or undefined at the end of the source. */
  async line(): Promise<string | undefined> {
    for (let window = 256; window <= MAX_LINE; window *= 8) {
      const bytes = await this.peek(window + 1);
      if (bytes.length === 0) return undefined;
      const found = bytes.subarray(0, window).findIndex((byte) => byte === LF || byte === CR);
      if (found < 0 && bytes.length > window) continue;
      const end = found < 0 ? bytes.length : found;
      await this.consume(end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
      return decodeText(bytes.subarray(0, end));
    }
    throw new InputError('The header is damaged: one of its lines does not end.');
  }

  #seek(position: number): void {
    this.position = Math.min(position, this.source.maxLength);
    this.#buffered = new Uint8Array();
    this.#chunks = this.source.from(this.position).chunks();
  }

  async #nextChunk(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    this.#signal?.throwIfAborted();
    const next = await this.#chunks.next();
    return next.done ? undefined : next.value;
  }
}

/** The first `count` bytes, or all of a shorter source. */
export function headOf(source: ByteSource, count: number): Promise<Uint8Array<ArrayBuffer>> {
  return ByteReader.use(source, {}, (reader) => reader.peek(count));
}

export async function lengthOf(source: ByteSource, limit: number, options: ReadOptions): Promise<number> {
  if (!source.compressed) return source.maxLength;
  return ByteReader.use(source, options, (reader) => reader.consume(limit));
}

/** All of a source. */
export function blobOf(source: ByteSource, limit: number, options: ReadOptions): Promise<Blob> {
  return ByteReader.use(source, options, async (reader) => {
    const parts: Uint8Array<ArrayBuffer>[] = [];
    if ((await reader.consume(limit + 1, (bytes) => parts.push(bytes))) > limit) {
      throw new InputError(`The compressed data inflates past the ${formatBytes(limit)} that it may hold.`);
    }
    return new Blob(parts);
  });
}
