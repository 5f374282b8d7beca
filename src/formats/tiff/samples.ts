import { InputError } from '../../volume/input-error.ts';
import type { Voxels } from '../../volume/volume.ts';
import { swapBytes, valuesFromBytes } from '../voxels/scalar-types.ts';
import type { Page } from './page.ts';

const UNSIGNED_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array } as const;

/** The values of one decompressed block, with its predictor undone. `bytes` is overwritten. */
export function samplesOf(bytes: Uint8Array<ArrayBuffer>, page: Page): Voxels {
  const { bits, blockSamples, blockWidth } = page;
  const rowLength = blockWidth * blockSamples;
  const predictor = page.tags.predictor?.[0] ?? 1;
  const width = bits / 8;
  if (predictor !== 1 && !(Number.isInteger(width) && (predictor === 2 || predictor === 3))) {
    throw new InputError(`TIFF predictor ${predictor} is not supported for ${bits} bits.`);
  }
  if (!Number.isInteger(width)) return unpackBits(bytes, bits, rowLength);

  if (predictor === 3) undoFloatPredictor(bytes, width, rowLength, blockSamples);
  else if (!page.file.littleEndian) swapBytes(bytes.buffer, width);
  if (predictor === 2) undoDifferences(bytes.buffer, width, rowLength, blockSamples);
  if (page.isFloat && bits === 16) return Float32Array.from(new Uint16Array(bytes.buffer), fromHalf);
  return valuesFromBytes(bytes.buffer, page.type, true);
}

function undoDifferences(buffer: ArrayBuffer, width: number, rowLength: number, stride: number): void {
  const wide = width === 8 ? new BigUint64Array(buffer) : undefined;
  const values = new UNSIGNED_ARRAYS[Math.min(width, 4) as 1 | 2 | 4](buffer);
  for (let start = 0; start < buffer.byteLength / width; start += rowLength) {
    for (let at = start + stride; at < start + rowLength; at++) {
      if (wide) wide[at] += wide[at - stride];
      else values[at] += values[at - stride];
    }
  }
}

/** Each row holds the differences of its values' bytes, the most significant of all values first. */
function undoFloatPredictor(
  bytes: Uint8Array<ArrayBuffer>,
  width: number,
  rowLength: number,
  stride: number,
): void {
  undoDifferences(bytes.buffer, 1, rowLength * width, stride);
  for (let start = 0; start < bytes.length; start += rowLength * width) {
    const planes = bytes.slice(start, start + rowLength * width);
    for (let value = 0; value < rowLength; value++) {
      for (let byte = 0; byte < width; byte++)
        bytes[start + value * width + byte] = planes[(width - 1 - byte) * rowLength + value];
    }
  }
}

/** Each row starts on a whole byte. */
function unpackBits(bytes: Uint8Array, bits: number, rowLength: number): Uint16Array {
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  return new Uint16Array((bytes.length / rowBytes) * rowLength).map((_, index) => {
    const bit = (index % rowLength) * bits;
    const at = Math.floor(index / rowLength) * rowBytes + Math.floor(bit / 8);
    const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    return (window >> (24 - bits - (bit % 8))) & ((1 << bits) - 1);
  });
}

function fromHalf(half: number): number {
  const sign = half & 0x8000 ? -1 : 1;
  const exponent = (half >> 10) & 31;
  const fraction = (half & 1023) / 1024;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}
