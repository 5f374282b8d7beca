import {
  START_OF_SCAN,
  type Segment,
  type StreamHeader,
  damaged,
  frameSegment,
  segmentsUpTo,
} from './stream-header.ts';

const HUFFMAN_TABLES = 0xc4;
const RESTART_INTERVAL = 0xdd;

/** Indexed by the next `bits` bits of the stream. An entry is a code's length times 256 plus its symbol. */
interface HuffmanTable {
  readonly bits: number;
  readonly entries: Uint16Array;
}

interface Scan {
  readonly components: readonly { readonly index: number; readonly table: HuffmanTable }[];
  readonly predictor: number;
  /** Low bits that the encoder dropped. */
  readonly pointTransform: number;
  readonly restartRows: number;
}

/** Lossless JPEG (ITU-T T.81 annex H), with every predictor, restart intervals and a scan for each component. */
export function decodeLosslessJpeg(encoded: Uint8Array, header: StreamHeader): Uint16Array {
  const { width, height, components } = header;
  // Every sample takes at least one bit.
  if (width * height * components > encoded.length * 8) throw damaged();
  const samples = new Uint16Array(width * height * components);
  const segments: Segment[] = [];
  const pending = new Set(Array.from({ length: components }, (_, index) => index));
  let offset = 2;
  while (pending.size > 0) {
    for (const segment of segmentsUpTo(START_OF_SCAN, encoded, offset)) segments.push(segment);
    const scan = scanOf(segments, header);
    if (!scan.components.every(({ index }) => pending.delete(index))) throw damaged();
    offset = decodeScan(new BitReader(encoded, segments[segments.length - 1].end), scan, header, samples);
  }
  return samples;
}

/** The scan that the last of `segments` starts. */
function scanOf(segments: readonly Segment[], { width, precision }: StreamHeader): Scan {
  const frame = frameSegment(segments).body;
  const ids = Array.from({ length: frame[5] }, (_, index) => frame[6 + 3 * index]);
  const tables = new Map(
    segments.filter(({ marker }) => marker === HUFFMAN_TABLES).flatMap(({ body }) => tablesIn(body)),
  );
  const { body } = segments[segments.length - 1];
  const components = Array.from({ length: body[0] }, (_, at) => {
    const table = tables.get(body[2 + 2 * at] >> 4);
    if (!table) throw damaged();
    return { index: ids.length === 1 ? 0 : ids.indexOf(body[1 + 2 * at]), table };
  });
  const [predictor, , pointTransform] = body.subarray(1 + 2 * components.length);
  const interval = segments.findLast(({ marker }) => marker === RESTART_INTERVAL)?.body ?? [0, 0];
  const restartRows = ((interval[0] << 8) | interval[1]) / width;
  const sound = components.length > 0 && predictor >= 1 && predictor <= 7 && pointTransform < precision;
  if (!sound || !Number.isInteger(restartRows)) throw damaged();
  return { components, predictor, pointTransform, restartRows: restartRows || Infinity };
}

function tablesIn(body: Uint8Array): [number, HuffmanTable][] {
  const tables: [number, HuffmanTable][] = [];
  for (let offset = 0; offset < body.length;) {
    const id = body[offset];
    const counts = body.subarray(offset + 1, offset + 17);
    const bits = Math.max(counts.findLastIndex((count) => count > 0) + 1, 1);
    const entries = new Uint16Array(2 ** bits);
    let filled = 0;
    offset += 17;
    counts.forEach((count, shorter) => {
      for (const symbol of body.subarray(offset, offset + count)) {
        const start = filled;
        filled += 2 ** (bits - shorter - 1);
        if (symbol <= 16) entries.fill(((shorter + 1) << 8) | symbol, start, filled);
      }
      offset += count;
    });
    if (offset > body.length || filled > entries.length) throw damaged();
    tables.push([id, { bits, entries }]);
  }
  return tables;
}

/** Returns the offset of the marker after the scan. */
function decodeScan(reader: BitReader, scan: Scan, header: StreamHeader, samples: Uint16Array): number {
  const { width, height, components: left, precision } = header;
  const { components, predictor, pointTransform, restartRows } = scan;
  const up = width * left;
  const initial = 1 << (precision - pointTransform - 1);
  for (let row = 0; row < height; row++) {
    const restarts = row % restartRows === 0;
    if (restarts && row > 0) reader.restart();
    for (let column = 0; column < width; column++) {
      for (let component = 0; component < components.length; component++) {
        const { index, table } = components[component];
        const at = row * up + column * left + index;
        let prediction;
        if (column === 0) prediction = restarts ? initial : samples[at - up];
        else if (restarts || predictor === 1) prediction = samples[at - left];
        else prediction = predict(predictor, samples[at - left], samples[at - up], samples[at - up - left]);
        samples[at] = prediction + reader.difference(table);
      }
    }
  }
  if (pointTransform > 0) {
    for (const { index } of components)
      for (let at = index; at < samples.length; at += left) samples[at] <<= pointTransform;
  }
  return reader.finish();
}

function predict(predictor: number, left: number, above: number, corner: number): number {
  switch (predictor) {
    case 2:
      return above;
    case 3:
      return corner;
    case 4:
      return left + above - corner;
    case 5:
      return left + ((above - corner) >> 1);
    case 6:
      return above + ((left - corner) >> 1);
    default:
      return (left + above) >> 1;
  }
}

/** Reads entropy-coded data, in which 0xFF is followed by a stuffed zero unless it starts a marker. */
class BitReader {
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

  difference({ bits, entries }: HuffmanTable): number {
    const entry = entries[this.#peek(bits)];
    if (entry === 0) throw damaged();
    this.#count -= entry >> 8;
    const size = entry & 0xff;
    if (size === 0) return 0;
    if (size === 16) return 32768;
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

  /** The data must end where the samples do. Most damage puts the two out of step. */
  finish(): number {
    this.#peek(24);
    const unread = this.#count - this.#filler;
    if (unread < 0 || unread >= 24) throw damaged();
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
