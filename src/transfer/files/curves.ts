import { type Vec3, clamp, mapVec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import { type CurvePoint, MOST_POINTS } from '../editing.ts';
import { between } from '../look.ts';
import type { ColorPoint, OpacityPoint } from '../transfer-function.ts';
import { type Blend, blendStraight } from './color-spaces.ts';

/** A point of one of VTK's curves. Its midpoint and sharpness shape the way to the next point. */
interface Knot<Level> {
  readonly value: number;
  readonly level: Level;
  readonly midpoint?: number;
  readonly sharpness?: number;
}

/** Half a step of an 8-bit colour. For opacity it is a share of the segment's height. */
const TOLERANCE = 0.002;
const SAMPLES_PER_HALF = 64;

/** The segments of a long table are short and nearly straight, so they share this many samples. */
const SAMPLES_PER_CURVE = 1024;

/** Rounding leaves some files' levels a little outside 0..1. */
const OVERSHOOT = 0.01;

/** `field` names the curve in messages. A curve without knots is left out. */
export function opacityCurve(knots: readonly Knot<number>[], field: string): OpacityPoint[] | undefined {
  const checked = knots.map((knot) => ({ ...knot, level: fraction(knot.level, field) }));
  return straighten(
    checked,
    field,
    (value, from, to, share) => [value, clamp(between(from, to, share), 0, 1)],
    (from, to) => TOLERANCE * Math.abs(to - from),
  );
}

export function colorCurve(
  knots: readonly Knot<Vec3>[],
  field: string,
  blend: Blend = blendStraight,
): ColorPoint[] | undefined {
  const checked = knots.map((knot) => ({
    ...knot,
    level: mapVec3((primary) => fraction(knot.level[primary], field)),
  }));
  return straighten(
    checked,
    field,
    (value, from, to, share) => {
      // A trip through another colour space would leave rounding in the knots' own colours.
      const color = share === 0 ? from : blend(from, to, share);
      return [value, ...mapVec3((primary) => clamp(color[primary], 0, 1))];
    },
    () => TOLERANCE,
  );
}

function fraction(level: number, field: string): number {
  if (Math.abs(level - 0.5) <= 0.5 + OVERSHOOT) return clamp(level, 0, 1);
  throw new InputError(`The ${field} holds ${level}, where a number from 0 to 1 belongs.`);
}

/** Every knot, and as few points between them as follow the curve within the tolerance. */
function straighten<Level, P extends CurvePoint>(
  knots: readonly Knot<Level>[],
  field: string,
  pointOf: (value: number, from: Level, to: Level, share: number) => P,
  toleranceOf: (from: Level, to: Level) => number,
): P[] | undefined {
  const tooLong = (): InputError => new InputError(`The ${field} needs more than ${MOST_POINTS} points.`);
  if (knots.length > MOST_POINTS) throw tooLong();
  const sorted = knots.toSorted((a, b) => a.value - b.value);
  if (!sorted.every(({ value }) => Number.isFinite(Math.fround(value)))) {
    throw new InputError(`The ${field} holds a value that is too large, or is not a number.`);
  }
  const points = sorted.flatMap((from, index): P[] => {
    const to = sorted.at(index + 1);
    const start = pointOf(from.value, from.level, from.level, 0);
    if (!to || to.value === from.value) return [start];
    const samples = shapeOf(from, knots.length, field).map(([along, share]) =>
      pointOf(Math.min(between(from.value, to.value, along), to.value), from.level, to.level, share),
    );
    const end = pointOf(to.value, to.level, to.level, 0);
    return simplify([start, ...samples, end], Math.max(toleranceOf(from.level, to.level), 1e-12)).slice(
      0,
      -1,
    );
  });
  if (points.length > MOST_POINTS) throw tooLong();
  return points.length > 0 ? points : undefined;
}

/** Places along a segment, without its ends, each with the share of the change that is made by then. */
function shapeOf(
  { midpoint = 0.5, sharpness = 0 }: Knot<unknown>,
  knots: number,
  field: string,
): [number, number][] {
  const middle = fraction(midpoint, field);
  if (fraction(sharpness, field) > 0.99) {
    return [
      [middle, 0],
      [middle, 1],
    ];
  }
  const isSharp = sharpness >= 0.01;
  const half = isSharp
    ? SAMPLES_PER_HALF
    : Math.min(Math.ceil(SAMPLES_PER_CURVE / knots / 2), SAMPLES_PER_HALF);
  return Array.from({ length: 2 * half - 1 }, (_, index) => {
    const even = (index + 1) / (2 * half);
    const along = even < 0.5 ? 2 * even * middle : between(middle, 1, 2 * even - 1);
    return [along, isSharp ? sharpened(even, sharpness) : even];
  });
}

/** VTK's curve: a power law about the middle, then a Hermite spline whose ends flatten with sharpness. */
function sharpened(even: number, sharpness: number): number {
  const power = 1 + 10 * sharpness;
  const t = even < 0.5 ? (2 * even) ** power / 2 : 1 - (2 - 2 * even) ** power / 2;
  return between(t, t * t * (3 - 2 * t), sharpness);
}

/** Drops the points that lie within `tolerance` of the line without them (Douglas and Peucker 1973). */
export function simplify<P extends CurvePoint>(points: readonly P[], tolerance = TOLERANCE): P[] {
  const kept = new Set([0, points.length - 1]);
  const open = [[0, points.length - 1]];
  for (const [first, last] of open) {
    const [from, to] = [points[first], points[last]];
    let worst = { index: -1, error: tolerance };
    for (let index = first + 1; index < last; index++) {
      const share = (points[index][0] - from[0]) / (to[0] - from[0] || 1);
      for (let part = 1; part < from.length; part++) {
        const error = Math.abs(points[index][part] - between(from[part], to[part], share));
        if (error > worst.error) worst = { index, error };
      }
    }
    if (worst.index < 0) continue;
    kept.add(worst.index);
    open.push([first, worst.index], [worst.index, last]);
  }
  return points.filter((_, index) => kept.has(index));
}

/** A flat list as rows of `size` numbers. */
export function rowsOf(numbers: readonly number[], size: number, field: string): number[][] {
  if (numbers.length % size !== 0) {
    throw new InputError(`The ${field} has ${numbers.length} numbers, but each point takes ${size}.`);
  }
  return Array.from({ length: numbers.length / size }, (_, row) =>
    numbers.slice(row * size, (row + 1) * size),
  );
}

/** From value, red, green, blue, value, red and so on. */
export function colorKnots(numbers: readonly number[], field: string): Knot<Vec3>[] {
  return rowsOf(numbers, 4, field).map(([value, red, green, blue]) => ({ value, level: [red, green, blue] }));
}
