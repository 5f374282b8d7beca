import { roundTo } from '../../../transfer/editing.ts';
import type { Interval } from '../../../transfer/transfer-function.ts';
import { clamp } from '../../../volume/geometry.ts';
import { element } from '../../dom.ts';
import { levelOf, widthOf, windowOf, withWindow } from '../model/adjustments.ts';
import { precisionOf, shareOf } from '../model/axis.ts';
import { followPointer, sharesIn } from '../../drag.ts';
import { percent } from './drawing.ts';
import { arrowOf, placeSlider } from './handles.ts';
import type { EditorState } from './state.ts';

type Change = (window: Interval, by: number, least: number) => Interval;

const shift: Change = ([low, high], by) => [low + by, high + by];
const moveStart: Change = ([low, high], by, least) => [Math.min(low + by, high - least), high];
const moveEnd: Change = ([low, high], by, least) => [low, Math.max(high + by, low + least)];

/** A bar over the plot that spans the function: its middle shifts the whole of it, and its ends stretch it. */
export function createWindowBar(state: EditorState): HTMLElement {
  const lane = element('div', { className: 'transfer-window' });

  /** The function that moves the window by a distance from where it is now. */
  function grip(change: Change): ((by: (axis: Interval) => number) => void) | undefined {
    const { graph } = state;
    const window = graph && windowOf(graph.target);
    if (!window) return undefined;
    const step = precisionOf(graph.axis);
    return (by) =>
      state.edit((target) => withWindow(target, change(window, roundTo(by(graph.axis), step), step)));
  }

  function slider(className: string, change: Change): HTMLElement {
    const handle = element('div', { className, role: 'slider', tabIndex: 0 });
    handle.onpointerdown = (down) => {
      down.stopPropagation();
      const move = down.button === 0 && grip(change);
      if (!move) return;
      const from = sharesIn(lane, down).x;
      followPointer(state.workbench.viewer, handle, down, (event) =>
        move((axis) => (sharesIn(lane, event).x - from) * widthOf(axis)),
      );
    };
    handle.onkeydown = (event) => {
      const arrow = arrowOf(event);
      if (!arrow) return;
      event.preventDefault();
      grip(change)?.((axis) => (arrow[0] + arrow[1]) * precisionOf(axis));
    };
    return handle;
  }

  const [bar, start, end] = [slider('bar', shift), slider('end start', moveStart), slider('end', moveEnd)];
  lane.append(start, bar, end);
  state.on('draw', (graph) => {
    const window = graph.quantity === 'value' ? windowOf(graph.target) : undefined;
    bar.hidden = !window;
    start.hidden = end.hidden = !window || widthOf(window) === 0;
    if (!window) return;
    placeSlider(start, 'Stretch the low end', window[0], graph);
    placeSlider(end, 'Stretch the high end', window[1], graph);
    placeSlider(bar, 'Shift the whole function', levelOf(window), graph);
    const [left, right] = window.map((value) => clamp(shareOf(graph.axis, value), 0, 1));
    bar.style.left = percent((left + right) / 2);
    bar.style.width = percent(right - left);
  });
  return lane;
}
