import { WORKGROUP_SIDE } from '../gpu/pipelines.ts';
import type { RayCastPass } from './ray-cast-pass.ts';
import type { RayGrid } from './ray-image.ts';

/** Rows get dear at once where the anatomy begins, so cheap ones are trusted only this far. */
const MOST_GROWTH = 2;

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
  firstRows = WORKGROUP_SIDE,
): AsyncGenerator<number> {
  let rows = firstRows;
  for (let from = 0; from < grid.height;) {
    const to = Math.min(from + Math.max(Math.round(rows / LEAST_ROWS), 1) * LEAST_ROWS, grid.height);
    const start = performance.now();
    pass.cast(image, grid, from, to);
    await device.queue.onSubmittedWorkDone();
    rows = (to - from) * Math.min(milliseconds / (performance.now() - start), MOST_GROWTH);
    from = to;
    yield to / grid.height;
  }
}

/** Half a workgroup's rows still fill a GPU's lanes well enough. */
const LEAST_ROWS = WORKGROUP_SIDE / 2;
