import { type Camera, orbit, pan, zoom } from '../scene/camera.ts';
import type { Point } from '../scene/layout.ts';
import type { Viewer } from './viewer.ts';

/** Dragging over a view's height turns it half way round. */
const RADIANS_PER_HEIGHT = Math.PI;
const ZOOM_PER_WHEEL_PIXEL = 0.0015;
const PIXELS_PER_WHEEL_LINE = 32;

/** In shares of the view's height. */
const KEY_STEP = 0.04;
/** Where each arrow key points on screen. */
export const ARROWS: Partial<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const ZOOM_KEYS: Partial<Record<string, number>> = { '+': 1.15, '=': 1.15, '-': 1 / 1.15 };

/**
 * Orbit, pan and zoom by mouse, touch and keyboard, until `signal` aborts. An event whose default has
 * been prevented is left alone, so that a tool can claim it first. Keys move `keyView`, or else the view last pressed.
 */
export function attachGestures(viewer: Viewer, signal: AbortSignal, keyView?: () => number): void {
  const { canvas } = viewer;
  const pointers = new Map<number, Point>();
  let active = 0;

  function listen<Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
  ): void {
    canvas.addEventListener(
      name,
      (event) => {
        if (!event.defaultPrevented && viewer.scene) listener(event);
      },
      { signal, passive: false },
    );
  }
  function move(change: (camera: Camera, height: number) => Camera): void {
    if (active >= viewer.views.length) active = 0;
    viewer.setCamera(active, change(viewer.cameraOf(active), viewer.layout.placements[active].frame.height));
  }
  /** A slice has nothing to orbit. */
  function drag(camera: Camera, x: number, y: number, isPan: boolean): Camera {
    return isPan || viewer.views[active].mode === 'slice'
      ? pan(camera, x, y)
      : orbit(camera, x * RADIANS_PER_HEIGHT, y * RADIANS_PER_HEIGHT);
  }
  function zoomAt(camera: Camera, factor: number, { x, y }: Point): Camera {
    const { frame } = viewer.layout.placements[active];
    return zoom(camera, factor, [
      (x - frame.x - frame.width / 2) / frame.height,
      (y - frame.y) / frame.height - 0.5,
    ]);
  }

  canvas.style.touchAction = 'none';
  listen('contextmenu', (event) => event.preventDefault());
  listen('pointerdown', (event) => {
    if (pointers.size === 0) active = viewer.viewAt(pointOf(event, canvas)) ?? active;
    pointers.set(event.pointerId, pointOf(event, canvas));
    canvas.setPointerCapture(event.pointerId);
  });
  listen('lostpointercapture', (event) => pointers.delete(event.pointerId));
  listen('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const to = pointOf(event, canvas);
    pointers.set(event.pointerId, to);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    move((camera, height) => {
      const [x, y] = [(to.x - from.x) / height, (to.y - from.y) / height];
      if (!other) return drag(camera, x, y, event.shiftKey || event.buttons > 1);
      const apart = (point: Point): number => Math.max(Math.hypot(point.x - other.x, point.y - other.y), 1);
      return zoomAt(pan(camera, x / 2, y / 2), apart(to) / apart(from), {
        x: (to.x + other.x) / 2,
        y: (to.y + other.y) / 2,
      });
    });
  });
  listen('wheel', (event) => {
    event.preventDefault();
    active = viewer.viewAt(pointOf(event, canvas)) ?? active;
    const pixels = event.deltaY * pixelsPerDelta(event);
    move((camera) => zoomAt(camera, Math.exp(-pixels * ZOOM_PER_WHEEL_PIXEL), pointOf(event, canvas)));
  });
  listen('keydown', (event) => {
    const arrow = ARROWS[event.key];
    const factor = ZOOM_KEYS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow ?? factor)) return;
    event.preventDefault();
    active = keyView?.() ?? active;
    move((camera) =>
      arrow
        ? drag(camera, KEY_STEP * arrow.x, KEY_STEP * arrow.y, event.shiftKey)
        : zoom(camera, factor ?? 1),
    );
  });
}

/** In CSS pixels from the element's top left corner. */
export function pointOf({ clientX, clientY }: MouseEvent, element: Element): Point {
  const { left, top } = element.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/** Some browsers count a wheel's turn in lines. */
export function pixelsPerDelta({ deltaMode }: WheelEvent): number {
  return deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE;
}
