import { clamp } from '../volume/geometry.ts';
import {
  type Interval,
  type TransferFunction,
  colorAt,
  opacityAt,
  transparentUpTo,
} from './transfer-function.ts';

/** What the running integrals sum: extinction for modes that absorb, opacity itself for the additive one. */
export type Density = 'extinction' | 'opacity';

/** A transfer function at even nodes. Its first and last cells are constant. */
export interface Table {
  readonly origin: number;
  readonly cell: number;
  readonly nodes: number;
  /** For each node in turn: RGBA; then the integral up to it, in cells, of density * (r, g, b, 1); then that itself. */
  readonly entries: Float32Array;
  /** What the integrals gain per cell below the first node and above the last. */
  readonly densityBelow: readonly number[];
  readonly densityAbove: readonly number[];
  /** The intervals over which the table's opacity is zero, ascending. */
  readonly gaps: readonly Interval[];
  /** A change of value over which the function is nearly straight. */
  readonly smoothWidth: number;
}

/** Per unit distance, of full opacity. LEAST_TRANSPARENCY in classifying.wgsl is its counterpart. */
const MAX_EXTINCTION = 50;
const MOST_CELLS = 1 << 16;
const CELLS_PER_RAMP = 32;
const CELLS_PER_DOMAIN = 512;

/** `values` is the range that the data can take; the table need not reach past it. */
export function buildTable(transfer: TransferFunction, values: Interval, density: Density): Table {
  const knots = [...new Set([...transfer.color, ...transfer.opacity].map(([value]) => value))].sort(
    (a, b) => a - b,
  );
  const first = clamp(knots[0], ...values);
  const last = clamp(knots[knots.length - 1], ...values);
  const ramp = narrowestRamp(transfer, [first, last]);
  const cell = cellSize(last - first, ramp, first);

  // A node at the foot of the first ramp keeps a background that lies exactly there from turning to fog.
  const anchor = clamp(transparentUpTo(transfer.opacity), first, last);
  const origin = anchor - cell * (Math.ceil((anchor - first) / cell) + 2);
  const nodes = Math.ceil((last - origin) / cell) + 3;

  const entries = new Float32Array(nodes * 12);
  const gaps: [number, number][] = [];
  const integral = [0, 0, 0, 0];
  const inside = (value: number): number => clamp(value, first - cell, last + cell);
  let nextKnot = 0;
  for (let node = 0; node < nodes; node++) {
    const from = origin + node * cell;
    const [red, green, blue] = colorAt(transfer, inside(from));
    const alpha = opacityAt(transfer, inside(from));
    const here = densityOf(alpha, density);
    entries.set([red, green, blue, alpha], node * 4);
    entries.set([here * red, here * green, here * blue, here], (2 * nodes + node) * 4);
    entries.set(integral, (nodes + node) * 4);
    if (node === nodes - 1) break;

    // Cutting the cell at its knots lets no band slip between the nodes, however narrow.
    const to = from + cell;
    let isClear = alpha === 0 && opacityAt(transfer, inside(to)) === 0;
    for (let start = from, end = from; end < to; start = end) {
      while (knots[nextKnot] <= start) nextKnot++;
      end = nextKnot < knots.length ? Math.min(knots[nextKnot], to) : to;
      const middle = inside((start + end) / 2);
      const opacity = opacityAt(transfer, middle);
      if (opacity === 0) continue;
      isClear = false;
      const weight = (densityOf(opacity, density) * (end - start)) / cell;
      [...colorAt(transfer, middle), 1].forEach((part, index) => (integral[index] += weight * part));
    }
    if (isClear) extendGaps(gaps, node === 0 ? -Infinity : from, node === nodes - 2 ? Infinity : to, cell);
  }
  const densityAt = (value: number): number[] =>
    [...colorAt(transfer, value), 1].map((part) => part * densityOf(opacityAt(transfer, value), density));
  return {
    densityBelow: densityAt(first - cell),
    densityAbove: densityAt(last + cell),
    origin,
    cell,
    nodes,
    entries,
    gaps,
    smoothWidth: Math.max(cell, Math.min(ramp, Number.MAX_VALUE) / 8),
  };
}

function densityOf(opacity: number, density: Density): number {
  return density === 'opacity' ? opacity : Math.min(-Math.log1p(-opacity), MAX_EXTINCTION);
}

/** The least change of value over which opacity rises to its peak or colour goes from dark to light. */
function narrowestRamp({ color, opacity }: TransferFunction, [first, last]: Interval): number {
  const widths = [color, opacity].flatMap((points) =>
    points.slice(1).map(([to, ...after], index) => {
      const [from, ...before] = points[index];
      const change = Math.max(...after.map((part, place) => Math.abs(part - before[place])));
      if (change === 0 || to < first || from > last) return Infinity;
      return (to - from) / (points === color ? change : change / Math.max(after[0], before[0]));
    }),
  );
  return Math.min(...widths);
}

/** A power of two, so that whole values fall on nodes; at most one, unless the table would be too long. */
function cellSize(domain: number, ramp: number, magnitude: number): number {
  if (domain === 0) return 2 ** Math.floor(Math.log2((Math.abs(magnitude) || 1) / 1024));
  const wanted = Math.min(1, domain / CELLS_PER_DOMAIN, Math.max(ramp / CELLS_PER_RAMP, domain / 8192));
  const affordable = Math.max(domain / MOST_CELLS, Math.abs(magnitude) * 2 ** -22);
  return 2 ** Math.max(Math.floor(Math.log2(wanted)), Math.ceil(Math.log2(affordable)));
}

function extendGaps(gaps: [number, number][], from: number, to: number, cell: number): void {
  const previous = gaps.at(-1);
  if (previous && from - previous[1] < cell / 2) previous[1] = to;
  else gaps.push([from, to]);
}
