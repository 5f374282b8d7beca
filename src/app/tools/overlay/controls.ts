import type { Point } from '../../../scene/layout.ts';
import { ARROWS, pointOf } from '../../../viewer/gestures.ts';
import { type Control, controlOf } from './shapes.ts';

const PIXELS_PER_KEY = 2;
const SHIFT_FACTOR = 10;

/** Lets pointers and keys work the controls that are drawn in `root`, over `canvas`. */
export function attachControls(root: SVGElement, canvas: HTMLCanvasElement): void {
  let held: { pointerId: number; drag: (to: Point) => void; offset: Point } | undefined;
  const targetOf = (event: Event): Control | undefined => event.composedPath().map(controlOf).find(Boolean);

  root.addEventListener('pointerdown', (event) => {
    const control = targetOf(event);
    if (!control?.drag || event.button !== 0 || held) return;
    const { x, y } = pointOf(event, canvas);
    held = {
      pointerId: event.pointerId,
      drag: control.drag,
      offset: { x: control.at.x - x, y: control.at.y - y },
    };
    // A handle may go out of sight, and so out of the page, while it is held.
    root.setPointerCapture(event.pointerId);
  });
  root.addEventListener('pointermove', (event) => {
    if (held?.pointerId !== event.pointerId) return;
    const { x, y } = pointOf(event, canvas);
    held.drag({ x: x + held.offset.x, y: y + held.offset.y });
  });
  for (const name of ['pointerup', 'pointercancel'] as const) {
    root.addEventListener(name, ({ pointerId }) => {
      if (held?.pointerId === pointerId) held = undefined;
    });
  }
  root.addEventListener('click', (event) => targetOf(event)?.activate?.());
  root.addEventListener('keydown', (event) => {
    const control = targetOf(event);
    const action = control && !(event.ctrlKey || event.metaKey || event.altKey) && actionOf(control, event);
    if (!action) return;
    event.preventDefault();
    action();
    if (action === control.remove) canvas.focus();
  });
  // A handle that passes under the pointer must not stop the wheel.
  root.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      canvas.dispatchEvent(new WheelEvent('wheel', event));
    },
    { passive: false },
  );
}

function actionOf(
  { at, activate, drag, step, remove }: Control,
  { key, shiftKey }: KeyboardEvent,
): (() => void) | undefined {
  if (key === 'Enter' || key === ' ') return activate;
  if (key === 'Delete' || key === 'Backspace') return remove;
  const arrow = ARROWS[key];
  if (!arrow) return undefined;
  const count = shiftKey ? SHIFT_FACTOR : 1;
  if (step) return () => step(count * (arrow.x - arrow.y));
  const pixels = count * PIXELS_PER_KEY;
  return drag && (() => drag({ x: at.x + pixels * arrow.x, y: at.y + pixels * arrow.y }));
}
