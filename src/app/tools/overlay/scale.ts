import { scaleBarOf } from '../geometry/scale-bar.ts';
import type { Drawing } from './drawing.ts';
import { type Shape, group, lines, text } from './shapes.ts';

export function drawScaleBar({ pane, rem }: Drawing): Shape {
  const { area } = pane;
  const { pixels, text: label } = scaleBarOf(pane, Math.min(pane.frame.width / 4, 9 * rem));
  const right = area.x + area.width - 0.75 * rem;
  const y = area.y + area.height - 0.6 * rem;
  const tick = y - 0.25 * rem;
  const bar = [
    { x: right - pixels, y: tick },
    { x: right - pixels, y },
    { x: right, y },
    { x: right, y: tick },
  ];
  return group('scale-bar', [
    lines('halo', [bar]),
    lines('seen', [bar]),
    text('end', { x: right, y: y - 0.8 * rem }, label),
  ]);
}
