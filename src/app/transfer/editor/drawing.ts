import { hexOf } from '../../../transfer/color-maps.ts';
import { type CurvePoint, pointAt } from '../../../transfer/editing.ts';
import { between } from '../../../transfer/look.ts';
import { type Interval, interpolate } from '../../../transfer/transfer-function.ts';
import { clamp } from '../../../volume/geometry.ts';
import { element } from '../../dom.ts';
import { formatValue, heightOf, outlineOf, shareOf, ticksOf, valueStepOf } from '../model/axis.ts';
import type { EditorState, Graph } from './state.ts';

/** A straight segment of opacity is a curve on the graph. */
const CURVE_SAMPLES = 200;
const GRID_OPACITIES = [0.1, 0.5, 1];

const PLOT_HELP = 'Click to add a point; right-click one to delete it. Drag to pan, scroll to zoom.';

/** The graph's lanes, from the top. Handles are added to them. */
export interface Lanes {
  readonly curve: HTMLElement;
  readonly color: HTMLElement;
  readonly ticks: HTMLElement;
}

function svg(tag: string, attributes: Record<string, string | number>, ...children: Node[]): SVGElement {
  const created = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, String(value));
  created.append(...children);
  return created;
}

export const percent = (share: number): string => `${100 * share}%`;

export function createLanes(state: EditorState): Lanes {
  const histogram = svg('path', { class: 'transfer-histogram' });
  const line = svg('path', { class: 'transfer-line' });
  const fill = element('div', { className: 'transfer-fill' });
  const unowned = element('div', { className: 'transfer-unowned' });
  const strip = element('div', { className: 'transfer-strip' });
  const picture = (path: SVGElement): SVGElement =>
    svg('svg', { viewBox: '0 0 1 1', preserveAspectRatio: 'none', 'aria-hidden': 'true' }, path);
  const grid = element(
    'div',
    { className: 'transfer-grid', ariaHidden: 'true' },
    ...GRID_OPACITIES.map(gridLine),
  );
  const lanes = {
    curve: element(
      'div',
      { className: 'transfer-plot', title: PLOT_HELP },
      picture(histogram),
      grid,
      fill,
      picture(line),
      unowned,
    ),
    color: element('div', { className: 'transfer-colors', title: 'Click to add a colour stop' }, strip),
    ticks: element('div', { className: 'transfer-ticks', ariaHidden: 'true' }),
  };

  state.on('draw', (graph) => {
    const { axis, tracks } = graph;
    const curve = tracks.find(({ kind }) => kind === 'curve');
    const outline = curve ? sampled(curve.points, axis) : [];
    line.setAttribute('d', outline.map(([x, y], index) => `${index ? 'L' : 'M'}${x} ${1 - y}`).join(''));
    fill.style.clipPath = `polygon(${[[0, 0], ...outline, [1, 0]].map(([x, y]) => `${percent(x)} ${percent(1 - y)}`).join()})`;
    const colors = tracks.find(({ kind }) => kind === 'color');
    fill.style.backgroundImage = strip.style.backgroundImage = colors ? colorRamp(colors.points, axis) : '';
    grid.hidden = !curve;
    // An object takes only the values in its range, whatever its function says of the others.
    const range = graph.quantity === 'value' ? graph.target.drawn.range : undefined;
    const [from, to] = (range ?? axis).map((value) => percent(clamp(shareOf(axis, value), 0, 1)));
    unowned.style.maskImage = `linear-gradient(to right, #000 ${from}, transparent 0 ${to}, #000 0)`;
    unowned.hidden = !range;
    lanes.color.hidden = !colors;
  });

  // These stay as they are while the function is dragged.
  let drawn: readonly unknown[] = [];
  state.on('draw', (graph) => {
    const inputs = [graph.histogram, ...graph.axis];
    if (inputs.every((input, index) => input === drawn[index])) return;
    drawn = inputs;
    histogram.setAttribute('d', histogramPath(graph));
    lanes.ticks.replaceChildren(
      ...ticksOf(graph.axis).map((value) => {
        const tick = element('span', {}, formatValue(value));
        tick.style.left = percent(shareOf(graph.axis, value));
        return tick;
      }),
    );
  });
  return lanes;
}

function gridLine(opacity: number): HTMLElement {
  const line = element('span', {}, String(opacity));
  line.style.top = percent(1 - heightOf(opacity));
  return line;
}

function histogramPath({ histogram, axis, quantity, target }: Graph): string {
  const step = quantity === 'value' ? valueStepOf(target.channel.scan.volume) : 0;
  const corners = [[histogram.min, 0], ...outlineOf(histogram, step), [histogram.max, 0]];
  return `M${corners.map(([value, height]) => `${shareOf(axis, value).toFixed(4)} ${(1 - height).toFixed(3)}`).join('L')}Z`;
}

/** The curve's own points are among the samples, so that steps and narrow peaks are drawn whole. */
function sampled(points: readonly CurvePoint[], axis: Interval): [number, number][] {
  const even = Array.from({ length: CURVE_SAMPLES + 1 }, (_, index): CurvePoint => {
    const value = between(...axis, index / CURVE_SAMPLES);
    return [value, interpolate(points, 1, value)];
  });
  return [...points.filter(([value]) => value > axis[0] && value < axis[1]), ...even]
    .sort((a, b) => a[0] - b[0])
    .map(([value, opacity]) => [shareOf(axis, value), heightOf(opacity)]);
}

/** A CSS image of the colours over an interval. */
export function colorRamp(colors: readonly CurvePoint[], axis: Interval): string {
  const [first, last] = axis.map((value) => pointAt(colors, value));
  const inside = colors.filter(([value]) => value > axis[0] && value < axis[1]);
  const stops = [first, ...inside, last].map(
    ([value, ...color]) => `${hexOf(color)} ${percent(shareOf(axis, value))}`,
  );
  return `linear-gradient(to right, ${stops.join()})`;
}
