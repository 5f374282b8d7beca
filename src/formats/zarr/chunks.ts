import type { Chunk, DataType, Array as ZarrArray } from 'zarrita';
import { InputError } from '../../volume/input-error.ts';
import type { Voxels } from '../../volume/volume.ts';
import { mapInParallel } from '../in-parallel.ts';
import type { ReadOptions } from '../reader.ts';
import { type Axis, type Layout, valueCount } from '../voxels/layout.ts';
import { SCALAR_TYPES, valuesFromBytes } from '../voxels/scalar-types.ts';

const PARALLEL_CHUNKS = 8;
const MAX_CHUNKS = 2 ** 20;

/** Copies every chunk to its place in the frames. `axes` are in the array's order, slowest first. */
export async function readChunks(
  array: ZarrArray<DataType>,
  axes: readonly Axis[],
  layout: Layout,
  { signal, onProgress }: ReadOptions,
): Promise<Voxels[]> {
  const {
    dimensions: [width, height, depth],
    components,
    type,
  } = layout;
  const grid = array.shape.map((size, axis) => Math.ceil(size / array.chunks[axis]));
  const count = grid.reduce((product, size) => product * size);
  if (count > MAX_CHUNKS)
    throw new InputError(`The array has ${count} chunks, and the limit is ${MAX_CHUNKS}.`);
  const frameLength = width * height * depth * components;
  const frames = Array.from({ length: layout.frames }, () => new SCALAR_TYPES[type].Array(frameLength));

  // Steps through all frames laid end to end.
  const roleSteps = {
    component: 1,
    i: components,
    j: components * width,
    k: components * width * height,
    frame: frameLength,
  };
  const steps = axes.map(
    ({ role }, axis) =>
      roleSteps[role] * valueCount(axes.slice(axis + 1).filter((other) => other.role === role)),
  );
  const rowAxis = axes.findIndex(({ role }) => role === 'i');

  function place(values: Voxels, stride: readonly number[], corner: readonly number[]): void {
    const sizes = corner.map((start, axis) => Math.min(array.chunks[axis], array.shape[axis] - start));
    const [rowSize, rowStride] = [sizes[rowAxis], stride[rowAxis]];
    const visit = (axis: number, from: number, to: number): void => {
      if (axis === axes.length) {
        const frame = frames[Math.floor(to / frameLength)];
        const start = to % frameLength;
        for (let index = 0; index < rowSize; index++)
          frame[start + index * components] = values[from + index * rowStride];
        return;
      }
      for (let index = 0; index < (axis === rowAxis ? 1 : sizes[axis]); index++) {
        visit(axis + 1, from + index * stride[axis], to + (corner[axis] + index) * steps[axis]);
      }
    };
    visit(0, 0, 0);
  }

  let done = 0;
  await mapInParallel(Array.from({ length: count }), PARALLEL_CHUNKS, async (_, index) => {
    signal?.throwIfAborted();
    const position = grid.map(
      (size, axis) =>
        Math.floor(index / grid.slice(axis + 1).reduce((product, inner) => product * inner, 1)) % size,
    );
    const chunk = await array.getChunk(position);
    if (chunk.data.length !== array.chunks.reduce((product, size) => product * size)) {
      throw new InputError(`Chunk ${position.join('.')} is damaged or cut short.`);
    }
    place(
      valuesOf(chunk, layout),
      chunk.stride,
      position.map((step, axis) => step * array.chunks[axis]),
    );
    done++;
    onProgress?.('Reading', done / count);
  });
  return frames;
}

function valuesOf({ data }: Chunk<DataType>, { type }: Layout): Voxels {
  if (data instanceof BigInt64Array || data instanceof BigUint64Array)
    return valuesFromBytes(data.slice().buffer, type, true);
  return ArrayBuffer.isView(data) ? (data as Voxels) : Uint8Array.from(data as Iterable<boolean>, Number);
}
