import { type Segment, damaged } from './stream-header.ts';

/** Indexed by the next `bits` bits of the stream. An entry is a code's length times 256 plus its symbol. */
export interface HuffmanTable {
  readonly bits: number;
  readonly entries: Uint16Array;
}

const HUFFMAN_TABLES = 0xc4;
const RESTART_INTERVAL = 0xdd;
const MAX_STRAY_BYTES = 2;

/** The latest table with this `id`: its class, 0 for DC and 1 for AC, times 16 plus its number. */
export function huffmanTable(segments: readonly Segment[], id: number): HuffmanTable {
  let latest: { counts: Uint8Array; symbols: Uint8Array } | undefined;
  for (const { body } of segments.filter(({ marker }) => marker === HUFFMAN_TABLES)) {
    for (let start = 0, end; start < body.length; start = end) {
      const counts = body.subarray(start + 1, start + 17);
      end = start + 17 + counts.reduce((sum, count) => sum + count, 0);
      if (end > body.length) throw damaged();
      if (body[start] === id) latest = { counts, symbols: body.subarray(start + 17, end) };
    }
  }
  if (!latest) throw damaged();

  const lengths = [...latest.counts].flatMap((count, index) => new Array<number>(count).fill(index + 1));
  const bits = lengths.at(-1) ?? 1;
  const entries = new Uint16Array(2 ** bits);
  let filled = 0;
  for (const [index, length] of lengths.entries()) {
    const start = filled;
    filled += 2 ** (bits - length);
    entries.fill((length << 8) | latest.symbols[index], start, filled);
  }
  if (filled > entries.length) throw damaged();
  return { bits, entries };
}

/** In coding units; 0 when the stream has no restart markers. */
export function restartInterval(segments: readonly Segment[]): number {
  const body = segments.findLast(({ marker }) => marker === RESTART_INTERVAL)?.body ?? [0, 0];
  return (body[0] << 8) | body[1];
}

/** Reads entropy-coded data, in which 0xFF is followed by a stuffed zero unless it starts a marker. */
export class BitReader {
  readonly #bytes: Uint8Array;
  #offset: number;
  #buffer = 0;
  #count = 0;
  /** How many of the buffered bits are filler from beyond a marker. */
  #filler = 0;

  constructor(bytes: Uint8Array, offset: number) {
    this.#bytes = bytes;
    this.#offset = offset;
  }

  symbol({ bits, entries }: HuffmanTable): number {
    const entry = entries[this.#peek(bits)];
    if (entry === 0) throw damaged();
    this.#count -= entry >> 8;
    return entry & 0xff;
  }

  /** A difference or coefficient of `size` bits. */
  signed(size: number): number {
    if (size === 0) return 0;
    if (size === 16) return 32768;
    if (size > 16) throw damaged();
    const value = this.#peek(size);
    this.#count -= size;
    return value >> (size - 1) ? value : value + 1 - (1 << size);
  }

  restart(): void {
    this.finish();
    while (this.#bytes[this.#offset + 1] === 0xff) this.#offset++;
    if ((this.#bytes[this.#offset + 1] & 0xf8) !== 0xd0) throw damaged();
    this.#offset += 2;
    this.#count = this.#filler = 0;
  }

  /** Moves to the next marker. Only padding may come first: a loss of data puts it out of step with the samples. */
  finish(): number {
    const bytes = this.#bytes;
    const limit = this.#offset + MAX_STRAY_BYTES;
    while (bytes[this.#offset] !== 0xff || bytes[this.#offset + 1] === 0) {
      if (bytes[this.#offset] !== 0 && this.#offset >= limit) throw damaged();
      this.#offset++;
    }
    if (this.#count < this.#filler) throw damaged();
    return this.#offset;
  }

  #peek(bits: number): number {
    const bytes = this.#bytes;
    while (this.#count < bits) {
      let byte = bytes[this.#offset];
      if (byte < 0xff) this.#offset++;
      else if (bytes[this.#offset + 1] === 0) this.#offset += 2;
      else {
        byte = 0;
        this.#filler += 8;
      }
      this.#buffer = (this.#buffer << 8) | byte;
      this.#count += 8;
    }
    return (this.#buffer >>> (this.#count - bits)) & ((1 << bits) - 1);
  }
}
