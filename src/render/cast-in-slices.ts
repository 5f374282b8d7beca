import { workDone } from '../gpu/waiting.ts';
import { type RayCastPass, TILE } from './ray-cast-pass.ts';
import type { RayGrid } from './ray-image.ts';

/** Rays get dear at once where the anatomy begins, so cheap ones are trusted only this far. */
const MOST_GROWTH = 2;
const [TILE_WIDTH, TILE_HEIGHT] = TILE;

/** Fewer texels would leave most of any adapter idle. */
const LEAST_TEXELS = 8 * TILE_WIDTH * TILE_HEIGHT;

/**
 * Casts a grid in slices that each take about `milliseconds`, and yields the share that is done after each. The
 * caller may stop at any of them. A slice is a band of rows, or a part of the thinnest band.
 */
export async function* castInSlices(
  device: GPUDevice,
  pass: RayCastPass,
  image: GPUTexture,
  grid: RayGrid,
  milliseconds: number,
  firstTexels: number = LEAST_TEXELS,
): AsyncGenerator<number> {
  if (pass.buildLight) yield* pass.buildLight(grid, milliseconds);
  let texels = firstTexels;
  for (let [x, y] = [0, 0]; y < grid.height;) {
    texels = Math.max(texels, LEAST_TEXELS);
    const tiles = Math.round(texels / (TILE_WIDTH * TILE_HEIGHT));
    const bands = x > 0 ? 1 : Math.max(Math.floor((tiles * TILE_WIDTH) / grid.width), 1);
    const width = Math.min(tiles * TILE_WIDTH, grid.width - x);
    const height = Math.min(bands * TILE_HEIGHT, grid.height - y);
    const start = performance.now();
    pass.cast(image, grid, { x, y, width, height });
    await workDone(device);
    texels = Math.min((width * height * milliseconds) / (performance.now() - start), MOST_GROWTH * texels);
    x = (x + width) % grid.width;
    if (x === 0) y += height;
    yield (y + (height * x) / grid.width) / grid.height;
  }
}
