import { type Vec3, clamp, dot, length, scale, subtract } from '../../volume/geometry.ts';
import { gapsBetween, largest } from './collections.ts';
import { type Plane, normalOf, pixelSizeOf } from './plane.ts';
import type { Slice } from './slice.ts';

/** The slices at one depth along the normal, in the order of their frames. */
export interface Position {
  readonly depth: number;
  readonly slices: readonly Slice[];
}

/** Sorts parallel slices by depth. Depths that differ only by rounding count as one. */
export function positionsOf(slices: readonly Slice[]): Position[] {
  const { plane } = slices[0];
  const normal = normalOf(plane);
  const sorted = slices
    .map((slice) => ({ slice, depth: dot(subtract(slice.plane.origin, plane.origin), normal) }))
    .sort((a, b) => a.depth - b.depth);
  const widestGap = largest(gapsBetween(sorted.map(({ depth }) => depth)));
  const size = Math.min(pixelSizeOf(plane), plane.statedGap ?? plane.thickness ?? Infinity);
  const tolerance = clamp(widestGap / 8, size / 100, size / 8);

  const positions: { depth: number; slices: Slice[] }[] = [];
  for (const { slice, depth } of sorted) {
    const last = positions.at(-1);
    if (last && depth - last.depth <= tolerance) last.slices.push(slice);
    else positions.push({ depth, slices: [slice] });
  }
  for (const position of positions) position.slices.sort(compareOrder);
  return positions;
}

export function compareOrder(a: Slice, b: Slice): number {
  const index = a.order.findIndex((key, at) => key !== b.order[at]);
  return index < 0 ? 0 : a.order[index] - b.order[index];
}

/** Of one position's slices, those that are not a copy of the one before. */
export function withoutRepeats(slices: readonly Slice[]): Slice[] {
  return slices.filter((slice, index) => index === 0 || compareOrder(slices[index - 1], slice) !== 0);
}

/** The part of `offset` that lies within the plane, in pixels across and down. */
export function pixelsOf(offset: Vec3, { across, down }: Plane): [number, number] {
  const along = (axis: Vec3): number => dot(offset, scale(axis, length(axis) ** -2));
  return [along(across), along(down)];
}

/** Whether two parallel slices cover the same field, to within a pixel. */
export function inLine(a: Slice, b: Slice): boolean {
  return pixelsOf(subtract(b.plane.origin, a.plane.origin), a.plane).every((pixels) => Math.abs(pixels) < 1);
}
