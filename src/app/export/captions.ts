import type { Picture } from '../../render/render-picture.ts';
import { type Layout, type Size, isEmpty } from '../../scene/layout.ts';
import { contextOf, layOver } from './lay-over.ts';

/** Of the picture's longer side: as large as on a screen that the picture fills. */
const FONT_SHARE = 1 / 72;
const SMALLEST_FONT = 11;

/** In pixels. */
export function fontSizeFor({ width, height }: Size): number {
  return Math.max(Math.round(FONT_SHARE * Math.max(width, height)), SMALLEST_FONT);
}

/** Puts each caption in its view's corner. */
export function drawCaptions(picture: Picture, { placements }: Layout, captions: readonly string[]): void {
  const font = fontSizeFor(picture);
  const margin = Math.round(0.6 * font);
  captions.forEach((caption, index) => {
    const { area } = placements[index];
    const room = { width: area.width - 2 * margin, height: area.height - margin - 2 * font };
    if (isEmpty(room)) return;
    layOver(picture, plateOf(caption, font, room.width), { x: area.x + margin, y: area.y + margin });
  });
}

function plateOf(text: string, font: number, mostWidth: number): ImageData {
  const context = contextOf(mostWidth, 2 * font);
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
