import type { Scene } from '../../../scene/schema.ts';
import { type CurvePoint, MOST_ISO_VALUES, MOST_POINTS } from '../../../transfer/editing.ts';
import type { Interval, OpacityPoint } from '../../../transfer/transfer-function.ts';
import type { Target } from './target.ts';
import { withSettings } from './write.ts';

/** What lies along the graph: the scan's values, or the lengths of its gradient. */
export type Quantity = 'value' | 'gradient';

/** A list of points that is edited by the same gestures, whatever it means. */
export interface Track {
  /** A point is a value with an opacity, with a colour, or alone. */
  readonly kind: 'curve' | 'color' | 'mark';
  readonly points: readonly CurvePoint[];
  /** How many points it may have. */
  readonly count: Interval;
  nameOf(index: number): string;
  write(points: readonly CurvePoint[]): Scene;
}

/** `range` is that of the quantity's histogram. A track that has no effect in the mode is left out. */
export function tracksOf(target: Target, quantity: Quantity, range: Interval): Track[] {
  const { mode, transferFunction, threshold, isoValues, averageRange, gradientRange } = target.drawn;

  function curve(kind: Track['kind'], part: string, name: string, points: readonly CurvePoint[]): Track {
    return {
      kind,
      points,
      count: [1, MOST_POINTS],
      nameOf: (index) => `${name} ${index + 1}`,
      write: (edited) => withSettings(target, { transferFunction: { ...transferFunction, [part]: edited } }),
    };
  }
  function marks(key: string, values: readonly number[], count: Interval, nameOf: Track['nameOf']): Track {
    return {
      kind: 'mark',
      points: values.map((value) => [value]),
      count,
      nameOf,
      write: (edited) => withSettings(target, { [key]: key === 'threshold' ? edited[0][0] : edited.flat() }),
    };
  }
  const ends = (name: string) => (index: number) => `${name} ${index === 0 ? 'from' : 'to'}`;

  if (quantity === 'gradient') {
    if (mode === 'contour') return [marks('gradientRange', gradientRange, [2, 2], ends('Edge'))];
    const unchanged = range.map((length): OpacityPoint => [length, 1]);
    return usesGradient(target)
      ? [curve('curve', 'gradientOpacity', 'Gradient point', transferFunction.gradientOpacity ?? unchanged)]
      : [];
  }
  const { min, max } = target.field.profile;
  const averaged = averageRange.map((end, index) => (Number.isFinite(end) ? end : [min, max][index]));
  return [
    mode === 'first-hit' && marks('threshold', [threshold], [1, 1], () => 'Threshold'),
    mode === 'isosurface' &&
      marks(
        'isoValues',
        isoValues.toSorted((a, b) => a - b),
        [1, MOST_ISO_VALUES],
        (index) => `Surface ${index + 1}`,
      ),
    mode === 'average' && marks('averageRange', averaged, [2, 2], ends('Average')),
    mode !== 'first-hit' &&
      mode !== 'contour' &&
      curve('curve', 'opacity', 'Opacity point', transferFunction.opacity),
    target.channel.component !== 'color' && curve('color', 'color', 'Colour stop', transferFunction.color),
  ].filter((track) => track !== false);
}

export function usesGradient({ drawn }: Target): boolean {
  return ['composite', 'additive', 'isosurface', 'mida', 'hidden'].includes(drawn.mode);
}
