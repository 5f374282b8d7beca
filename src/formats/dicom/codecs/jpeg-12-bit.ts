import daikonJpeg from 'daikon/lib/jpeg-baseline.js';
import { type StreamHeader, damaged } from './stream-header.ts';

/** The WebAssembly build of libjpeg-turbo stops at 8 bits; daikon's decoder does not. */
export function decode12BitJpeg(encoded: Uint8Array, { width, height }: StreamHeader): Uint16Array {
  // Every block of 64 samples takes at least one bit.
  if (width * height > encoded.length * 8 * 64) throw damaged();
  try {
    const image = new daikonJpeg.JpegImage();
    image.parse(encoded);
    return image.getData16(width, height);
  } catch (cause) {
    throw damaged(cause);
  }
}
