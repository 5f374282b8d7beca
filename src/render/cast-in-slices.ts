import { type RayCastPass, TILE } from './ray-cast-pass.ts';
import type { RayGrid } from './ray-image.ts';

/** Rows get dear at once where the anatomy begins, so cheap ones are trusted only this far. */
const MOST_GROWTH = 2;
const [, LEAST_ROWS] = TILE;

/**
 * Casts a grid in bands of rows that each take about `milliseconds`, and yields the share that is done
 * after each. The caller may stop at any of them, and no submission is long enough to trip a watchdog.
 */
export async function* castInSlices(
  device: GPUDevice,
  pass: RayCastPass,
  image: GPUTexture,
  grid: RayGrid,
  milliseconds: number,
  firstRows: number = LEAST_ROWS,
): AsyncGenerator<number> {
  if (pass.buildLight) yield* pass.buildLight(grid, milliseconds);
  let rows = firstRows;
  for (let from = 0; from < grid.height;) {
    const to = Math.min(from + Math.max(Math.round(rows / LEAST_ROWS), 1) * LEAST_ROWS, grid.height);
    const start = performance.now();
    pass.cast(image, grid, { x: 0, y: from, width: grid.width, height: to - from });
    await device.queue.onSubmittedWorkDone();
    rows = (to - from) * Math.min(milliseconds / (performance.now() - start), MOST_GROWTH);
    from = to;
    yield to / grid.height;
  }
}
