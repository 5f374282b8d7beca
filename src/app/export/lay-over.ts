import type { Picture } from '../../render/render-picture.ts';
import type { Point } from '../../scene/layout.ts';

/** A canvas to draw something on, and then to read it back from. */
export function contextOf(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser could not draw on the picture.');
  return context;
}

/** Porter and Duff's "over", on straight alpha. The picture itself passes through no canvas, which rounds alpha. */
export function layOver({ data, width }: Picture, plate: ImageData, corner: Point): void {
  const { data: over, width: columns, height: rows } = plate;
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const from = 4 * (y * columns + x);
      if (over[from + 3] === 0) continue;
      const to = 4 * ((corner.y + y) * width + corner.x + x);
      const above = over[from + 3] / 255;
      const below = (data[to + 3] / 255) * (1 - above);
      for (let channel = 0; channel < 3; channel++)
        data[to + channel] = (over[from + channel] * above + data[to + channel] * below) / (above + below);
      data[to + 3] = 255 * (above + below);
    }
  }
}
