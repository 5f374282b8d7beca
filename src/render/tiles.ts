import type { Rectangle, Size } from '../scene/layout.ts';

/** Row by row. Those at the right and at the bottom may be smaller. */
export function* tilesOf(area: Rectangle, { width, height }: Size): Generator<Rectangle> {
  for (let y = 0; y < area.height; y += height) {
    for (let x = 0; x < area.width; x += width) {
      yield {
        x: area.x + x,
        y: area.y + y,
        width: Math.min(width, area.width - x),
        height: Math.min(height, area.height - y),
      };
    }
  }
}
