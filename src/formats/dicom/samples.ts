import { clamp } from '../../volume/geometry.ts';
import type { Voxels, VoxelsType } from '../../volume/volume.ts';
import { rgbFromYCbCr } from '../voxels/ycbcr.ts';
import type { LookupTable, PixelFormat } from './pixel-format.ts';

/** A frame's samples as they leave the file or a codec: little-endian, with their unused bits still in. */
export interface RawFrame {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** What is true of these bytes, which after decoding is not quite what the header says. */
  readonly format: PixelFormat;
}

export function storedTypeOf({ kind, bitsAllocated }: PixelFormat): VoxelsType {
  if (kind === 'float') return bitsAllocated === 64 ? Float64Array : Float32Array;
  const [signed, unsigned] =
    bitsAllocated <= 8
      ? [Int8Array, Uint8Array]
      : bitsAllocated === 16
        ? [Int16Array, Uint16Array]
        : [Int32Array, Uint32Array];
  return kind === 'signed' ? signed : unsigned;
}

/** Grey values or interleaved RGB. The frame's bytes are reused where they can be. */
export function valuesOf({ bytes, format }: RawFrame, tables: readonly LookupTable[]): Voxels {
  const Type = storedTypeOf(format);
  const aligned = bytes.byteOffset % Type.BYTES_PER_ELEMENT === 0 ? bytes : bytes.slice();
  const values = new Type(aligned.buffer, aligned.byteOffset, aligned.length / Type.BYTES_PER_ELEMENT);
  if (format.kind !== 'float' && format.bitsStored < format.bitsAllocated) keepStoredBits(values, format);
  if (tables.length > 0) return lookUp(values, tables);
  return format.samples === 3 ? rgbOf(values, format) : values;
}

/** The other bits may hold anything, such as an overlay. */
function keepStoredBits(values: Voxels, { bitsStored, lowBit, kind }: PixelFormat): void {
  const up = 32 - bitsStored - lowBit;
  const down = 32 - bitsStored;
  if (kind === 'signed') for (let at = 0; at < values.length; at++) values[at] = (values[at] << up) >> down;
  else for (let at = 0; at < values.length; at++) values[at] = (values[at] << up) >>> down;
}

function lookUp(values: Voxels, tables: readonly LookupTable[]): Voxels {
  const result = new (tables.length === 3 ? Uint8Array : Uint16Array)(values.length * tables.length);
  tables.forEach(({ first, entries }, channel) => {
    for (let at = 0; at < values.length; at++) {
      result[at * tables.length + channel] =
        entries[clamp(Math.round(values[at]) - first, 0, entries.length - 1)];
    }
  });
  return result;
}

function rgbOf(values: Voxels, format: PixelFormat): Voxels {
  const { width, height, photometric, planar, bitsStored } = format;
  const ybr = photometric.startsWith('YBR_FULL');
  if (!ybr && !planar) return values;

  const pixels = width * height;
  const rgb = new (storedTypeOf(format))(pixels * 3);
  const indexOf = (pixel: number, sample: number): number => {
    // Two pixels are stored as Y, Y, Cb, Cr.
    if (photometric === 'YBR_FULL_422') return (pixel >> 1) * 4 + (sample === 0 ? pixel & 1 : sample + 1);
    return planar ? sample * pixels + pixel : pixel * 3 + sample;
  };
  for (let pixel = 0; pixel < pixels; pixel++) {
    for (let sample = 0; sample < 3; sample++) rgb[pixel * 3 + sample] = values[indexOf(pixel, sample)];
  }
  if (ybr) rgbFromYCbCr(rgb, bitsStored);
  return rgb;
}
