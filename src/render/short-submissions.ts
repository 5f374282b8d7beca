import type { Size } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { length, subtract } from '../volume/geometry.ts';
import type { Scan } from '../volume/scan.ts';
import { worldCorners } from '../volume/volume.ts';
import { type RayCastPass, TILE } from './ray-cast-pass.ts';
import type { RayGrid } from './ray-image.ts';
import { tilesOf } from './tiles.ts';

/**
 * Drivers reset a GPU whose submission takes two seconds. An integrated one is expected to take this many
 * samples in less than one, and few rays cross the whole diagonal with nothing to skip.
 */
export const MOST_SAMPLES = 2 ** 29;

/** The same pass, with each cast cut into submissions that cannot take more than so many samples. */
export function inShortSubmissions(pass: RayCastPass, mostSamples: number): RayCastPass {
  return {
    ...pass,
    get hasFinishedLight() {
      return pass.hasFinishedLight;
    },
    cast(image, grid, part = { x: 0, y: 0, width: grid.width, height: grid.height }) {
      const mostTexels = mostSamples / mostSamplesPerTexel(pass.view, grid);
      for (const piece of tilesOf(part, pieceSizeFor(part, mostTexels))) pass.cast(image, grid, piece);
    },
  };
}

/** Bands of whole rows where they fit, and never less than one tile. */
function pieceSizeFor(part: Size, mostTexels: number): Size {
  const [tileWidth, tileHeight] = TILE;
  const inTiles = (texels: number, tile: number): number => Math.max(Math.floor(texels / tile), 1) * tile;
  const width = Math.min(inTiles(mostTexels / tileHeight, tileWidth), part.width);
  return { width, height: inTiles(mostTexels / width, tileHeight) };
}

/** If nothing is skipped and no ray ends early. */
function mostSamplesPerTexel(
  { channels, mode, slice }: ResolvedView,
  { step, supersampling }: RayGrid,
): number {
  const stepsThrough = ({ volume }: Scan, stride: number): number => {
    if (mode === 'slice' && slice.thickness === 0) return 1;
    const corners = worldCorners(volume);
    const diagonals = corners.slice(4).map((corner, index) => length(subtract(corner, corners[3 - index])));
    return 1 + Math.max(...diagonals) / (stride * step);
  };
  const samples = channels.reduce(
    (sum, { scan, stride = 1, detail }) =>
      sum + stepsThrough(scan, stride) + (detail ? stepsThrough(detail.scan, 1) : 0),
    1,
  );
  return samples * supersampling ** 2;
}
