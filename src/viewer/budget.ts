import { InputError } from '../volume/input-error.ts';
import type { Budget } from '../volume/reduction.ts';
import type { Scan } from '../volume/scan.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import type { Origin } from './origin.ts';

/** What the voxels of a scene may take. */
export interface Allowance {
  /** On the GPU, and as much again in the heap. */
  readonly bytes: number;
  /** The device's limits for one texture. */
  readonly side: number;
  readonly textureBytes: number;
}

/** A scan as a claimant to memory. */
export interface Claimant {
  readonly scan: Scan;
  readonly origin: Origin;
  readonly asLabels: boolean;
}

export const MEBIBYTE = 2 ** 20;

/** WebGPU's defaults, which every device has. */
export const USUAL_LIMITS = { side: 2048, textureBytes: 256 * MEBIBYTE };

/** Of the allowance. The rest is for the detail in view. */
const SCANS_SHARE = 3 / 4;

/** What is fetched of a store before its first picture. */
const FIRST_STREAMED_BYTES = 6e6;

/** The widest texel of one component. */
const WIDEST_TEXEL = 4;

/** From this much on, 8 and 16-bit voxels are kept as narrow on the GPU as they are stored. */
const NARROW_BYTES = 512 * MEBIBYTE;

/** 2 GiB, or a quarter of the machine's memory where the browser says that this is less. */
export function usualMemory(): number {
  const { navigator } = globalThis as { navigator?: { deviceMemory?: number } };
  return Math.min(2, (navigator?.deviceMemory ?? Infinity) / 4) * 1024 * MEBIBYTE;
}

export function checkMemory(bytes: number | undefined): void {
  if (bytes !== undefined && !(Number.isFinite(bytes) && bytes >= MEBIBYTE))
    throw new InputError(`"memory" must be a number of bytes, ${MEBIBYTE} at least.`);
}

/** For a source of which nothing is known yet. `shareOut` corrects it if that turns out to be too much. */
export function firstBudget(allowance: Allowance, origin: Origin): Budget {
  const bytes = Math.min(SCANS_SHARE * allowance.bytes, origin.isStreamed ? FIRST_STREAMED_BYTES : Infinity);
  const onGpu = Math.min(SCANS_SHARE * allowance.bytes, allowance.textureBytes);
  return {
    side: allowance.side,
    voxels: Math.floor(onGpu > NARROW_BYTES ? onGpu : onGpu / WIDEST_TEXEL),
    bytes,
  };
}

/** A budget for each. Those that need less than an equal share stay whole, and leave the rest to the others. */
export function shareOut(allowance: Allowance, claimants: readonly Claimant[]): Budget[] {
  const mostVoxels = ({ scan, origin }: Claimant): number =>
    voxelCount(origin.isStreamed ? scan.volume : (scan.volume.whole ?? scan.volume));
  const need = (claimant: Claimant): number => bytesOf(claimant, mostVoxels(claimant));
  const budgets = new Map<Claimant, Budget>();
  let left = SCANS_SHARE * allowance.bytes;
  for (const claimant of claimants.toSorted((a, b) => need(a) - need(b))) {
    const share = left / (claimants.length - budgets.size);
    const budget = budgetWithin(share, allowance, claimant);
    const count = mostVoxels(claimant);
    const isAffordable =
      need(claimant) <= share && count * texelBytes(claimant, count) <= allowance.textureBytes;
    budgets.set(claimant, isAffordable ? { ...budget, voxels: count } : budget);
    left -= Math.min(need(claimant), share);
  }
  return claimants.map((claimant) => budgets.get(claimant) as Budget);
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

/** On the GPU or in the heap, whichever is more. By default, of the scan as it is held. */
export function bytesOf(claimant: Claimant, voxels = voxelCount(claimant.scan.volume)): number {
  const heap = claimant.origin.isInMemory ? 0 : storedBytesPerVoxel(claimant.scan.volume);
  return voxels * Math.max(heap, texelBytes(claimant, voxels));
}

/** Of all frames. */
export function storedBytesPerVoxel({ frames, components }: Volume): number {
  return frames.length * components * frames[0].BYTES_PER_ELEMENT;
}

function budgetWithin(bytes: number, { side, textureBytes }: Allowance, claimant: Claimant): Budget {
  // Small volumes have wider texels than large ones.
  const within = (most: number, perVoxel: (voxels: number) => number): number =>
    most / perVoxel(most / perVoxel(1));
  const voxels = Math.min(
    within(bytes, (count) => bytesOf(claimant, count) / count),
    within(textureBytes, (count) => texelBytes(claimant, count)),
  );
  return {
    side,
    voxels: Math.max(Math.floor(voxels), 1),
    bytes: claimant.origin.isInMemory ? Infinity : bytes,
  };
}

function texelBytes({ scan, asLabels }: Claimant, voxels: number): number {
  const { frames, components } = scan.volume;
  const stored = frames[0].BYTES_PER_ELEMENT;
  const texel = !asLabels && stored <= 2 && voxels * WIDEST_TEXEL > NARROW_BYTES ? stored : WIDEST_TEXEL;
  return texel * components + (scan.kind === 'color' ? WIDEST_TEXEL : 0);
}
