import type { Point } from '../../scene/layout.ts';
import { ARROWS } from '../../viewer/gestures.ts';
import { crosshairOf, nudgeCrosshair } from './geometry/crosshair.ts';
import { type Pane, isSlice, middleOf, onScreen } from './geometry/pane.ts';
import { isMeasuring } from './measuring.ts';
import type { ToolState } from './tool-state.ts';

/** What pointers do too. */
interface Actions {
  readonly placePoint: (pane: Pane, point: Point) => void;
  readonly goTo: (pane: Pane, point: Point) => Promise<void>;
  readonly scroll: (pane: Pane, count: number) => void;
  readonly probeAt: (point: Point) => void;
}

const SCROLL_KEYS: Partial<Record<string, number>> = {
  ArrowUp: 1,
  ArrowRight: 1,
  ArrowDown: -1,
  ArrowLeft: -1,
  PageUp: 10,
  PageDown: -10,
  Home: -Infinity,
  End: Infinity,
};

/** Keys that act on the selected view. */
export function attachCanvasKeys(state: ToolState, { placePoint, goTo, scroll, probeAt }: Actions): void {
  const { workbench } = state;

  /** Where the keyboard points in a view: at the crosshair in a slice, and else at the middle. */
  function keyboardAim(pane: Pane): Point {
    const crosshair = isSlice(pane) && crosshairOf(state.panes);
    return (crosshair && onScreen(pane, crosshair)) || middleOf(pane.area);
  }

  /** Whether the key is one of ours. Each of them also reads the probe. */
  function pressKey(pane: Pane, { key, altKey }: KeyboardEvent): boolean {
    const [arrow, count] = [ARROWS[key], SCROLL_KEYS[key]];
    if (key === 'Enter' && isMeasuring(workbench.tool)) placePoint(pane, keyboardAim(pane));
    else if (key === 'Enter' && !isSlice(pane) && state.slices.length > 0) void goTo(pane, keyboardAim(pane));
    else if (isSlice(pane) && arrow && altKey)
      state.edit((scene, panes) => nudgeCrosshair(scene, panes, pane, arrow));
    else if (isSlice(pane) && count) scroll(pane, count);
    else return key === 'Enter';
    return true;
  }
  function onKey(event: KeyboardEvent): void {
    const pane = state.selectedPane;
    const isPlain = !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey);
    if (!pane || !isPlain || !pressKey(pane, event)) return;
    event.preventDefault();
    probeAt(keyboardAim(pane));
  }
  workbench.viewer.canvas.addEventListener('keydown', onKey, { capture: true });
}
