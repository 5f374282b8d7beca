/** Follows a pointer that went down on `surface` until it is lifted. */
export function followPointer(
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
  listen('pointermove', onMove);
  for (const name of ['pointerup', 'lostpointercapture']) {
    listen(name, () => {
      listening.abort();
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
