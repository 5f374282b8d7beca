import { interpolate } from '../../../transfer/transfer-function.ts';
import { pixelsPerDelta } from '../../../viewer/gestures.ts';
import { element } from '../../dom.ts';
import { heightOf, panned, valueAt, zoomed } from '../model/axis.ts';
import { followPointer, hasMoved, sharesIn } from '../../drag.ts';
import { createLanes } from './drawing.ts';
import { Handles } from './handles.ts';
import type { EditorState } from './state.ts';
import { createWindowBar } from './window-bar.ts';

const ZOOM_PER_WHEEL_PIXEL = 0.002;

/** A press this near the curve, in shares of the plot's height, takes hold of it. */
const CURVE_REACH = 0.07;

export function zoomAxis(state: EditorState, factor: number, share: number): void {
  if (state.graph) state.setAxis(zoomed(state.graph.axis, factor, share, state.graph.histogram));
}

/** The histogram with the function over it. A click adds a point, a drag pans, and the wheel or a pinch zooms. */
export function createGraph(state: EditorState): HTMLElement {
  const lanes = createLanes(state);
  const handles = new Handles(state, lanes);
  const graph = element(
    'div',
    { className: 'transfer-graph', role: 'group', ariaLabel: 'Transfer function over the histogram' },
    createWindowBar(state),
    lanes.curve,
    lanes.color,
    lanes.ticks,
  );
  const pointers = new Map<number, number>();
  let isClick = false;

  function isOnCurve(event: PointerEvent): boolean {
    const curve = state.graph?.tracks.find(({ kind }) => kind === 'curve');
    if (!state.graph || !curve) return false;
    const { x, y } = sharesIn(lanes.curve, event);
    return Math.abs(heightOf(interpolate(curve.points, 1, valueAt(state.graph.axis, x))) - y) < CURVE_REACH;
  }

  function moveAxis(event: PointerEvent): void {
    const [from = 0, to] = [pointers.get(event.pointerId), sharesIn(lanes.curve, event).x];
    pointers.set(event.pointerId, to);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (share: number): number => Math.max(Math.abs(share - (other ?? 0)), 0.05);
    if (other !== undefined) zoomAxis(state, apart(to) / apart(from), other);
    else if (state.graph) state.setAxis(panned(state.graph.axis, from - to));
  }

  graph.onpointerdown = (down) => {
    if (down.button !== 0) return;
    down.preventDefault();
    const lane = (['curve', 'color'] as const).find((kind) => lanes[kind].contains(down.target as Node));
    // A finger may be the first of a pinch, so only a mouse or a pen takes hold at once.
    const takesHold =
      down.pointerType !== 'touch' && (lane === 'color' || (lane === 'curve' && isOnCurve(down)));
    const added = takesHold && handles.addAt(lane, down);
    if (added) handles.drag(added, down);
    else clickOrMoveAxis(down, lane);
  };

  function clickOrMoveAxis(down: PointerEvent, lane?: 'curve' | 'color'): void {
    pointers.set(down.pointerId, sharesIn(lanes.curve, down).x);
    isClick = pointers.size === 1;
    followPointer(
      state.workbench.viewer,
      graph,
      down,
      (event) => {
        isClick &&= !hasMoved(down, event);
        if (!isClick) moveAxis(event);
      },
      (wasLifted) => {
        pointers.delete(down.pointerId);
        if (wasLifted && isClick && lane) handles.addAt(lane, down);
      },
    );
  }
  graph.oncontextmenu = (event) => event.preventDefault();
  graph.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = pixelsPerDelta(event);
      if (state.graph && Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
        state.setAxis(panned(state.graph.axis, (event.deltaX * pixels) / lanes.curve.clientWidth));
      } else
        zoomAxis(
          state,
          Math.exp(-event.deltaY * pixels * ZOOM_PER_WHEEL_PIXEL),
          sharesIn(lanes.curve, event).x,
        );
    },
    { passive: false },
  );
  return graph;
}
