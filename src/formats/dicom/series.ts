import { length, subtract } from '../../volume/geometry.ts';
import { groupBy } from '../group-by.ts';
import { compareNaturally } from '../paths.ts';
import { cluster, gapsBetween, largest, quantile } from './collections.ts';
import { countWas } from './description.ts';
import { type Plane, gapOf, moved } from './plane.ts';
import { type Position, compareOrder, inLine, positionsOf, withoutRepeats } from './positions.ts';
import type { Slice } from './slice.ts';

/** Parallel slices of one size that make one volume. */
export interface Stack {
  readonly slices: readonly Slice[];
  readonly notes: readonly string[];
}

/** How far pixel steps may differ, relative to their length: enough for cosines rounded to two decimals. */
const ROUNDING = 0.01;

/** Sorts the slices of any number of series into stacks, in an order that depends only on their content. */
export function findStacks(slices: readonly Slice[]): Stack[] {
  const others = slices.filter(({ image }) => !image.localiser);
  const series = groupBy(others.length > 0 ? others : slices, ({ image }) => image.seriesKey);
  const localisers = others.length > 0 ? slices.length - others.length : 0;
  const notes = localisers > 0 ? [`${countWas(localisers, 'localiser image')} set aside.`] : [];
  return series
    .sort(compareSeries)
    .flatMap(stacksOfSeries)
    .map((stack) => ({ ...stack, notes: [...notes, ...stack.notes] }));
}

function compareSeries([{ image: a }]: Slice[], [{ image: b }]: Slice[]): number {
  return (a.seriesNumber ?? 0) - (b.seriesNumber ?? 0) || (a.seriesKey < b.seriesKey ? -1 : 1);
}

function stacksOfSeries(series: readonly Slice[]): Stack[] {
  const kinds = groupBy(series.toSorted(compareOrder), ({ width, height, plane, loose, image }) => {
    const colour = image.format.samples > 1 || image.lookupTables.length > 1;
    return [width, height, colour, plane.oriented, loose !== undefined].join();
  });
  const groups = kinds
    .map((kind) => (kind[0].loose ? placeLoose(kind) : kind))
    .flatMap((kind) => cluster(kind, (first, slice) => parallel(first.plane, slice.plane)))
    .flatMap((group) => (group[0].image.segmentation ? [group] : splitParallel(group)))
    .sort((a, b) => b.length - a.length);

  const stacks = groups.filter((group, index) => index === 0 || group.length > 1);
  const strays = groups.length - stacks.length;
  const notes: string[] = [];
  if (strays > 0)
    notes.push(`${countWas(strays, 'image')} set aside for not lining up with the other slices.`);
  if (stacks.length > 1) {
    notes.push(
      `The series holds ${stacks.length} stacks that do not fit one grid; each is a volume of its own.`,
    );
  }
  return stacks.map((slices) => ({ slices, notes }));
}

function parallel(a: Plane, b: Plane): boolean {
  return (['across', 'down'] as const).every(
    (axis) => length(subtract(a[axis], b[axis])) <= ROUNDING * length(a[axis]),
  );
}

/** Lines up pictures that have no position: by slice location if they have one, else by number. */
function placeLoose(slices: readonly Slice[]): Slice[] {
  const locations = slices.flatMap(({ loose }) => loose?.location ?? []);
  if (locations.length === slices.length && new Set(locations).size > 1) {
    return slices.map((slice, index) => ({ ...slice, plane: moved(slice.plane, locations[index]) }));
  }
  const notes =
    slices.length > 1 ? ['The slices have no positions, so they are in the order of their numbers.'] : [];
  const gap = gapOf(slices[0].plane, (sentence) => notes.push(sentence));
  return slices
    .toSorted(
      (a, b) =>
        (a.loose?.instance ?? 0) - (b.loose?.instance ?? 0) || compareNaturally(a.image.path, b.image.path),
    )
    .map((slice, index) => ({
      ...slice,
      plane: moved(slice.plane, index * gap),
      notes: [...slice.notes, ...notes],
    }));
}

function splitParallel(slices: readonly Slice[]): (readonly Slice[])[] {
  return splitFields(slices).flatMap(splitAcquisitions).flatMap(splitAtVoids);
}

/** The stations of a whole-body scan share their depths but lie side by side. */
function splitFields(slices: readonly Slice[]): (readonly Slice[])[] {
  const positions = positionsOf(slices);
  const fields = cluster(
    positions.flatMap((position) => position.slices),
    inLine,
  );
  return overlapInDepth(fields, positions) ? fields : [slices];
}

/** Passes over the same anatomy must not be shuffled into one stack; passes that follow on are joined. */
function splitAcquisitions(slices: readonly Slice[]): (readonly Slice[])[] {
  const positions = positionsOf(slices);
  const counts = new Set(positions.map((position) => withoutRepeats(position.slices).length));
  // MR often takes alternate slices in separate passes. CT passes differ in contrast and breath.
  const interleaved = counts.size === 1 && slices[0].image.modality !== 'CT';
  const acquisitions = groupBy(slices, (slice) => slice.acquisition);
  if (interleaved || !overlapInDepth(acquisitions, positions)) return [slices];
  const depths = depthsOf(positions);
  const coverage = (part: Slice[]): string =>
    Float64Array.from(new Set(part.map(depths)))
      .sort()
      .join();
  return groupBy(acquisitions, coverage).map((parts) => parts.flat());
}

/** A gap that is wider than all the rest of the stack is not worth filling. */
function splitAtVoids(slices: readonly Slice[]): (readonly Slice[])[] {
  const positions = positionsOf(slices);
  const gaps = gapsBetween(positions.map(({ depth }) => depth));
  const widest = largest(gaps);
  const extent = positions[positions.length - 1].depth - positions[0].depth;
  if (gaps.length < 2 || widest < extent / 2 || widest < 10 * quantile(gaps, 0.5)) return [slices];
  const cut = gaps.indexOf(widest) + 1;
  return [positions.slice(0, cut), positions.slice(cut)].flatMap((part) =>
    splitAtVoids(part.flatMap((position) => position.slices)),
  );
}

/** Whether most of the depth range of some part lies within that of the deepest part. */
function overlapInDepth(parts: readonly Slice[][], positions: readonly Position[]): boolean {
  const depths = depthsOf(positions);
  const [main, ...rest] = parts
    .map((part) => ({ start: quantile(part.map(depths), 0), end: quantile(part.map(depths), 1) }))
    .sort((a, b) => b.end - b.start - (a.end - a.start));
  return rest.some(
    ({ start, end }) =>
      end > start && Math.min(end, main.end) - Math.max(start, main.start) > (end - start) / 2,
  );
}

function depthsOf(positions: readonly Position[]): (slice: Slice) => number {
  const depths = new Map(positions.flatMap(({ depth, slices }) => slices.map((slice) => [slice, depth])));
  return (slice) => depths.get(slice) ?? 0;
}
