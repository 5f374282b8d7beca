import { type Vec3, add, mapVec3, subtract } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Region } from '../../volume/reduction.ts';
import { voxelCount } from '../../volume/volume.ts';

/** Neighbouring pieces share points, which go to the later one. Gives the boxes that are left to each. */
export function sharesOf(pieces: readonly Region[], dimensions: Vec3): Region[][] {
  const fits = ({ min, max }: Region): boolean =>
    min.every((start, axis) => Number.isInteger(start) && start >= 0 && max[axis] <= dimensions[axis]);
  const shares = pieces.map((piece, index) =>
    pieces.slice(index + 1).reduce((left, later) => left.flatMap((box) => without(box, later)), [piece]),
  );
  const filled = shares
    .flat()
    .reduce((sum, { min, max }) => sum + voxelCount({ dimensions: subtract(max, min) }), 0);
  if (!pieces.every(fits) || filled < voxelCount({ dimensions }))
    throw new InputError("The file's pieces do not fill its WholeExtent.");
  return shares;
}

/** Takes a piece's voxels by their indices within it, and passes on its share. Undefined if none is needed. */
export function pieceSink(sink: VoxelSink, piece: Region, share: readonly Region[]): VoxelSink | undefined {
  const wanted = common(piece, sink.region);
  return (
    wanted && {
      region: { min: subtract(wanted.min, piece.min), max: subtract(wanted.max, piece.min) },
      needs: (axis, index) => sink.needs(axis, index + piece.min[axis]),
      add(values, box) {
        const placed = { min: add(box.min, piece.min), max: add(box.max, piece.min) };
        for (const own of share.flatMap((each) => common(each, placed) ?? [])) {
          const steps = subtract(own.min, placed.min).map((count, axis) => count * box.strides[axis]);
          sink.add(values, { ...box, ...own, first: box.first + steps[0] + steps[1] + steps[2] });
        }
      },
    }
  );
}

function common(a: Region, b: Region): Region | undefined {
  const min = mapVec3((axis) => Math.max(a.min[axis], b.min[axis]));
  const max = mapVec3((axis) => Math.min(a.max[axis], b.max[axis]));
  return min.every((start, axis) => start < max[axis]) ? { min, max } : undefined;
}

/** What lies before and after the hole along each axis in turn. */
function without(box: Region, other: Region): Region[] {
  const hole = common(box, other);
  if (!hole) return [box];
  return [0, 1, 2].flatMap((cut) => {
    const side = (start: number, end: number): Region => ({
      min: mapVec3((axis) => (axis === cut ? start : (axis < cut ? hole : box).min[axis])),
      max: mapVec3((axis) => (axis === cut ? end : (axis < cut ? hole : box).max[axis])),
    });
    return [side(box.min[cut], hole.min[cut]), side(hole.max[cut], box.max[cut])].filter(
      ({ min, max }) => min[cut] < max[cut],
    );
  });
}
