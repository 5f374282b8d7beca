import { type Vec3, add, dot, length, scale, subtract } from '../../volume/geometry.ts';
import { gapsBetween, largest, quantile, smallest } from './collections.ts';
import { millimetres } from './description.ts';
import { type Note, type Plane, gapOf, normalOf } from './plane.ts';
import { pixelsOf } from './positions.ts';

/** The evenly spaced layers of a volume, from the first slice to the last, and where the slices fall. */
export interface Grid {
  readonly layers: number;
  /** From one layer to the next in LPS millimetres. With a tilted gantry it is not along the normal. */
  readonly step: Vec3;
  readonly places: readonly Place[];
}

/** A slice's first pixel in voxels of the grid. Whole layers and zero shifts where only rounding differs. */
export interface Place {
  readonly layer: number;
  readonly shift: readonly [number, number];
}

/** Millimetres that positions may be off when they were rounded to one decimal. */
const ROUNDING = 0.15;
/** Resampling refines the grid past the finer slices' own gap only while it stays below this many voxels. */
const REFINED_VOXELS = 2 ** 26;
const MAX_REFINEMENT = 3;
const MAX_LAYERS_PER_SLICE = 8;
const MAX_LAYERS_TRIED = 1000;
const MAX_SPARSE_LAYERS = 2 ** 14;

/** `origins` are in order of depth. */
export function gridOf(plane: Plane, origins: readonly Vec3[], slicePixels: number, note: Note): Grid {
  if (origins.length === 1) return singleLayer(plane, note);
  const depths = depthsOf(plane, origins);
  const intervals = chooseIntervals(depths, slicePixels);
  const grid = gridWith(intervals, plane, origins);

  const gaps = gapsBetween(depths);
  const step = depths[depths.length - 1] / intervals;
  if (grid.places.some(({ layer }, index) => layer !== index)) {
    const range = `${millimetres(smallest(gaps))} to ${millimetres(largest(gaps))}`;
    note(
      `Slices are missing or unevenly spaced (${range} apart), so the ${origins.length} slices ` +
        `were resampled to ${grid.layers}, ${millimetres(step)} apart.`,
    );
  }
  if (grid.places.some(({ shift }) => shift.some((pixels) => pixels !== 0))) {
    note('Some slices are shifted sideways against the others, so they were resampled.');
  }
  return grid;
}

/** A segmentation leaves out its empty slices, so its gaps are whole numbers of layers. */
export function sparseGridOf(plane: Plane, origins: readonly Vec3[], note: Note): Grid {
  if (origins.length === 1) return singleLayer(plane, note);
  const depths = depthsOf(plane, origins);
  const extent = depths[depths.length - 1];
  const narrowest = smallest(gapsBetween(depths));
  // Slices may be thinner than their gap, so the thickness counts only when one gap is all there is to go by.
  const stated = plane.statedGap ?? (origins.length === 2 ? plane.thickness : undefined);
  const fitting = [stated ?? narrowest, narrowest]
    .map((gap) => Math.max(Math.round(extent / gap), 1))
    .find((intervals) => intervals < MAX_SPARSE_LAYERS && fits(depths, intervals));
  if (!fitting)
    note("The segmentation's slices are unevenly spaced, so each fills the layers nearest to it.");
  return gridWith(fitting ?? chooseIntervals(depths, REFINED_VOXELS), plane, origins);
}

function singleLayer(plane: Plane, note: Note): Grid {
  return {
    layers: 1,
    step: scale(normalOf(plane), gapOf(plane, note)),
    places: [{ layer: 0, shift: [0, 0] }],
  };
}

function depthsOf(plane: Plane, origins: readonly Vec3[]): number[] {
  const normal = normalOf(plane);
  return origins.map((origin) => dot(subtract(origin, origins[0]), normal));
}

function gridWith(intervals: number, plane: Plane, origins: readonly Vec3[]): Grid {
  const span = subtract(origins[origins.length - 1], origins[0]);
  const depths = depthsOf(plane, origins);
  const extent = depths[depths.length - 1];
  const snap = fits(depths, intervals);
  const sideways = Math.max(0.25, Math.min(ROUNDING / length(plane.across), 0.5));
  const places = origins.map((origin, index): Place => {
    const fraction = depths[index] / extent;
    const shift = pixelsOf(subtract(origin, add(origins[0], scale(span, fraction))), plane);
    return {
      layer: snap ? Math.round(fraction * intervals) : fraction * intervals,
      shift: shift.every((pixels) => Math.abs(pixels) <= sideways) ? [0, 0] : shift,
    };
  });
  return { layers: intervals + 1, step: scale(span, 1 / intervals), places };
}

/** Whether each slice has a layer of its own, and lies on it as closely as rounded positions allow. */
function fits(depths: readonly number[], intervals: number): boolean {
  const step = depths[depths.length - 1] / intervals;
  // A fine enough grid would fit anything, so one with layers to fill must fit more closely.
  const slack = intervals === depths.length - 1 ? step / 5 : step / 12;
  const tolerance = Math.max(step / 50, Math.min(ROUNDING, slack));
  return depths.every((depth, index) => {
    const layer = Math.round(depth / step);
    const shared = index > 0 && layer === Math.round(depths[index - 1] / step);
    return !shared && Math.abs(depth - layer * step) <= tolerance;
  });
}

/**
 * The coarsest grid that has a layer on every slice. Failing that, one at least as fine as the finer
 * slices, whose layers pass closest to the slices: a slice between layers is blurred with its neighbours.
 */
function chooseIntervals(depths: readonly number[], slicePixels: number): number {
  const extent = depths[depths.length - 1];
  const gaps = gapsBetween(depths);
  const natural = Math.min(Math.ceil(extent / quantile(gaps, 0.25)), gaps.length * MAX_LAYERS_PER_SLICE);
  const least = Math.max(natural, gaps.length);
  const most = Math.max(least, Math.min(least * MAX_REFINEMENT, Math.floor(REFINED_VOXELS / slicePixels)));
  for (let intervals = gaps.length; intervals <= most; intervals++) {
    if (fits(depths, intervals)) return intervals;
  }
  const misses = Array.from({ length: Math.min(most - least + 1, MAX_LAYERS_TRIED) }, (_, extra) => {
    const step = extent / (least + extra);
    return depths.reduce((sum, depth) => sum + (depth - Math.round(depth / step) * step) ** 2, 0);
  });
  return least + misses.indexOf(smallest(misses));
}
