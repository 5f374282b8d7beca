import { writeFile } from 'node:fs/promises';
import { encode } from 'fast-png';
import { OUTPUT } from './laboratory.ts';

/** Drops alpha, which the peers leave as it falls: all draw on black. */
export function colorsOf(rgba: Uint8Array): Uint8Array {
  return rgba.filter((_, index) => index % 4 < 3);
}

export function savePicture(name: string, data: Uint8Array, size: number): Promise<void> {
  return writeFile(`${OUTPUT}/${name}.png`, encode({ width: size, height: size, channels: 3, data }));
}

/** In decibels. */
export function psnr(picture: Uint8Array, reference: Uint8Array): number {
  const squares = picture.reduce((sum, level, index) => sum + (level - reference[index]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * picture.length) / squares);
}
