import type { PixelFormat } from '../pixel-format.ts';
import type { RawFrame } from '../samples.ts';
import { readJpeg2000Header, readJpegHeader } from './stream-header.ts';

export type Decode = (encoded: Uint8Array, format: PixelFormat) => Promise<RawFrame>;

const LOSSLESS_JPEG = 0xc3;

/** Decodes one compressed frame in this thread. Each codec is loaded when it is first needed. */
export const decodeFrame: Decode = async (encoded, format) => {
  if (format.compression === 'rle') return (await import('./rle.ts')).decodeRle(encoded, format);

  const wavelet = format.compression === 'jpeg-2000' || format.compression === 'htj2k';
  const header = (wavelet ? readJpeg2000Header : readJpegHeader)(encoded, format);
  let samples: Uint8Array | Uint16Array;
  let rgb = header.transformsColour;
  if (header.process === LOSSLESS_JPEG) {
    samples = (await import('./jpeg-lossless.ts')).decodeLosslessJpeg(encoded, header);
  } else if (format.compression === 'jpeg' && header.precision > 8) {
    samples = (await import('./jpeg-12-bit.ts')).decode12BitJpeg(encoded, header);
  } else {
    samples = await (await import('./wasm.ts')).decodeWithWasm(encoded, header, format);
    rgb ||= format.compression === 'jpeg';
  }

  const ybr = !rgb && format.photometric.startsWith('YBR_FULL');
  const Words =
    format.bitsAllocated <= 8 ? Uint8Array : format.bitsAllocated === 16 ? Uint16Array : Uint32Array;
  const words = samples instanceof Words ? samples : new Words(samples);
  return {
    bytes: new Uint8Array(words.buffer as ArrayBuffer),
    format: {
      ...format,
      photometric: format.samples === 1 ? format.photometric : ybr ? 'YBR_FULL' : 'RGB',
      planar: header.planar,
      // A JPEG 2000 or JPEG-LS stream that is narrower than the header says has its sign in its own top bit.
      bitsStored: Math.min(format.bitsStored, format.compression === 'jpeg' ? Infinity : header.precision),
      lowBit: 0,
    },
  };
};
