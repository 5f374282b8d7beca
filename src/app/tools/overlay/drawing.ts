import type { Point, Rectangle } from '../../../scene/layout.ts';
import type { Scene } from '../../../scene/schema.ts';
import type { Vec3 } from '../../../volume/geometry.ts';
import { type Pane, along, projectPolygon } from '../geometry/pane.ts';
import type { ToolState } from '../tool-state.ts';
import type { Occlusion } from './occlusion.ts';
import { type Control, type Shape, circle, control, lines, text } from './shapes.ts';

/** What is needed to draw over one view. */
export interface Drawing {
  readonly state: ToolState;
  readonly scene: Scene;
  readonly pane: Pane;
  readonly occlusion: Occlusion;
  /** In pixels. Sizes follow it, as the rest of the page does. */
  readonly rem: number;
  /** Of a target for the pointer in use, in pixels. */
  readonly reach: number;
  /** What the toolbar covers, and the captions and bars of options from the top down. */
  readonly toolbar: Rectangle;
  readonly bars: readonly Rectangle[];
}

const PIECES = 32;

/** Where the view begins to be free of the toolbar, within `margin` of a height. */
export function leftEdgeAt({ pane, toolbar }: Drawing, y: number, margin: number, { x } = pane.area): number {
  const isBeside = y + margin > toolbar.y && y - margin < toolbar.y + toolbar.height;
  return Math.max(x, isBeside ? toolbar.x + toolbar.width : 0);
}

export function handle({ rem, reach }: Drawing, className: string, actions: Control, letter?: string): Shape {
  return control(`handle ${className}`, actions, [
    circle('target', actions.at, reach),
    circle('knob', actions.at, (letter ? 0.56 : 0.3) * rem),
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
