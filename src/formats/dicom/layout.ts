import {
  type Affine,
  type Vec3,
  add,
  affineFromAxes,
  length,
  mapVec3,
  scale,
  subtract,
} from '../../volume/geometry.ts';
import { largest, quantile, smallest } from './collections.ts';
import { countWas } from './description.ts';
import { type Grid, gridOf, sparseGridOf } from './grid.ts';
import type { Note, Plane } from './plane.ts';
import { inLine, positionsOf, withoutRepeats } from './positions.ts';
import type { Stack } from './series.ts';
import type { Slice } from './slice.ts';

/** A slice's part in a volume: its frame, and its index in the grid's places. */
export interface Cell {
  readonly slice: Slice;
  readonly frame: number;
  readonly place: number;
}

/** All about a volume that the headers tell. */
export interface Layout {
  readonly dimensions: Vec3;
  readonly frames: number;
  readonly worldFromVoxel: Affine;
  readonly grid: Grid;
  /** In order of depth. */
  readonly cells: readonly Cell[];
  readonly notes: readonly string[];
}

export function layoutOf(stack: Stack): Layout {
  const notes = new Set(stack.notes);
  const note: Note = (sentence) => notes.add(sentence);
  const { width, height, image } = stack.slices[0];
  const sorted = positionsOf(stack.slices).map(({ slices }) => slices);
  const positions = linedUp(sorted, note);
  const kept = image.segmentation ? positions : inFrames(positions, note);
  const cells = kept.flatMap((slices, place) =>
    slices.map((slice, frame) => ({ slice, place, frame: image.segmentation ? 0 : frame })),
  );
  for (const { slice } of cells) slice.notes.forEach(note);

  const plane = commonPlane(kept.flat(), note);
  const origins = kept.map(([slice]) => slice.plane.origin);
  const grid = image.segmentation
    ? sparseGridOf(plane, origins, note)
    : gridOf(plane, origins, width * height, note);
  if (!plane.oriented)
    note('The images have no position or orientation, so anatomical directions are unknown.');
  const toWorld = (vector: Vec3): Vec3 =>
    plane.oriented ? [0 - vector[0], 0 - vector[1], vector[2]] : vector;
  return {
    dimensions: [width, height, grid.layers],
    frames: image.segmentation ? 1 : kept[0].length,
    worldFromVoxel: affineFromAxes(
      toWorld(plane.across),
      toWorld(plane.down),
      toWorld(grid.step),
      toWorld(origins[0]),
    ),
    grid,
    cells,
    notes: [...notes],
  };
}

function linedUp(positions: readonly (readonly Slice[])[], note: Note): Slice[][] {
  const kept = positions.map((slices) => slices.filter((slice) => inLine(slices[0], slice)));
  noteLoss(positions, kept, 'for not lining up with the other slices', note);
  return kept;
}

/** Keeps as many slices at each position as all positions have: one for each frame. */
function inFrames(positions: readonly Slice[][], note: Note): Slice[][] {
  const distinct = positions.map(withoutRepeats);
  const counts = distinct.map((slices) => slices.length);
  const frames = smallest(counts);
  const kept = distinct.map((slices) => slices.slice(0, frames));
  noteLoss(positions, kept, 'for repeating a position', note);
  if (quantile(counts, 0.5) > frames) {
    note('Some time points or echoes lack slices, so a frame may mix slices of different ones.');
  }
  if (kept.length === 1 && frames > 1) {
    note(`All ${frames} images have the same position, so they are frames of one slice.`);
  }
  return kept;
}

function noteLoss(before: readonly (readonly Slice[])[], after: Slice[][], reason: string, note: Note): void {
  const lost = before.flat().length - after.flat().length;
  if (lost > 0) note(`${countWas(lost, 'slice')} set aside ${reason}.`);
}

/** The median of the slices' directions and spacings, which may be rounded differently in each. */
function commonPlane(slices: readonly Slice[], note: Note): Plane {
  const { plane, width, height } = slices[0];
  const [across, down] = (['across', 'down'] as const).map((name) =>
    mapVec3((axis) =>
      quantile(
        slices.map((slice) => slice.plane[name][axis]),
        0.5,
      ),
    ),
  );
  const drifts = slices.map((slice) => {
    const drift = [
      scale(subtract(slice.plane.across, across), width),
      scale(subtract(slice.plane.down, down), height),
    ];
    return Math.max(length(add(drift[0], drift[1])), length(subtract(drift[0], drift[1])));
  });
  const pixels = largest(drifts) / Math.min(length(across), length(down));
  if (pixels > 0.5) {
    note(
      `The slices differ slightly in direction or spacing, so corners may be up to ${Math.ceil(pixels)} px off.`,
    );
  }
  return { ...plane, across, down };
}
