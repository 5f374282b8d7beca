import gridCode from '../../../shaders/blocks/grid.wgsl';
import common from '../../../shaders/common.wgsl';
import layouts from '../../../shaders/layouts.wgsl';
import { type Dispatch, queueDispatches } from '../../gpu/dispatches.ts';
import { type Binding, type Constants, type LayoutEntry, layoutOf } from '../../gpu/pipelines.ts';
import type { StructValue } from '../../gpu/type-layout.ts';
import { workDone } from '../../gpu/waiting.ts';
import { type Vec3, clamp, mapVec3, scale, spacingOf } from '../../volume/geometry.ts';
import { voxelSide } from '../../volume/scan.ts';
import { sum } from '../../volume/sum.ts';
import { type Volume, voxelCount } from '../../volume/volume.ts';
import type { Context } from '../context.ts';
import { pack } from '../layouts.ts';

/** How a volume is cut into blocks for empty-space skipping. See blocks/grid.wgsl. */
export interface BlockGrid {
  /** In voxels. */
  readonly size: Vec3;
  readonly blockSize: Vec3;
  readonly blockCount: Vec3;
  readonly total: number;
}

/** Smaller blocks fit the anatomy more closely, but more than this many spare a ray nothing further. */
const WANTED_BLOCKS = 1_000_000;
const LEAST_SIDE = 2;

/** A row's flags fill one vec4u. */
const MOST_BLOCKS_ACROSS = 128;

/** BLOCKS_PER_WORD and STRIPS_PER_GROUP in blocks/grid.wgsl. */
const BLOCKS_PER_STRIP = 32;
const STRIPS_PER_GROUP = 32;

const READS_PER_DISPATCH = 1 << 23;

/** Blocks are about as long on each side, in mm. */
export function blockGridOf(volume: Volume): BlockGrid {
  const size = volume.dimensions;
  const side = Math.max(LEAST_SIDE, Math.cbrt(voxelCount(volume) / WANTED_BLOCKS));
  const spacing = spacingOf(volume.worldFromVoxel);
  const blockSize = mapVec3((axis) =>
    Math.max(
      Math.round(clamp((side * voxelSide(volume)) / spacing[axis], Math.max(1, side / 4), side * 4)),
      Math.floor(size[axis] / MOST_BLOCKS_ACROSS) + 1,
    ),
  );
  return gridWith(size, blockSize);
}

/** Each of its blocks is `side` of the grid's on every axis. */
export function coarsened({ size, blockSize }: BlockGrid, side: number): BlockGrid {
  return gridWith(size, scale(blockSize, side));
}

function gridWith(size: Vec3, blockSize: Vec3): BlockGrid {
  const blockCount = mapVec3((axis) => Math.floor(size[axis] / blockSize[axis]) + 1);
  return { size, blockSize, blockCount, total: blockCount[0] * blockCount[1] * blockCount[2] };
}

/** The channels' blocks lie one above the other in the skip map: its size, and the slice at which each begins. */
export function stackOf(grids: readonly BlockGrid[]): { size: Vec3; slices: number[] } {
  const counts = (axis: number): number[] => grids.map(({ blockCount }) => blockCount[axis]);
  return {
    size: [Math.max(...counts(0)), Math.max(...counts(1)), sum(counts(2))],
    slices: grids.map((_, level) => sum(counts(2).slice(0, level))),
  };
}

interface BlockPass {
  readonly code: readonly string[];
  readonly constants?: Constants;
  /** What it binds from 2 on. */
  readonly layout: readonly LayoutEntry[];
  /** How many texels it reads for each of the grid's voxels, if any. It is then cut into short dispatches. */
  readonly readsPerVoxel?: number;
  /** How many threads a row has, if not one for each strip. */
  readonly threadsPerRow?: number;
}

/** The dispatches of a pass over every block. `uniforms` are further members of the BlockGrid struct. */
export type ForEachBlock = (
  grid: BlockGrid,
  uniforms: StructValue,
  ...bindings: readonly Binding[]
) => Dispatch[];

export const READ_TEXELS: LayoutEntry = {
  texture: { sampleType: 'unfilterable-float', viewDimension: '3d' },
};

export const READ_BUFFER: LayoutEntry = { buffer: { type: 'read-only-storage' } };
export const WRITTEN_BUFFER: LayoutEntry = { buffer: { type: 'storage' } };

export function writtenTexels(format: GPUTextureFormat): LayoutEntry {
  return { storageTexture: { format, viewDimension: '3d' } };
}

/** One texel for each block, for passes to write and to read. */
export function blockTexture(device: GPUDevice, size: Vec3, format: GPUTextureFormat): GPUTexture {
  const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
  return device.createTexture({ size: [...size], dimension: '3d', format, usage });
}

/** Compiles a shader of shaders/blocks/. */
export async function blockPass({ device, pipelines }: Context, pass: BlockPass): Promise<ForEachBlock> {
  const pipeline = await pipelines.get([common, layouts, gridCode, ...pass.code], pass.constants, () =>
    layoutOf(device, [[{ buffer: {} }, { sampler: { type: 'non-filtering' } }, ...pass.layout]]),
  );
  const sampler = device.createSampler();
  return ({ size, blockSize, blockCount }, uniforms, ...bindings) => {
    const [width, height, depth] = blockCount;
    const voxelsPerSlice = width * height * blockSize[0] * blockSize[1] * blockSize[2];
    const slices = pass.readsPerVoxel
      ? Math.ceil(READS_PER_DISPATCH / (pass.readsPerVoxel * voxelsPerSlice))
      : depth;
    const threadsPerRow = pass.threadsPerRow ?? Math.ceil(width / BLOCKS_PER_STRIP);
    return Array.from({ length: Math.ceil(depth / slices) }, (_, index): Dispatch => {
      const firstSlice = index * slices;
      return {
        pipeline,
        uniforms: pack('BlockGrid', { ...uniforms, size, blockSize, blockCount, firstSlice }),
        resources: [sampler, ...bindings],
        workgroups: [
          Math.ceil(height / STRIPS_PER_GROUP),
          threadsPerRow,
          Math.min(slices, depth - firstSlice),
        ],
      };
    });
  };
}

/** In short submissions. Fewer rays would not make this work cheaper, so it must not count towards a frame's time. */
export async function finish(device: GPUDevice, dispatches: readonly Dispatch[]): Promise<void> {
  for (const dispatch of dispatches) queueDispatches(device, [dispatch]);
  await workDone(device);
}
