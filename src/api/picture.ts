import type { Picture as Pixels, PictureOptions as PixelOptions } from '../render/render-picture.ts';
import { anonymous } from '../scene/anonymous.ts';
import type { Size } from '../scene/layout.ts';
import { lookUpIn } from '../scene/sources.ts';
import { InputError } from '../volume/input-error.ts';
import { type SceneRequest, warningsOf } from './scene-request.ts';
import type { Picture, PictureOptions } from './types.ts';

const LARGEST_SIDE = 16_384;

export function checkPictureSize({ width, height }: Size): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= LARGEST_SIDE))
    throw new InputError(`"width" and "height" must be whole numbers from 1 to ${LARGEST_SIDE}.`);
}

export function pixelOptionsOf({ onProgress }: PictureOptions, signal: AbortSignal): PixelOptions {
  return { signal, onProgress: (fraction) => onProgress?.('Drawing', fraction) };
}

/** The picture keeps no hold on the scans. */
export function pictureOf(pixels: Pixels, { scene, scans }: SceneRequest): Picture {
  const stored = anonymous(scene, lookUpIn(scans));
  return {
    ...pixels,
    warnings: warningsOf(scans),
    toPng: async () => (await import('../scene/png.ts')).encodePng(pixels, stored) as Uint8Array<ArrayBuffer>,
  };
}
