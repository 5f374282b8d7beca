import { InputError } from '../../volume/input-error.ts';
import { groupBy } from '../group-by.ts';
import { folderOf, nameOf, namePattern } from '../paths.ts';
import { shapeOf } from './page.ts';
import type { Stack } from './stack.ts';

/** A file of one page. */
export interface Slice {
  readonly path: string;
  readonly stack: Stack;
}

const shapeOfSlice = ({ stack }: Slice): string => shapeOf(stack.pages[0].tags);

/** Files whose names differ only in their numbers belong together. The rest go by folder and shape. */
export function groupSlices(slices: readonly Slice[]): Slice[][] {
  const numbered = groupBy(slices, ({ path }) => namePattern(path));
  const others = numbered.filter((group) => group.length === 1).flat();
  return [
    ...numbered.filter((group) => group.length > 1),
    ...groupBy(others, (slice) => folderOf(slice.path) + shapeOfSlice(slice)),
  ];
}

/** The slices must be in natural order. */
export function stackOfSlices(slices: readonly Slice[]): Stack {
  const [first] = slices;
  const odd = slices.find((slice) => shapeOfSlice(slice) !== shapeOfSlice(first));
  if (odd)
    throw new InputError(
      `"${nameOf(odd.path)}" has ${shapeOfSlice(odd)}, but "${nameOf(first.path)}" has ${shapeOfSlice(first)}.`,
    );
  return {
    ...first.stack,
    pages: slices.map(({ stack }) => stack.pages[0]),
    axes: [{ role: 'k', size: slices.length }],
    spacing: first.stack.spacing.slice(0, 2),
    warnings: [...first.stack.warnings, ...numberingWarnings(slices.map(({ path }) => nameOf(path)))],
  };
}

function numberingWarnings(names: readonly string[]): string[] {
  const numbers = names.map((name) => name.match(/\d+/g)?.map(Number) ?? []);
  const varying = numbers[0]
    .map((_, place) => numbers.map((row) => row[place]))
    .filter((column) => new Set(column).size > 1);
  if (varying.length > 1) {
    return [
      'Several numbers vary in the file names. All files are stacked as slices, though some may be channels or times.',
    ];
  }
  const steps = varying.flatMap((column) => column.slice(1).map((number, index) => number - column[index]));
  const usual = steps.reduce((least, step) => Math.min(least, step), Infinity);
  const gap = steps.findIndex((step) => step > usual);
  return gap < 0
    ? []
    : [`Slices seem to be missing after "${names[gap]}". The rest are stacked without a gap.`];
}
