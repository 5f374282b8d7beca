import type { Scene } from './schema.ts';

/** In pixels, y down. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export type Rectangle = Point & Size;

export interface Placement {
  /** What the view's camera spans. */
  readonly frame: Rectangle;
  /** The part of the frame that shows: all of it, except in a wipe. */
  readonly area: Rectangle;
}

/** Where each view goes in a picture. The areas fill it and do not overlap. */
export interface Layout extends Size {
  readonly placements: readonly Placement[];
}

const MAIN_SHARE = 2 / 3;

export function layOut(
  { layout = 'grid', wipe = 0.5 }: Pick<Scene, 'layout' | 'wipe'>,
  count: number,
  { width, height }: Size,
): Layout {
  const whole = { x: 0, y: 0, width, height };
  if (layout === 'wipe' && count === 2) {
    return {
      width,
      height,
      placements: [part(whole, 'x', 0, wipe), part(whole, 'x', wipe, 1)].map((area) => ({
        frame: whole,
        area,
      })),
    };
  }
  let frames: Rectangle[];
  if (layout === 'main-and-side' && count > 1) {
    const [along, across] = width >= height ? (['x', 'y'] as const) : (['y', 'x'] as const);
    frames = [
      part(whole, along, 0, MAIN_SHARE),
      ...split(part(whole, along, MAIN_SHARE, 1), across, count - 1),
    ];
  } else {
    const rows = layout === 'row' ? 1 : bestRowCount(count, whole);
    const before = (row: number): number => Math.ceil((count * row) / rows);
    frames = split(whole, 'y', rows).flatMap((strip, row) =>
      split(strip, 'x', before(row + 1) - before(row)),
    );
  }
  return { width, height, placements: frames.map((frame) => ({ frame, area: frame })) };
}

export function isEmpty({ width, height }: Size): boolean {
  return width <= 0 || height <= 0;
}

export function containsPoint({ x, y, width, height }: Rectangle, point: Point): boolean {
  return point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
}

/** The one that gives each view the largest square. */
function bestRowCount(count: number, { width, height }: Size): number {
  const sides = Array.from({ length: count }, (_, index) =>
    Math.min(height / (index + 1), width / Math.ceil(count / (index + 1))),
  );
  return sides.indexOf(Math.max(...sides)) + 1;
}

function part(whole: Rectangle, axis: 'x' | 'y', from: number, to: number): Rectangle {
  const side = axis === 'x' ? 'width' : 'height';
  const [start, end] = [from, to].map((share) => Math.round(share * whole[side]));
  return { ...whole, [axis]: whole[axis] + start, [side]: end - start };
}

function split(whole: Rectangle, axis: 'x' | 'y', count: number): Rectangle[] {
  return Array.from({ length: count }, (_, index) => part(whole, axis, index / count, (index + 1) / count));
}
