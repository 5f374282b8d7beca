import { MOST_WIDENED_VOXELS, gpuBytesPerVoxel } from '../render/voxel-texture.ts';
import { InputError } from '../volume/input-error.ts';
import type { Budget } from '../volume/reduction.ts';
import type { Scan } from '../volume/scan.ts';
import { sum } from '../volume/sum.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import type { Origin } from './origin.ts';

/** What the voxels of a scene may take. */
export interface Allowance {
  /** On the GPU, and as much again in the heap. */
  readonly bytes: number;
  /** The device's limits for one texture. */
  readonly side: number;
  readonly textureBytes: number;
  /** Whether even small volumes are stored compactly on the GPU, which draws a little slower. */
  readonly isFrugal?: boolean;
}

/** A scan as a claimant to memory. A label map that is opened as a layer is both. */
export interface Claimant {
  readonly scan: Scan;
  readonly origin: Origin;
  readonly isLayer: boolean;
  readonly asLabels: boolean;
}

export const MEBIBYTE = 2 ** 20;

/** What any device is expected to take: WebGPU's least side, and Vulkan's least allocation. */
export const USUAL_LIMITS = { side: 2048, textureBytes: 1024 * MEBIBYTE };

/** Of the allowance. The rest is for the detail in view. */
const SCANS_SHARE = 3 / 4;

/** A store opens at its coarsest level, or at a finer one that is no more than this. */
const FIRST_STREAMED = { voxels: 2 ** 20, bytes: 6e6 };

const WIDE_TEXEL = 4;

/** 2 GiB, or a quarter of the machine's memory where the browser says that this is less. */
export function usualMemory(): number {
  const { navigator } = globalThis as { navigator?: { deviceMemory?: number } };
  return Math.min(2, (navigator?.deviceMemory ?? Infinity) / 4) * 1024 * MEBIBYTE;
}

export function checkMemory(bytes: number | undefined): void {
  if (bytes !== undefined && !(Number.isFinite(bytes) && bytes >= MEBIBYTE))
    throw new InputError(`"memory" must be a number of bytes, ${MEBIBYTE} at least.`);
}

/** For a source of which nothing is known yet: it is taken to be alone, and as large on the GPU as it is stored. */
export function firstBudget({ bytes, side, textureBytes }: Allowance, { isStreamed }: Origin): Budget {
  const most = Math.min(SCANS_SHARE * bytes, textureBytes, isStreamed ? FIRST_STREAMED.bytes : Infinity);
  return {
    side,
    voxels: Math.min(Math.floor(most), isStreamed ? FIRST_STREAMED.voxels : Infinity),
    bytes: most,
  };
}

/** A budget for each. Those that need less than an equal share stay whole, and leave the rest to the others. */
export function shareOut(allowance: Allowance, claimants: readonly Claimant[]): Budget[] {
  const need = (claimant: Claimant): number => bytesOf(allowance, claimant, mostVoxels(claimant));
  const budgets = new Map<Claimant, Budget>();
  let left = SCANS_SHARE * allowance.bytes;
  for (const claimant of claimants.toSorted((a, b) => need(a) - need(b))) {
    const share = left / (claimants.length - budgets.size);
    const budget = budgetWithin(share, allowance, claimant);
    const voxels = mostVoxels(claimant);
    const largestTexture = voxels * Math.max(...texelsOf(allowance, claimant, voxels));
    const isAffordable = need(claimant) <= share && largestTexture <= allowance.textureBytes;
    budgets.set(claimant, isAffordable ? { ...budget, voxels } : budget);
    left -= Math.min(need(claimant), share);
  }
  return claimants.map((claimant) => budgets.get(claimant) as Budget);
}

/** Whether all would stay whole. */
export function affords(allowance: Allowance, claimants: readonly Claimant[]): boolean {
  const needs = claimants.map((claimant) => bytesOf(allowance, claimant, mostVoxels(claimant)));
  return sum(needs) <= SCANS_SHARE * allowance.bytes;
}

/** For one of `count` details. An old and a new one are held together for a moment, so there is room for both. */
export function detailBudget(
  allowance: Allowance,
  heldBytes: number,
  count: number,
  claimant: Claimant,
): Budget {
  const bytes = Math.min((1 - SCANS_SHARE) * allowance.bytes, (allowance.bytes - heldBytes) / 2);
  return budgetWithin(bytes / count, allowance, claimant);
}

/** What the scans take as they are held. */
export function heldBytesOf(allowance: Allowance, claimants: readonly Claimant[]): number {
  return sum(claimants.map((claimant) => bytesOf(allowance, claimant, voxelCount(claimant.scan.volume))));
}

/** Of all frames. */
export function storedBytesPerVoxel({ frames, components }: Volume): number {
  return frames.length * components * frames[0].BYTES_PER_ELEMENT;
}

/** A store's finer levels come as details only. */
function mostVoxels({ scan: { volume }, origin }: Claimant): number {
  return voxelCount(origin.isStreamed ? volume : (volume.whole ?? volume));
}

/** On the GPU or in the heap, whichever is more. */
function bytesOf(allowance: Allowance, claimant: Claimant, voxels: number): number {
  const heap = claimant.origin.isInMemory ? 0 : storedBytesPerVoxel(claimant.scan.volume);
  return voxels * Math.max(heap, sum(texelsOf(allowance, claimant, voxels)));
}

function budgetWithin(bytes: number, allowance: Allowance, claimant: Claimant): Budget {
  // Small volumes have wider texels, so the narrow ones count only where even the wide ones would not be few.
  const within = (most: number, perVoxel: (voxels: number) => number): number =>
    most / perVoxel(most / perVoxel(1) + 1);
  const voxels = Math.min(
    within(bytes, (count) => bytesOf(allowance, claimant, count) / count),
    within(allowance.textureBytes, (count) => Math.max(...texelsOf(allowance, claimant, count))),
  );
  return {
    side: allowance.side,
    voxels: Math.max(Math.floor(voxels), 1),
    bytes: claimant.origin.isInMemory ? Infinity : bytes,
  };
}

/** The bytes of a texel in each of the textures that a scan of so many voxels gets. */
function texelsOf({ isFrugal }: Allowance, { scan, isLayer, asLabels }: Claimant, voxels: number): number[] {
  const values = gpuBytesPerVoxel(scan);
  const fields =
    scan.kind === 'color'
      ? [values, gpuBytesPerVoxel(scan, 'color') - values]
      : scan.profiles.map(() => values);
  // Counting the labels would take a pass over every voxel.
  const labels = scan.profiles[0].max < 256 ? 2 : WIDE_TEXEL;
  const compact = [...(isLayer ? fields : []), ...(asLabels ? [labels] : [])];
  return isFrugal || voxels > MOST_WIDENED_VOXELS ? compact : compact.map(() => WIDE_TEXEL);
}
