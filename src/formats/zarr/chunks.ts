import type { Chunk, DataType, Array as ZarrArray } from 'zarrita';
import { mapVec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Region } from '../../volume/reduction.ts';
import type { Voxels } from '../../volume/volume.ts';
import { mapInParallel } from '../in-parallel.ts';
import type { ReadOptions } from '../reader.ts';
import { SPACE_ROLES, valueCount } from '../voxels/layout.ts';
import { valuesFromBytes } from '../voxels/scalar-types.ts';
import type { Level } from './level.ts';

/** More than there are requests at once, so that the network is busy while chunks are decoded. */
const PARALLEL_CHUNKS = 8;
const BYTES_IN_WORK = 2 ** 28;
const MAX_CHUNKS = 2 ** 20;

/** The chunks that hold a region: along each of the array's axes, the first of them and how many. */
interface Span {
  readonly first: readonly number[];
  readonly counts: readonly number[];
  readonly count: number;
  readonly chunkBytes: number;
}

const productOf = (numbers: readonly number[]): number =>
  numbers.reduce((product, size) => product * size, 1);

export function spanOf({ axes, chunkShape, layout }: Level, region?: Region): Span {
  const ends = axes.map(({ role, size }, axis) => {
    const space = SPACE_ROLES.findIndex((other) => other === role);
    const [min, max] = region && space >= 0 ? [region.min[space], region.max[space]] : [0, size];
    return [Math.floor(min / chunkShape[axis]), Math.ceil(max / chunkShape[axis])];
  });
  const counts = ends.map(([first, end]) => end - first);
  const count = productOf(counts);
  if (count > MAX_CHUNKS)
    throw new InputError(`The array is too large: it has ${count} chunks, and the limit is ${MAX_CHUNKS}.`);
  const chunkBytes = productOf(chunkShape) * layout.bytesPerValue;
  return { first: ends.map(([first]) => first), counts, count, chunkBytes };
}

/** Hands the sink every chunk that it needs, in the order that they are stored. */
export async function feedChunks(
  array: ZarrArray<DataType>,
  level: Level,
  sink: VoxelSink,
  { signal, onProgress }: ReadOptions,
): Promise<void> {
  const { first, counts, count, chunkBytes } = spanOf(level, sink.region);
  const width = Math.min(Math.ceil(BYTES_IN_WORK / chunkBytes), PARALLEL_CHUNKS);
  let done = 0;
  await mapInParallel(Array.from({ length: count }), width, async (_, index) => {
    signal?.throwIfAborted();
    const position = counts.map(
      (size, axis) => first[axis] + (Math.floor(index / productOf(counts.slice(axis + 1))) % size),
    );
    const corner = position.map((step, axis) => step * level.chunkShape[axis]);
    const box = boxAt(level, corner);
    if (isNeeded(sink, box)) {
      const chunk = await array.getChunk(position);
      signal?.throwIfAborted();
      if (chunk.data.length !== productOf(level.chunkShape))
        throw new InputError(`Chunk ${position.join('.')} is damaged or cut short.`);
      addChunk(sink, level, chunk, corner, box);
    }
    onProgress?.('Reading', ++done / count);
  });
}

const spaceAxesOf = ({ axes }: Level): number[] =>
  SPACE_ROLES.map((role) => axes.findIndex((axis) => axis.role === role));

/** A chunk at an edge reaches past the array, and a flat image has no third axis. */
function boxAt(level: Level, corner: readonly number[]): Region {
  const space = spaceAxesOf(level);
  const min = mapVec3((axis) => corner[space[axis]] ?? 0);
  const max = mapVec3((axis) =>
    Math.min(min[axis] + (level.chunkShape[space[axis]] ?? 1), level.layout.dimensions[axis]),
  );
  return { min, max };
}

/** Thinning out labels passes over whole chunks, where those are thin. */
function isNeeded(sink: VoxelSink, { min, max }: Region): boolean {
  return min.every((start, axis) => {
    for (let index = start; index < max[axis]; index++) if (sink.needs(axis, index)) return true;
    return false;
  });
}

/** Adds each of the chunk's times and channels. */
function addChunk(
  sink: VoxelSink,
  level: Level,
  chunk: Chunk<DataType>,
  corner: readonly number[],
  box: Region,
): void {
  const { axes, chunkShape } = level;
  const values = valuesOf(chunk, level);
  const space = spaceAxesOf(level);
  const strides = mapVec3((axis) => chunk.stride[space[axis]] ?? 0);
  function visit(axis: number, place: { first: number; frame: number; component: number }): void {
    if (axis === axes.length) return sink.add(values, { ...box, ...place, strides });
    const { role, size } = axes[axis];
    if (role !== 'frame' && role !== 'component') return visit(axis + 1, place);
    const step = valueCount(axes.slice(axis + 1).filter((other) => other.role === role));
    for (let index = 0; index < Math.min(chunkShape[axis], size - corner[axis]); index++) {
      const first = place.first + index * chunk.stride[axis];
      visit(axis + 1, { ...place, first, [role]: place[role] + (corner[axis] + index) * step });
    }
  }
  visit(0, { first: 0, frame: 0, component: 0 });
}

function valuesOf({ data }: Chunk<DataType>, { layout }: Level): Voxels {
  if (data instanceof BigInt64Array || data instanceof BigUint64Array)
    return valuesFromBytes(data.slice().buffer, layout.type, true);
  return ArrayBuffer.isView(data) ? (data as Voxels) : Uint8Array.from(data as Iterable<boolean>, Number);
}
