import type { ReadOptions } from '../../formats/reader.ts';
import { justPast } from '../../scene/ownership.ts';
import type { Bounds } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import { MOST_TRIANGLES } from '../arrays.ts';
import type { Field, Label, SliceReader, SurfaceRequest } from '../surface.ts';
import { Cuts, voxelsWithin } from './cuts.ts';
import { LabelBoxes } from './label-boxes.ts';
import type { Inside } from './lattice.ts';
import { type MarchedShell, Marcher } from './marcher.ts';
import { forEachSlice } from './slices.ts';

export interface Marched extends MarchedShell {
  readonly label?: Label;
}

interface Job {
  readonly box: Bounds;
  readonly inside: Inside;
  readonly label?: Label;
}

/** Labels are marched together until their boxes cover this many voxels of a slice, at 20 bytes each. */
const MOST_AREA = 1 << 22;

/** The raw surfaces that have any triangles. */
export async function march(
  request: SurfaceRequest,
  read: SliceReader,
  clearance: number,
  options: ReadOptions,
): Promise<Marched[]> {
  const { field, crop, clipPlanes } = request;
  const cuts = crop || clipPlanes?.length ? new Cuts(request, field.worldFromVoxel) : undefined;
  const batches = batchesOf(await jobsOf(request, read, options));
  const marched: Marched[] = [];
  let triangles = 0;
  for (const [index, jobs] of batches.entries()) {
    const marchers = jobs.map(({ box, inside }) => new Marcher(box, inside, { field, cuts, clearance }));
    const from = jobs.reduce((least, { box }) => Math.min(least, box.min[2]), Infinity);
    const to = jobs.reduce((most, { box }) => Math.max(most, box.max[2]), 0);
    const onProgress = (fraction: number): void =>
      options.onProgress?.('Extracting', (index + fraction) / batches.length);
    await forEachSlice(field, read, [from, to], { ...options, onProgress }, (slice, k) => {
      for (const marcher of marchers) {
        if (k < marcher.box.min[2] || k >= marcher.box.max[2]) continue;
        triangles -= marcher.triangleCount;
        marcher.take(slice);
        triangles += marcher.triangleCount;
        if (triangles > MOST_TRIANGLES) {
          throw new InputError(
            `The surface has over ${MOST_TRIANGLES / 1e6} million triangles. Crop it, or choose a threshold above the noise.`,
          );
        }
      }
    });
    marchers.forEach((marcher, place) => marched.push({ ...marcher.finish(), label: jobs[place].label }));
  }
  return marched.filter((shell) => shell.triangles.length > 0);
}

async function jobsOf(request: SurfaceRequest, read: SliceReader, options: ReadOptions): Promise<Job[]> {
  const { field, inside } = request;
  const within = voxelsWithin(request, field);
  if (within.min.some((least, axis) => least >= within.max[axis])) return [];
  if (typeof inside === 'number') {
    const level = storedOf(field, inside);
    return [{ box: within, inside: { ...storedRange(field, justPast(inside, -1), Infinity), level } }];
  }
  const boxes = new LabelBoxes(field, within);
  const onProgress = (fraction: number): void => options.onProgress?.('Finding the labels', fraction);
  await forEachSlice(field, read, [within.min[2], within.max[2]], { ...options, onProgress }, (slice, k) =>
    boxes.take(slice, k),
  );
  return inside.flatMap((label) => {
    const box = boxes.boxOf(label.value);
    return box
      ? [{ box, label, inside: { ...storedRange(field, label.value - 0.4, label.value + 0.4), level: NaN } }]
      : [];
  });
}

function storedOf({ slope, intercept }: Field, value: number): number {
  return (value - intercept) / slope;
}

/** A negative slope turns the range over. */
function storedRange(field: Field, ...ends: [number, number]): Pick<Inside, 'low' | 'high'> {
  const stored = ends.map((value) => storedOf(field, value));
  return { low: Math.min(...stored), high: Math.max(...stored) };
}

function batchesOf(jobs: readonly Job[]): Job[][] {
  const batches: Job[][] = [];
  let area = Infinity;
  for (const job of jobs) {
    if (area > MOST_AREA) {
      batches.push([]);
      area = 0;
    }
    batches[batches.length - 1].push(job);
    area += (job.box.max[0] - job.box.min[0]) * (job.box.max[1] - job.box.min[1]);
  }
  return batches;
}
