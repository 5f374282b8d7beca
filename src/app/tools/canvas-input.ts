import type { Point } from '../../scene/layout.ts';
import { pointOf } from '../../viewer/gestures.ts';
import { attachCanvasKeys } from './canvas-keys.ts';
import { centreOn } from './geometry/cameras.ts';
import { jumpCrosshair, moveCrosshair, scrollSlice } from './geometry/crosshair.ts';
import {
  type Pane,
  type SlicePane,
  clampInto,
  isSlice,
  pixelsBetween,
  pointOnPlane,
} from './geometry/pane.ts';
import { isMeasuring, startMeasuring } from './measuring.ts';
import { type Press, attachPresses } from './presses.ts';
import type { ToolState } from './tool-state.ts';

/** A wheel's notch is at least this long and is one slice. A touchpad's smaller steps add up to it. */
const WHEEL_PIXELS_PER_SLICE = 40;

const DOUBLE_TAP_MILLISECONDS = 400;
const DOUBLE_TAP_PIXELS = 24;

/** The crosshair, scrolling and measuring. `probeAt` reads out a place that no pointer hovers over. */
export function attachCanvasInput(state: ToolState, probeAt: (point: Point) => void): void {
  const { workbench } = state;
  const { canvas } = workbench.viewer;
  const placePoint = startMeasuring(state);
  const isNavigating = (): boolean => workbench.tool === 'navigate' || workbench.tool === 'crop';
  const scroll = ({ index }: Pane, count: number): void =>
    state.edit((scene, panes) => scrollSlice(scene, panes, index, (place) => place + count));

  /** Takes the crosshair to what a 3D view shows at a point, or the pivot if there are no slices. */
  async function goTo(pane: Pane, point: Point): Promise<void> {
    const position = await state.seenAt(pane, point);
    if (!position || !state.panes.includes(pane)) return;
    const hasSlices = state.slices.length > 0;
    state.edit((scene, panes) =>
      hasSlices ? jumpCrosshair(scene, panes, position) : centreOn(scene, pane, position),
    );
    if (hasSlices) probeAt(point);
  }

  function measuringPress(pane: Pane, start: Point): Press {
    const click = (point: Point): void => placePoint(pane, clampInto(pane.area, point));
    if (!isSlice(pane)) return { click };
    let needsStart = state.transient.draft.length === 0;
    const drag = (point: Point): void => {
      if (needsStart) click(start);
      needsStart = false;
      state.set({ aim: clampInto(pane.area, point, 0.5) });
    };
    return { click, drag, drop: click };
  }

  function crosshairPress(pane: SlicePane, start: Point, { pointerType }: PointerEvent): Press {
    const move = (point: Point): void => {
      const within = clampInto(pane.area, point, 0.5);
      const position = pointOnPlane(pane, within, pane.plane);
      if (position) state.edit((scene, panes) => moveCrosshair(scene, panes, position));
      probeAt(within);
    };
    // A finger may yet turn out to be half of a pinch.
    if (pointerType !== 'touch') move(start);
    return { click: move, drag: move };
  }

  let lastTap: { point: Point; time: number } | undefined;
  function tap(pane: Pane, point: Point, { pointerType, timeStamp }: PointerEvent): void {
    if (pointerType !== 'touch') return;
    const isSecond =
      lastTap &&
      timeStamp - lastTap.time < DOUBLE_TAP_MILLISECONDS &&
      pixelsBetween(point, lastTap.point) < DOUBLE_TAP_PIXELS;
    lastTap = { point, time: timeStamp };
    if (isSecond && !isSlice(pane)) void goTo(pane, point);
    else probeAt(point);
  }

  attachPresses(canvas, (start, event) => {
    const pane = state.paneAt(start);
    if (!pane) return undefined;
    if (isMeasuring(workbench.tool)) return measuringPress(pane, start);
    if (!isNavigating()) return undefined;
    // A lone slice has no crosshair, and a drag pans it.
    return isSlice(pane) && state.slices.length > 1
      ? crosshairPress(pane, start, event)
      : { click: (point, up) => tap(pane, point, up) };
  });
  canvas.addEventListener('dblclick', (event) => {
    const point = pointOf(event, canvas);
    const pane = state.paneAt(point);
    // Not every browser makes this event of a double tap, so `tap` looks after those.
    const wasTapped = lastTap && event.timeStamp - lastTap.time < DOUBLE_TAP_MILLISECONDS;
    if (pane && !isSlice(pane) && isNavigating() && !wasTapped) void goTo(pane, point);
  });
  canvas.addEventListener('pointermove', (event) => {
    if (state.transient.draft.length > 0 && event.buttons === 0) state.set({ aim: pointOf(event, canvas) });
  });

  let wheeled = 0;
  function onWheel(event: WheelEvent): void {
    const pane = state.paneAt(pointOf(event, canvas));
    if (!pane || !isSlice(pane) || event.ctrlKey || event.metaKey || event.defaultPrevented) return;
    event.preventDefault();
    wheeled += event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_PIXELS_PER_SLICE);
    if (Math.abs(wheeled) < WHEEL_PIXELS_PER_SLICE) return;
    scroll(pane, -Math.sign(wheeled));
    wheeled = 0;
  }
  canvas.addEventListener('wheel', onWheel, { capture: true, passive: false });

  attachCanvasKeys(state, { placePoint, goTo, scroll, probeAt });
}
