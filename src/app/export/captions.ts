import type { Picture } from '../../render/render-picture.ts';
import { type Layout, type Point, isEmpty } from '../../scene/layout.ts';

/** Of the picture's longer side: as large as on a screen that the picture fills. */
const FONT_SHARE = 1 / 72;
const SMALLEST_FONT = 11;

/** Puts each caption in its view's corner. Only their own pixels pass through a canvas, which rounds alpha. */
export function drawCaptions(picture: Picture, { placements }: Layout, captions: readonly string[]): void {
  const font = Math.max(Math.round(FONT_SHARE * Math.max(picture.width, picture.height)), SMALLEST_FONT);
  const margin = Math.round(0.6 * font);
  captions.forEach((caption, index) => {
    const { area } = placements[index];
    const room = { width: area.width - 2 * margin, height: area.height - margin - 2 * font };
    if (isEmpty(room)) return;
    layOver(picture, plateOf(caption, font, room.width), { x: area.x + margin, y: area.y + margin });
  });
}

function plateOf(text: string, font: number, mostWidth: number): ImageData {
  const context = new OffscreenCanvas(mostWidth, 2 * font).getContext('2d');
  if (!context) throw new Error('The browser could not draw the captions.');
  context.font = `${font}px system-ui, sans-serif`;
  const padding = 0.7 * font;
  const width = Math.min(Math.ceil(context.measureText(text).width + 2 * padding), mostWidth);
  context.fillStyle = 'rgb(20 22 26 / 88%)';
  context.roundRect(0, 0, width, 2 * font, 0.45 * font);
  context.fill();
  context.fillStyle = '#e7e9ed';
  context.textBaseline = 'middle';
  context.fillText(text, padding, 1.05 * font, width - 2 * padding);
  return context.getImageData(0, 0, width, 2 * font);
}

/** Porter and Duff's "over", on straight alpha. */
function layOver({ data, width }: Picture, plate: ImageData, corner: Point): void {
  for (let y = 0; y < plate.height; y++) {
    for (let x = 0; x < plate.width; x++) {
      const [from, to] = [4 * (y * plate.width + x), 4 * ((corner.y + y) * width + corner.x + x)];
      const above = plate.data[from + 3] / 255;
      const below = (data[to + 3] / 255) * (1 - above);
      if (above === 0) continue;
      for (let channel = 0; channel < 3; channel++)
        data[to + channel] =
          (plate.data[from + channel] * above + data[to + channel] * below) / (above + below);
      data[to + 3] = 255 * (above + below);
    }
  }
}
