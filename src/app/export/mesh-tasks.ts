import type { ReadOptions } from '../../formats/reader.ts';
import { voxelsWithin } from '../../mesh/extract/cuts.ts';
import { fieldOf, slicesOf } from '../../mesh/extract/slices.ts';
import type { Measures } from '../../mesh/measure.ts';
import type { Cutting, Extraction, Surface, SurfaceRequest } from '../../mesh/surface.ts';
import type { MeshFormat } from '../../mesh/write/write-mesh.ts';
import type { Holding } from '../../viewer/stock.ts';
import { resultOf } from '../../viewer/worker-task.ts';
import { determinant } from '../../volume/geometry.ts';
import type { MeshSpace } from '../../volume/mesh.ts';
import type { Component } from '../../volume/profile.ts';
import { type Budget, planReduction } from '../../volume/reduction.ts';
import type { Volume } from '../../volume/volume.ts';

interface Writing {
  readonly surfaces: readonly Surface[];
  readonly format: MeshFormat;
  readonly space: MeshSpace;
}

export type MeshTask = SurfaceRequest | Writing;
export type SliceRange = readonly [from: number, to: number];

/** For a part that is read again, and is held beside its scan. */
const PART_BUDGET: Budget = { side: 2 ** 16, voxels: 2 ** 27, bytes: 2 ** 28 };

const newWorker = (): Worker => new Worker(new URL('./mesh-worker.ts', import.meta.url), { type: 'module' });

/** The worker is sent a slab of voxels at a time, as it asks for them. */
export function extractInWorker(
  { volume, frame, component }: { volume: Volume; frame: number; component: Component },
  request: Omit<SurfaceRequest, 'field'>,
  options: ReadOptions,
): Promise<Extraction & Measures> {
  const read = slicesOf(volume, frame, component);
  const task: MeshTask = { ...request, field: fieldOf(volume) };
  return resultOf(newWorker(), task, { ...options, answer: (range: SliceRange) => read(...range).slice() });
}

export function writeInWorker(writing: Writing, options: ReadOptions): Promise<Blob> {
  return resultOf(newWorker(), writing, options);
}

/** The volume that is held, unless it is reduced and what the crop leaves can be read finer. */
export async function finestVolume(
  { scan, origin, asLabels }: Holding,
  cutting: Cutting,
  options: ReadOptions,
): Promise<Volume> {
  const { volume } = scan;
  const { whole, components, frames } = volume;
  if (!whole) return volume;
  const region = voxelsWithin(cutting, whole);
  if (region.min.some((least, axis) => least >= region.max[axis])) return volume;
  const part = { region, budget: PART_BUDGET, asLabels: asLabels ?? scan.kind === 'labels' };
  const plan = planReduction(
    { ...whole, components, frames: frames.length, bytesPerValue: frames[0].BYTES_PER_ELEMENT },
    part,
  );
  const isFiner = Math.abs(determinant(plan.worldFromVoxel)) < Math.abs(determinant(volume.worldFromVoxel));
  return isFiner ? (await origin.read({ ...options, ...part })).volume : volume;
}
