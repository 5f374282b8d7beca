import { type Vec3, mapVec3 } from '../../volume/geometry.ts';
import type { Box, VoxelSink } from '../../volume/reducer.ts';
import type { Voxels } from '../../volume/volume.ts';
import { type Axis, type Layout, type Role, SPACE_ROLES, valueCount } from './layout.ts';

/**
 * Gives `count` of the file's values from the `first` on. Each call starts past the end of the last, and may
 * overwrite what the one before that gave.
 */
export type ReadValues = (first: number, count: number) => Promise<Voxels>;

/** Indices along one of the file's axes. `end` is exclusive. */
interface Range {
  readonly start: number;
  readonly end: number;
}

const PIECE_BYTES = 2 ** 21;
/** Reading through this much takes about as long as seeking past it. */
const GAP_BYTES = 2 ** 16;

/** Reads what the sink needs of values that are stored one after another, a piece at a time. */
export async function feedPieces(
  sink: VoxelSink,
  layout: Layout,
  read: ReadValues,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { axes } = layout;
  const strides = stridesOf(axes);
  const wanted = axes.map((axis) => wantedRange(sink, axis));
  const offsetOf = (ranges: readonly Range[]): number =>
    ranges.reduce((sum, { start }, axis) => sum + start * strides[axis], 0);
  const [start, length] = [offsetOf(wanted), spanOf(wanted, strides)];

  let last: { readonly piece: readonly Range[]; readonly values: Voxels } | undefined;
  const handOver = (): void => {
    if (!last) return;
    for (const box of boxesOf(axes, last.piece)) sink.add(last.values, box);
    onProgress((offsetOf(last.piece) + last.values.length - start) / length);
  };
  for (const piece of piecesOf(sink, layout, wanted)) {
    // The next piece is on its way while the last is reduced.
    const [values] = await Promise.all([
      read(offsetOf(piece), spanOf(piece, strides)),
      Promise.resolve().then(handOver),
    ]);
    last = { piece, values };
  }
  handOver();
}

/** The index that a place along each of the axes comes to in one role, such as the frame. */
export function indexIn(role: Role, axes: readonly Axis[], place: readonly number[]): number {
  return axes.reduceRight(
    (index, axis, at) => (axis.role === role ? index * axis.size + place[at] : index),
    0,
  );
}

function stridesOf(axes: readonly Axis[]): number[] {
  return axes.map((_, index) => valueCount(axes.slice(0, index)));
}

function spaceAxisOf({ role }: Axis): number {
  return (SPACE_ROLES as readonly Role[]).indexOf(role);
}

function wantedRange({ region }: VoxelSink, axis: Axis): Range {
  const space = spaceAxisOf(axis);
  return space < 0 ? { start: 0, end: axis.size } : { start: region.min[space], end: region.max[space] };
}

/** How many values lie from the first of a piece to its last. */
function spanOf(ranges: readonly Range[], strides: readonly number[]): number {
  return ranges.reduce((sum, { start, end }, axis) => sum + (end - start - 1) * strides[axis], 1);
}

/** In the file's order. A piece spans all that is wanted of the fast axes, and one step of the slow ones. */
function* piecesOf(sink: VoxelSink, layout: Layout, wanted: readonly Range[]): Generator<readonly Range[]> {
  const { axes, bytesPerValue } = layout;
  const strides = stridesOf(axes);
  const firstSlow = strides.findIndex((stride, axis) => {
    const gap = stride - spanOf(wanted.slice(0, axis), strides);
    const isThinned = (index: number): boolean => !isNeeded(axis, wanted[axis].start + index);
    const hasGaps =
      gap * bytesPerValue > GAP_BYTES || (stride * bytesPerValue > GAP_BYTES && [0, 1].some(isThinned));
    return hasGaps || stride * bytesPerValue > PIECE_BYTES;
  });
  const cutAxis = (firstSlow < 0 ? axes.length : firstSlow) - 1;

  function isNeeded(axis: number, index: number): boolean {
    const space = spaceAxisOf(axes[axis]);
    return space < 0 || sink.needs(space, index);
  }
  function* below(axis: number, piece: readonly Range[]): Generator<readonly Range[]> {
    if (axis < 0 || axis < cutAxis) {
      yield piece;
      return;
    }
    const { start, end } = wanted[axis];
    const step = axis === cutAxis ? Math.floor(PIECE_BYTES / (strides[axis] * bytesPerValue)) : 1;
    for (let index = start; index < end; index += step) {
      if (axis > cutAxis && !isNeeded(axis, index)) continue;
      yield* below(axis - 1, piece.with(axis, { start: index, end: Math.min(index + step, end) }));
    }
  }
  yield* below(axes.length - 1, wanted);
}

/** One box for each frame and component that a piece holds. */
function boxesOf(axes: readonly Axis[], piece: readonly Range[]): Box[] {
  const strides = stridesOf(axes);
  const alongSpace = (value: (axis: number) => number, absent: number): Vec3 =>
    mapVec3((space) => {
      const axis = axes.findIndex((other) => spaceAxisOf(other) === space);
      return axis < 0 ? absent : value(axis);
    });
  const shape = {
    min: alongSpace((axis) => piece[axis].start, 0),
    max: alongSpace((axis) => piece[axis].end, 1),
    strides: alongSpace((axis) => strides[axis], 1),
  };
  const places = piece.reduce<number[][]>(
    (inner, { start, end }, axis) =>
      Array.from({ length: spaceAxisOf(axes[axis]) < 0 ? end - start : 1 }, (_, step) =>
        inner.map((place) => [...place, start + step]),
      ).flat(),
    [[]],
  );
  return places.map((place) => ({
    ...shape,
    frame: indexIn('frame', axes, place),
    component: indexIn('component', axes, place),
    first: place.reduce((sum, index, axis) => sum + (index - piece[axis].start) * strides[axis], 0),
  }));
}
