import { allocate, readTexture } from '../gpu/buffers.ts';
import { withoutFaults } from '../gpu/faults.ts';
import type { Layout, Rectangle, Size } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { castInSlices } from './cast-in-slices.ts';
import { createRayImage, rayGridFor } from './ray-image.ts';
import type { Renderer } from './renderer.ts';
import { tilesOf } from './tiles.ts';

/** RGBA with straight alpha, rows from the top. */
export interface Picture extends Size {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

export interface PictureOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

const TILE_SIDE = 2048;
const SLICE_MILLISECONDS = 200;
/** Any GPU casts this many in a moment, and each wait between slices leaves it idle. */
const FIRST_SLICE_RAYS = 1 << 18;

/** The finished picture of the views, each in its place of the layout. */
export function renderPicture(
  renderer: Renderer,
  views: readonly ResolvedView[],
  layout: Layout,
  options: PictureOptions = {},
): Promise<Picture> {
  return withoutFaults(renderer.device, () => renderTiles(renderer, views, layout, options));
}

async function renderTiles(
  renderer: Renderer,
  views: readonly ResolvedView[],
  { width, height, placements }: Layout,
  { signal, onProgress }: PictureOptions,
): Promise<Picture> {
  const { device } = renderer;
  const picture = { width, height, data: new Uint8ClampedArray(width * height * 4) };
  const prepared = await renderer.prepare(views);
  const largest = { width: Math.min(width, TILE_SIDE), height: Math.min(height, TILE_SIDE) };
  const textures: GPUTexture[] = [];
  async function allocated(create: () => GPUTexture): Promise<GPUTexture> {
    textures.push(await allocate(device, 'the picture', create));
    return textures[textures.length - 1];
  }
  try {
    // A tile's rays reach one past each of its edges when they are scaled up.
    const image = await allocated(() =>
      createRayImage(device, { width: largest.width + 2, height: largest.height + 2 }),
    );
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    const target = await allocated(() =>
      device.createTexture({ size: largest, format: 'rgba8unorm', usage }),
    );
    let finishedPixels = 0;
    for (const [index, pass] of prepared.passes.entries()) {
      const { frame, area } = placements[index];
      for (const tile of tilesOf(area, largest)) {
        const origin = { x: frame.x - tile.x, y: frame.y - tile.y };
        const grid = rayGridFor(frame, pass.view.sampling, { ...tile, x: -origin.x, y: -origin.y });
        const firstTexels = FIRST_SLICE_RAYS / grid.supersampling ** 2;
        for await (const share of castInSlices(device, pass, image, grid, SLICE_MILLISECONDS, firstTexels)) {
          signal?.throwIfAborted();
          onProgress?.((finishedPixels + share * tile.width * tile.height) / (width * height));
        }
        renderer.filePresenter.present(target, [
          { view: pass.view, image, grid, origin, area: { ...tile, x: 0, y: 0 } },
        ]);
        paste(picture, await readTexture(device, target, tile.width, tile.height), tile);
        finishedPixels += tile.width * tile.height;
      }
    }
    return picture;
  } finally {
    for (const texture of textures) texture.destroy();
    prepared.dispose();
  }
}

function paste(picture: Picture, pixels: Uint8Array, { x, y, width, height }: Rectangle): void {
  for (let row = 0; row < height; row++) {
    picture.data.set(
      pixels.subarray(row * width * 4, (row + 1) * width * 4),
      ((y + row) * picture.width + x) * 4,
    );
  }
}
