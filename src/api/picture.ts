import type { Picture as Pixels } from '../render/render-picture.ts';
import { anonymous } from '../scene/anonymous.ts';
import type { Size } from '../scene/layout.ts';
import type { Scene } from '../scene/schema.ts';
import { lookUpIn } from '../scene/sources.ts';
import type { Setting } from '../viewer/photographer.ts';
import { scansIn } from '../viewer/stock.ts';
import { InputError } from '../volume/input-error.ts';
import { warningsOf } from './scene-request.ts';
import type { Picture } from './types.ts';

const LARGEST_SIDE = 16_384;

export function checkPictureSize({ width, height }: Size): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= LARGEST_SIDE))
    throw new InputError(`"width" and "height" must be whole numbers from 1 to ${LARGEST_SIDE}.`);
}

/** The picture keeps no hold on the scans. */
export function pictureOf(
  { width, height, data }: Pixels,
  scene: Scene,
  { stock, resolutions }: Setting,
): Picture {
  const pixels = { width, height, data };
  const stored = anonymous(scene, scansIn(stock), { meshOf: lookUpIn(stock.meshes) });
  return {
    ...pixels,
    warnings: warningsOf(stock, resolutions),
    resolutions,
    toPng: async () => (await import('../scene/png.ts')).encodePng(pixels, stored) as Uint8Array<ArrayBuffer>,
  };
}
