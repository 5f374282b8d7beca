import { clamp } from '../../../volume/geometry.ts';
import { InputError } from '../../../volume/input-error.ts';
import { BitReader, type HuffmanTable, huffmanTable, restartInterval } from './jpeg-huffman.ts';
import {
  START_OF_SCAN,
  type Segment,
  type StreamHeader,
  damaged,
  frameSegment,
  segmentsUpTo,
} from './stream-header.ts';

const PROGRESSIVE = 0xc2;
const QUANTISATION_TABLES = 0xdb;
const END_OF_BLOCK = 0;

/** Where each coefficient goes in its block: along the diagonals, up and down in turn. */
const ZIGZAG = Array.from({ length: 64 }, (_, index) => index).sort((a, b) => {
  const diagonal = (index: number): number => (index >> 3) + (index & 7);
  return diagonal(a) - diagonal(b) || (diagonal(a) % 2 ? a - b : b - a);
});

/** By sample, then frequency. */
const BASIS = Float64Array.from({ length: 64 }, (_, index) => {
  const [sample, frequency] = [index >> 3, index & 7];
  return frequency === 0 ? Math.SQRT1_2 / 2 : Math.cos(((2 * sample + 1) * frequency * Math.PI) / 16) / 2;
});

/**
 * Sequential grey JPEG of more than 8 bits (ITU-T T.81 annex F). The WebAssembly build of libjpeg-turbo
 * stops at 8 bits, and daikon's decoder gives values about 15 too high.
 */
export function decode12BitJpeg(encoded: Uint8Array, header: StreamHeader): Uint16Array {
  const { width, height, components, precision, process } = header;
  if (components > 1 || process === PROGRESSIVE) {
    throw new InputError('JPEG of more than 8 bits is supported only when it is grey and sequential.');
  }
  // Every block of 64 samples takes at least two bits.
  if (width * height > encoded.length * 4 * 64) throw damaged();

  const segments = segmentsUpTo(START_OF_SCAN, encoded, 2);
  const scan = segments[segments.length - 1];
  const [dc, ac] = [scan.body[2] >> 4, 16 + (scan.body[2] & 15)].map((id) => huffmanTable(segments, id));
  const steps = quantisationTable(segments, frameSegment(segments).body[8]);
  const interval = restartInterval(segments) || Infinity;
  const reader = new BitReader(encoded, scan.end);
  const samples = new Uint16Array(width * height);
  const [block, scratch] = [new Float64Array(64), new Float64Array(64)];
  const middle = 2 ** (precision - 1);

  for (let top = 0, count = 0, level = 0; top < height; top += 8) {
    for (let left = 0; left < width; left += 8, count++) {
      if (count > 0 && count % interval === 0) {
        reader.restart();
        level = 0;
      }
      level += reader.signed(reader.symbol(dc));
      block.fill(0)[0] = level * steps[0];
      readAcCoefficients(reader, ac, steps, block);
      inverseRowsTransposed(block, scratch);
      inverseRowsTransposed(scratch, block);
      for (let at = 0; at < 64; at++) {
        const [x, y] = [left + (at & 7), top + (at >> 3)];
        if (x < width && y < height)
          samples[y * width + x] = clamp(Math.round(block[at] + middle), 0, 2 * middle - 1);
      }
    }
  }
  reader.finish();
  return samples;
}

function quantisationTable(segments: readonly Segment[], id: number): number[] {
  let steps: number[] | undefined;
  for (const { body } of segments.filter(({ marker }) => marker === QUANTISATION_TABLES)) {
    for (let start = 0, end; start < body.length; start = end) {
      const wide = body[start] >= 16;
      end = start + (wide ? 129 : 65);
      if (end > body.length) throw damaged();
      if ((body[start] & 15) !== id) continue;
      const bytes = body.subarray(start + 1, end);
      steps = ZIGZAG.map((_, at) => (wide ? (bytes[2 * at] << 8) | bytes[2 * at + 1] : bytes[at]));
    }
  }
  if (!steps) throw damaged();
  return steps;
}

function readAcCoefficients(
  reader: BitReader,
  table: HuffmanTable,
  steps: number[],
  block: Float64Array,
): void {
  for (let at = 1; at < 64; at++) {
    const zerosAndSize = reader.symbol(table);
    if (zerosAndSize === END_OF_BLOCK) return;
    at += zerosAndSize >> 4;
    if (at > 63) throw damaged();
    block[ZIGZAG[at]] = reader.signed(zerosAndSize & 15) * steps[at];
  }
}

/** Twice over, this is the inverse cosine transform of a block. */
function inverseRowsTransposed(source: Float64Array, target: Float64Array): void {
  for (let row = 0; row < 8; row++) {
    for (let sample = 0; sample < 8; sample++) {
      let sum = 0;
      for (let frequency = 0; frequency < 8; frequency++)
        sum += source[row * 8 + frequency] * BASIS[sample * 8 + frequency];
      target[sample * 8 + row] = sum;
    }
  }
}
