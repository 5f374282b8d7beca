import type { Viewer } from '../viewer/viewer.ts';

/**
 * Follows a pointer that went down on `surface` until it is lifted. After a move that changes the scene, the
 * latest of the next ones waits for its picture: redrawing the controls for the others would only delay that.
 */
export function followPointer(
  viewer: Viewer,
  surface: Element,
  { pointerId }: PointerEvent,
  onMove: (event: PointerEvent) => void,
  onEnd?: (wasLifted: boolean) => void,
): void {
  const listening = new AbortController();
  const listen = (name: string, listener: (event: PointerEvent) => void): void =>
    surface.addEventListener(
      name,
      (event) => {
        if (event instanceof PointerEvent && event.pointerId === pointerId) listener(event);
      },
      { signal: listening.signal },
    );
  let isDrawing = false;
  let waiting: PointerEvent | undefined;
  function move(): void {
    const [event, { scene }] = [waiting, viewer];
    waiting = undefined;
    if (event) onMove(event);
    isDrawing = viewer.scene !== scene;
  }
  const stops = [viewer.on('frame', move), viewer.on('error', move)];
  listen('pointermove', (event) => {
    waiting = event;
    if (!isDrawing) move();
  });
  for (const name of ['pointerup', 'lostpointercapture']) {
    listen(name, () => {
      listening.abort();
      for (const stop of stops) stop();
      move();
      onEnd?.(name === 'pointerup');
    });
  }
  surface.setPointerCapture(pointerId);
}

/** In shares of the element, from its bottom left corner. */
export function sharesIn(element: Element, { clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, bottom, width, height } = element.getBoundingClientRect();
  return { x: (clientX - left) / width, y: (bottom - clientY) / height };
}

/** A press that moves less than this many pixels is a click. */
const CLICK_PIXELS = 4;

export function hasMoved(from: MouseEvent, to: MouseEvent): boolean {
  return Math.hypot(to.clientX - from.clientX, to.clientY - from.clientY) >= CLICK_PIXELS;
}
