import { type Vec3, mapVec3 } from '../volume/geometry.ts';

export type ColorPoint = readonly [value: number, red: number, green: number, blue: number];
export type OpacityPoint = readonly [value: number, opacity: number];

/** Inclusive, lowest first. */
export type Interval = readonly [number, number];

/** Piecewise linear and clamped past the ends. Points ascend; two at one value make a step. */
export interface TransferFunction {
  readonly color: readonly ColorPoint[];
  /** Opacity of a layer `unitDistance` mm thick. */
  readonly opacity: readonly OpacityPoint[];
  /** A factor on opacity, by the gradient's length in value per mm. */
  readonly gradientOpacity?: readonly OpacityPoint[];
  readonly unitDistance: number;
}

type Point = readonly [number, ...number[]];

export function ascending<P extends Point>(points: readonly P[]): P[] {
  return points.toSorted((a, b) => a[0] - b[0]);
}

/** Entry `index` of the points at `value`. At a step it is the upper side's. */
export function interpolate(points: readonly Point[], index: number, value: number): number {
  let below = -1;
  let above = points.length;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (points[middle][0] <= value) below = middle;
    else above = middle;
  }
  if (below < 0) return points[0][index];
  if (above === points.length) return points[below][index];
  const [from, to] = [points[below], points[above]];
  return from[index] + ((to[index] - from[index]) * (value - from[0])) / (to[0] - from[0]);
}

export function colorAt({ color }: TransferFunction, value: number): Vec3 {
  return mapVec3((primary) => interpolate(color, primary + 1, value));
}

export function opacityAt({ opacity }: TransferFunction, value: number): number {
  return interpolate(opacity, 1, value);
}

export function flatColor(color: Vec3): ColorPoint[] {
  return [[0, ...color]];
}

/** The largest value up to which the opacity is zero: -Infinity if there is none, Infinity if it always is. */
export function transparentUpTo(points: readonly OpacityPoint[]): number {
  const firstVisible = points.findIndex(([, opacity]) => opacity > 0);
  if (firstVisible < 0) return Infinity;
  return firstVisible === 0 ? -Infinity : points[firstVisible - 1][0];
}
