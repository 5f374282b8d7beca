import { hexOf } from '../../../transfer/color-maps.ts';
import { type CurvePoint, insertPoint, pointAt, roundTo, slidePoint } from '../../../transfer/editing.ts';
import type { Interval } from '../../../transfer/transfer-function.ts';
import { ARROWS } from '../../../viewer/gestures.ts';
import { clamp } from '../../../volume/geometry.ts';
import { element } from '../../dom.ts';
import { formatValue, heightOf, opacityAtHeight, precisionOf, shareOf, valueAt } from '../model/axis.ts';
import type { Track } from '../model/tracks.ts';
import { followPointer, hasMoved, sharesIn } from '../../drag.ts';
import { type Lanes, percent } from './drawing.ts';
import type { EditorState, Graph, PointId } from './state.ts';

const KINDS = ['mark', 'curve', 'color'] as const;
const OPACITY_STEP = 0.01;

/** In steps to the right and up: ten with Shift. Undefined for any other key. */
export function arrowOf({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): number[] | undefined {
  const arrow = ctrlKey || metaKey || altKey ? undefined : ARROWS[key];
  return arrow && [arrow.x, -arrow.y].map((step) => step * (shiftKey ? 10 : 1));
}

/** A value beyond the axis waits at its edge, where it can still be reached. */
export function placeSlider(slider: HTMLElement, name: string, value: number, { axis, unit }: Graph): void {
  const share = shareOf(axis, value);
  slider.style.left = percent(clamp(share, 0, 1));
  slider.classList.toggle('beyond', share < 0 || share > 1);
  slider.ariaLabel = name;
  slider.ariaValueMin = String(Math.min(axis[0], value));
  slider.ariaValueMax = String(Math.max(axis[1], value));
  slider.ariaValueNow = String(value);
  slider.ariaValueText = `${formatValue(value)} ${unit}`.trim();
  slider.title = `${name}: ${slider.ariaValueText}`;
}

/** One handle for each point of each track. */
export class Handles {
  readonly #state: EditorState;
  readonly #lanes: Lanes;
  readonly #groups = { mark: element('div'), curve: element('div'), color: element('div') };

  constructor(state: EditorState, lanes: Lanes) {
    this.#state = state;
    this.#lanes = lanes;
    lanes.curve.append(this.#groups.mark, this.#groups.curve);
    lanes.color.append(this.#groups.color);
    state.on('draw', (graph) => this.#draw(graph));
  }

  /** Adds a point where the pointer is, and gives it the focus. A new colour stop takes the colour that is there. */
  addAt(kind: Track['kind'], event: PointerEvent): PointId | undefined {
    const axis = this.#state.graph?.axis;
    if (!axis) return undefined;
    const { x, y } = sharesIn(this.#lanes.curve, event);
    this.#state.editPoints(kind, ({ points }) => {
      const like: CurvePoint = kind === 'color' ? pointAt(points, valueAt(axis, x)) : [0];
      return insertPoint(points, movedTo(kind, like, axis, x, y));
    });
    return this.#focusChosen();
  }

  /** The point keeps its offset from the pointer, and a mere click leaves its numbers as they are. */
  drag({ kind, index }: PointId, down: PointerEvent): void {
    const { graph } = this.#state;
    const start = graph?.tracks.find((track) => track.kind === kind)?.points.at(index);
    if (!graph || !start) return;
    const grip = sharesIn(this.#lanes.curve, down);
    const from = {
      x: clamp(shareOf(graph.axis, start[0]), 0, 1),
      y: kind === 'curve' ? heightOf(start[1]) : 0,
    };
    let isMoving = false;
    followPointer(this.#state.workbench.viewer, this.#groups[kind].children[index], down, (event) => {
      isMoving ||= hasMoved(down, event);
      if (!isMoving) return;
      const { x, y } = sharesIn(this.#lanes.curve, event);
      const point = movedTo(kind, start, graph.axis, from.x + x - grip.x, from.y + y - grip.y);
      // Shift holds the value, so that only the opacity changes.
      const held: CurvePoint = event.shiftKey && kind === 'curve' ? [start[0], point[1]] : point;
      this.#state.editPoints(kind, ({ points }) => slidePoint(points, index, held));
    });
  }

  #draw(graph: Graph): void {
    for (const kind of KINDS) {
      const group = this.#groups[kind];
      const track = graph.tracks.find((other) => other.kind === kind);
      const count = track?.points.length ?? 0;
      while (group.children.length > count) group.lastChild?.remove();
      while (group.children.length < count)
        group.append(this.#create({ kind, index: group.children.length }));
      track?.points.forEach(([value, ...levels], index) => {
        const handle = group.children[index] as HTMLElement;
        placeSlider(handle, track.nameOf(index), value, graph);
        handle.classList.toggle('chosen', graph.chosen?.track === track && graph.chosen.index === index);
        if (kind === 'color') handle.style.backgroundColor = hexOf(levels);
        if (kind !== 'curve') return;
        handle.style.top = percent(1 - heightOf(levels[0]));
        handle.ariaValueText = `${handle.ariaValueText ?? ''}, opacity ${formatValue(levels[0])}`;
      });
    }
  }

  #create(id: PointId): HTMLElement {
    return element('div', {
      className: `transfer-handle ${id.kind}`,
      role: 'slider',
      tabIndex: 0,
      onfocus: () => this.#state.choose(id),
      onkeydown: (event) => this.#onKey(id, event),
      onpointerdown: (event) => {
        event.stopPropagation();
        event.preventDefault();
        (event.currentTarget as HTMLElement).focus({ preventScroll: true });
        if (event.button === 2) this.#state.remove(id);
        else if (event.button === 0) this.drag(id, event);
      },
    });
  }

  #onKey(id: PointId, event: KeyboardEvent): void {
    const arrow = arrowOf(event);
    if (arrow) this.#nudge(id, arrow);
    else if (event.key === 'Delete' || event.key === 'Backspace') this.#state.remove(id);
    else if (event.key === 'Enter' || event.key === 'Insert') this.#state.addAfter(id);
    else return;
    event.preventDefault();
    event.stopPropagation();
    this.#focusChosen();
  }

  #nudge({ kind, index }: PointId, [right, up]: readonly number[]): void {
    const axis = this.#state.graph?.axis;
    if (!axis) return;
    const step = precisionOf(axis);
    this.#state.editPoints(kind, ({ points }) => {
      const [value, ...levels] = points[index];
      const steps = kind === 'curve' ? right : right + up;
      const moved = steps ? roundTo(value + steps * step, step) : value;
      const opacity = (): number => clamp(roundTo(levels[0] + up * OPACITY_STEP, 1e-6), 0, 1);
      return slidePoint(points, index, kind === 'curve' ? [moved, opacity()] : [moved, ...levels]);
    });
  }

  #focusChosen(): PointId | undefined {
    const chosen = this.#state.graph?.chosen;
    if (!chosen) return undefined;
    (this.#groups[chosen.track.kind].children[chosen.index] as HTMLElement).focus({ preventScroll: true });
    return { kind: chosen.track.kind, index: chosen.index };
  }
}

/** `x` and `y` are shares of the plot. */
function movedTo(
  kind: Track['kind'],
  [, ...levels]: CurvePoint,
  axis: Interval,
  x: number,
  y: number,
): CurvePoint {
  const value = valueAt(axis, clamp(x, 0, 1));
  return kind === 'curve' ? [value, opacityAtHeight(y)] : [value, ...levels];
}
