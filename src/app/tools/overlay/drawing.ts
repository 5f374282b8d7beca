import type { Point, Rectangle } from '../../../scene/layout.ts';
import type { Scene } from '../../../scene/schema.ts';
import type { Vec3 } from '../../../volume/geometry.ts';
import { type Pane, along, projectPolygon } from '../geometry/pane.ts';
import type { ToolState } from '../tool-state.ts';
import type { Occlusion } from './occlusion.ts';
import { type Control, type Shape, type Shapes, circle, control, lines, text } from './shapes.ts';

/** What is needed to draw over one view. */
export interface Drawing {
  readonly scene: Scene;
  readonly pane: Pane;
  readonly panes: readonly Pane[];
  readonly occlusion: Pick<Occlusion, 'hiddenAmong'>;
  /** In pixels. Sizes follow it, as the rest of the page does. */
  readonly rem: number;
}

/** A drawing on the screen, which also has controls. An exported one has none. */
export interface LiveDrawing extends Drawing {
  readonly state: ToolState;
  /** Of a target for the pointer in use, in pixels. */
  readonly reach: number;
  /** What the toolbar covers, and the captions and bars of options from the top down. */
  readonly toolbar: Rectangle;
  readonly bars: readonly Rectangle[];
}

const PIECES = 32;

export function isLive(drawing: Drawing): drawing is LiveDrawing {
  return 'state' in drawing;
}

/** A nested picture that cuts off what leaves the view, and keeps the canvas's coordinates. */
export function paneWith({ area, index }: Pane, content: Shapes): Shape {
  const viewBox = [area.x, area.y, area.width, area.height].join(' ');
  return { tag: 'svg', attributes: { ...area, viewBox, 'data-view': index }, content };
}

/** Where the view begins to be free of the toolbar, within `margin` of a height. */
export function leftEdgeAt(drawing: Drawing, y: number, margin: number, { x } = drawing.pane.area): number {
  if (!isLive(drawing)) return x;
  const { toolbar } = drawing;
  const isBeside = y + margin > toolbar.y && y - margin < toolbar.y + toolbar.height;
  return Math.max(x, isBeside ? toolbar.x + toolbar.width : 0);
}

export function knob({ rem }: Drawing, at: Point, hasLetter = false): Shape {
  return circle('knob', at, (hasLetter ? 0.56 : 0.3) * rem);
}

export function handle(drawing: LiveDrawing, className: string, actions: Control, letter?: string): Shape {
  return control(`handle ${className}`, actions, [
    circle('target', actions.at, drawing.reach),
    knob(drawing, actions.at, letter !== undefined),
    letter !== undefined && text('letter', actions.at, letter),
  ]);
}

/** A line in space, dimmed in the parts that `findHidden` marks among evenly spaced positions on it. */
export function spatialLine(
  pane: Pane,
  from: Vec3,
  to: Vec3,
  findHidden: (positions: readonly Vec3[]) => readonly boolean[],
): Shape[] {
  const positions = Array.from({ length: PIECES + 1 }, (_, index) => along(from, to, index / PIECES));
  const hidden = findHidden(positions);
  const isDim = (piece: number): boolean => hidden[piece] || hidden[piece + 1];
  const [seen, dim]: Point[][][] = [[], []];
  let start = 0;
  for (let end = 1; end <= PIECES; end++) {
    if (end < PIECES && isDim(end) === isDim(start)) continue;
    (isDim(start) ? dim : seen).push(projectPolygon(pane, [positions[start], positions[end]]));
    start = end;
  }
  return [lines('halo', seen), lines('seen', seen), lines('halo dim', dim), lines('behind', dim)];
}
