import type { Point } from '../../scene/layout.ts';
import { pointOf } from '../../viewer/gestures.ts';
import { pixelsBetween } from './geometry/pane.ts';

/** What to do with one press of the main button, or of one finger. */
export interface Press {
  readonly click: (point: Point, event: PointerEvent) => void;
  /** Without it, a drag moves the camera. */
  readonly drag?: (point: Point) => void;
  readonly drop?: (point: Point) => void;
}

/** How far a click may stray, in pixels. */
const MOUSE_SLOP = 3;
const TOUCH_SLOP = 8;

/**
 * Tells clicks from drags. It claims only the moves, never the press itself, so that the camera's
 * gestures still know of the first finger when a second one makes it a pinch.
 */
export function attachPresses(
  canvas: HTMLCanvasElement,
  begin: (point: Point, event: PointerEvent) => Press | undefined,
): void {
  let current: { press: Press; pointerId: number; start: Point; isDrag: boolean } | undefined;
  const listen = (
    name: 'pointerdown' | 'pointermove' | 'pointerup' | 'pointercancel',
    listener: (event: PointerEvent) => void,
  ): void => canvas.addEventListener(name, listener, { capture: true });

  listen('pointerdown', (event) => {
    if (current?.isDrag) return event.preventDefault();
    const isPlain = event.isPrimary && event.button === 0 && !event.shiftKey && !event.defaultPrevented;
    const start = pointOf(event, canvas);
    const press = isPlain ? begin(start, event) : undefined;
    current = press && { press, pointerId: event.pointerId, start, isDrag: false };
  });
  listen('pointermove', (event) => {
    if (current?.pointerId !== event.pointerId) return;
    const point = pointOf(event, canvas);
    current.isDrag ||=
      pixelsBetween(point, current.start) > (event.pointerType === 'touch' ? TOUCH_SLOP : MOUSE_SLOP);
    if (current.isDrag && !current.press.drag) {
      current = undefined;
      return;
    }
    event.preventDefault();
    if (current.isDrag) current.press.drag?.(point);
  });
  listen('pointerup', (event) => {
    if (current?.pointerId !== event.pointerId) return;
    const { press, start, isDrag } = current;
    current = undefined;
    if (isDrag) press.drop?.(pointOf(event, canvas));
    else press.click(start, event);
  });
  listen('pointercancel', ({ pointerId }) => {
    if (current?.pointerId === pointerId) current = undefined;
  });
}
