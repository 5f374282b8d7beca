import { viewOf } from '../../bytes/source.ts';
import type { PixelFormat } from '../pixel-format.ts';
import type { RawFrame } from '../samples.ts';
import { damaged } from './stream-header.ts';

const HEADER_BYTES = 64;
const MAX_SEGMENTS = 15;
/** Two bytes make a run of at most 128. */
const MAX_RATIO = 64;

/** PS3.5 annex G: one PackBits segment for each byte of each sample, the most significant first. */
export function decodeRle(encoded: Uint8Array, format: PixelFormat): RawFrame {
  const sampleBytes = format.bitsAllocated / 8;
  const segments = format.samples * sampleBytes;
  const size = format.width * format.height * segments;
  const view = viewOf(encoded);
  if (encoded.length < HEADER_BYTES || size > encoded.length * MAX_RATIO) throw damaged();
  if (view.getUint32(0, true) !== segments || segments > MAX_SEGMENTS) throw damaged();

  const bytes = new Uint8Array(size);
  for (let segment = 0; segment < segments; segment++) {
    const start = view.getUint32(4 + 4 * segment, true);
    const end = segment + 1 < segments ? view.getUint32(8 + 4 * segment, true) : encoded.length;
    if (start < HEADER_BYTES) throw damaged();
    const byteInPixel = segment + sampleBytes - 1 - 2 * (segment % sampleBytes);
    unpack(encoded.subarray(start, end), bytes, byteInPixel, segments);
  }
  const photometric = format.photometric === 'YBR_FULL_422' ? 'YBR_FULL' : format.photometric;
  return { bytes, format: { ...format, photometric, planar: false } };
}

function unpack(packed: Uint8Array, target: Uint8Array, first: number, stride: number): void {
  let from = 0;
  let to = first;
  while (to < target.length && from < packed.length) {
    const control = packed[from++];
    if (control < 128) {
      for (let count = control + 1; count > 0; count--, to += stride) target[to] = packed[from++];
    } else if (control > 128) {
      const value = packed[from++];
      for (let count = 257 - control; count > 0; count--, to += stride) target[to] = value;
    }
  }
  // A sound segment ends with the image, but for padding.
  const surplus = to >= target.length + 2 * stride || packed.subarray(from + 2).some((byte) => byte !== 0);
  if (to < target.length || from > packed.length || surplus) throw damaged();
}
