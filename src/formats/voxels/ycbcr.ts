import { clamp } from '../../volume/geometry.ts';
import type { Voxels } from '../../volume/volume.ts';

/** In place, by the full-range coefficients of ITU-R BT.601 that JPEG and DICOM (PS3.3 C.7.6.3.1.2) use. */
export function rgbFromYCbCr(values: Voxels, bits: number): void {
  const middle = 2 ** (bits - 1);
  const level = (value: number): number => clamp(Math.round(value), 0, 2 * middle - 1);
  for (let at = 0; at < values.length; at += 3) {
    const luma = values[at];
    const blue = values[at + 1] - middle;
    const red = values[at + 2] - middle;
    values[at] = level(luma + 1.402 * red);
    values[at + 1] = level(luma - 0.344136 * blue - 0.714136 * red);
    values[at + 2] = level(luma + 1.772 * blue);
  }
}
