import { clamp } from '../volume/geometry.ts';
import { type Interval, type OpacityPoint, type TransferFunction, interpolate } from './transfer-function.ts';

/** What a scene can hold. */
export const MOST_POINTS = 4096;
export const MOST_ISO_VALUES = 16;

/** A value, then an opacity or a colour. */
export type CurvePoint = readonly [number, ...number[]];

/** Points after an edit, and where the edited one now is. */
export interface Edited<P> {
  readonly points: readonly P[];
  readonly index: number;
}

/** Rounds to the power of ten at or below `precision`, so that scenes hold short numbers. */
export function roundTo(value: number, precision: number): number {
  const digits = -Math.floor(Math.log10(precision));
  if (!(digits <= 100)) return value;
  // Adding zero turns -0 into 0.
  return (digits > 0 ? Number(value.toFixed(digits)) : Math.round(value / 10 ** -digits) * 10 ** -digits) + 0;
}

/** The point of the curve at `value`. Inserting it changes nothing. */
export function pointAt<P extends CurvePoint>(points: readonly P[], value: number): P {
  const parts = points[0].map((_, part) => (part === 0 ? value : interpolate(points, part, value)));
  return parts as unknown as P;
}

export function insertPoint<P extends CurvePoint>(points: readonly P[], point: P): Edited<P> {
  const index = points.findLastIndex(([value]) => value <= point[0]) + 1;
  return { points: points.toSpliced(index, 0, point), index };
}

/** The point stops at its neighbours, where it makes a step. */
export function slidePoint<P extends CurvePoint>(points: readonly P[], index: number, to: P): Edited<P> {
  const low = index > 0 ? points[index - 1][0] : -Infinity;
  const high = points.at(index + 1)?.[0] ?? Infinity;
  return { points: points.with(index, to.with(0, clamp(to[0], low, high)) as unknown as P), index };
}

/** The point passes its neighbours if its value asks for that. */
export function placePoint<P extends CurvePoint>(points: readonly P[], index: number, to: P): Edited<P> {
  const slid = slidePoint(points, index, to);
  return slid.points[index][0] === to[0] ? slid : insertPoint(points.toSpliced(index, 1), to);
}

/** A curve keeps its last point. */
export function removePoint<P extends CurvePoint>(points: readonly P[], index: number): Edited<P> {
  if (points.length === 1) return { points, index };
  return { points: points.toSpliced(index, 1), index: Math.max(index - 1, 0) };
}

/** Where a curve changes. Both ends are equal for a lone step; a flat curve has none. */
function changingPart(points: readonly CurvePoint[]): Interval | undefined {
  const changesAfter = (point: CurvePoint, index: number): boolean =>
    index + 1 < points.length && point.some((part, place) => place > 0 && part !== points[index + 1][place]);
  const first = points.findIndex(changesAfter);
  return first < 0 ? undefined : [points[first][0], points[points.findLastIndex(changesAfter) + 1][0]];
}

/** What window and level measure: the values over which opacity changes, or else colour. */
export function spanOf({ opacity, color }: TransferFunction): Interval | undefined {
  const parts = [changingPart(opacity), changingPart(color)];
  return parts.find((part) => part && part[0] < part[1]) ?? parts[0] ?? parts[1];
}

/** The linear map that takes one interval to the other. If the first has no width, it only shifts. */
export function mapping([fromLow, fromHigh]: Interval, [low, high]: Interval): (value: number) => number {
  if (fromLow === fromHigh) return (value) => Number((value - fromLow + (low + high) / 2).toPrecision(12));
  const stretch = (high - low) / (fromHigh - fromLow);
  return (value) => roundTo(low + (value - fromLow) * stretch, (high - low) * 1e-6);
}

export function mapValues<P extends CurvePoint>(points: readonly P[], map: (value: number) => number): P[] {
  return points.map((point) => point.with(0, map(point[0])) as unknown as P);
}

/** A triangle that stands on the curve, which stays as it is outside it. */
export function withPeak(points: readonly OpacityPoint[], value: number, halfWidth: number): OpacityPoint[] {
  const [low, high] = [value - halfWidth, value + halfWidth];
  const [left, right] = [pointAt(points, low), pointAt(points, high)];
  const height = Math.min(1, roundTo(Math.max(left[1], right[1]) + 0.4, 0.01));
  return [
    ...points.filter(([other]) => other <= low),
    ...(points.some(([other]) => other === low) ? [] : [left]),
    [value, height],
    ...(points.some(([other]) => other === high) ? [] : [right]),
    ...points.filter(([other]) => other >= high),
  ];
}
