import additive from '../../shaders/modes/additive.wgsl';
import average from '../../shaders/modes/average.wgsl';
import composite from '../../shaders/modes/composite.wgsl';
import contour from '../../shaders/modes/contour.wgsl';
import firstHit from '../../shaders/modes/first-hit.wgsl';
import isosurface from '../../shaders/modes/isosurface.wgsl';
import mida from '../../shaders/modes/mida.wgsl';
import minip from '../../shaders/modes/minip.wgsl';
import mip from '../../shaders/modes/mip.wgsl';
import slice from '../../shaders/modes/slice.wgsl';
import type { RunMode } from '../scene/mode-names.ts';
import type { Optics } from '../scene/optics.ts';
import { justPast } from '../scene/ownership.ts';
import type { Density } from '../transfer/table.ts';
import type { Interval } from '../transfer/transfer-function.ts';

export interface Mode {
  /** Defines NAME_add and NAME_finish; see shaders/runs.wgsl. */
  readonly code: string;
  /** The intervals of values that never change a run, ascending. `clear` are those of zero opacity. */
  gaps(optics: Optics, clear: readonly Interval[]): readonly Interval[];
  /** The gradient at or below which nothing shows, and a leap changes nothing else. */
  leastGradient?(optics: Optics): number;
  /** The values at which it draws a surface, ascending. */
  surfaces?(optics: Optics): readonly number[];
  /** What its shader reads as `optics.range`. */
  range?(optics: Optics): Interval;
  readonly density?: Density;
  /** If a run's quiet values grow past the gaps, all below or all above some value: the skip map for that. */
  readonly skipsBy?: 'peaks' | 'troughs';
  /** If it sets a run's pace, which steps may be joined: those on a gentle line, any within its `range`, or any. */
  readonly joins?: 'smooth' | 'in range' | 'any';
  /** Whether it needs each step's sample even of joined steps. */
  readonly takesEveryStep?: boolean;
}

const whereClear: Mode['gaps'] = (_, clear) => clear;
const belowAllVisible: Mode['gaps'] = (_, clear) => clear.filter(([low]) => low === -Infinity);
const aboveAllVisible: Mode['gaps'] = (_, clear) => clear.filter(([, high]) => high === Infinity);
const nowhere: Mode['gaps'] = () => [];

/** A value reaches a level even if rounding has left it a little short. */
const reached = (level: number): number => justPast(level, -1);
const isoLevels = ({ isoValues }: Optics): number[] =>
  [...new Set(isoValues)].sort((a, b) => a - b).map(reached);
const averaged = ({ averageRange: [low, high] }: Optics): Interval => [justPast(low, -1), justPast(high, 1)];

function betweenLevels(levels: readonly number[]): Interval[] {
  return [-Infinity, ...levels].map((low, index) => [low, justPast(levels.at(index) ?? Infinity, -1)]);
}

export const MODES: Readonly<Record<RunMode, Mode>> = {
  composite: { code: composite, joins: 'smooth', gaps: whereClear },
  mip: { code: mip, gaps: belowAllVisible, skipsBy: 'peaks' },
  minip: { code: minip, gaps: aboveAllVisible, skipsBy: 'troughs' },
  average: {
    code: average,
    joins: 'in range',
    takesEveryStep: true,
    range: averaged,
    gaps: (optics) => {
      const [low, high] = averaged(optics);
      const outside: Interval[] = [
        [-Infinity, justPast(low, -1)],
        [justPast(high, 1), Infinity],
      ];
      return outside.filter(([from, to]) => from < to);
    },
  },
  additive: {
    code: additive,
    joins: 'smooth',
    gaps: whereClear,
    density: 'opacity',
  },
  'first-hit': {
    code: firstHit,
    surfaces: ({ threshold }) => [reached(threshold)],
    gaps: ({ threshold }) => betweenLevels([reached(threshold)]).slice(0, 1),
  },
  isosurface: { code: isosurface, surfaces: isoLevels, gaps: (optics) => betweenLevels(isoLevels(optics)) },
  mida: { code: mida, gaps: belowAllVisible, skipsBy: 'peaks' },
  contour: {
    code: contour,
    joins: 'any',
    range: ({ gradientRange: [low, high] }) => [low, Math.max(high, justPast(low, 1))],
    gaps: nowhere,
    leastGradient: ({ gradientRange }) => gradientRange[0],
  },
  slice: {
    code: slice,
    joins: 'any',
    takesEveryStep: true,
    gaps: nowhere,
    range: () => [-Infinity, Infinity],
  },
};

/** A mode's number in the shaders is its place in this list. */
export const RUN_MODES = Object.keys(MODES) as RunMode[];
