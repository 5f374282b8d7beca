import gridCode from '../../shaders/blocks/grid.wgsl';
import common from '../../shaders/common.wgsl';
import layouts from '../../shaders/layouts.wgsl';
import { bufferWith } from '../gpu/buffers.ts';
import { type Binding, type Constants, bindGroup, dispatch } from '../gpu/pipelines.ts';
import type { StructValue } from '../gpu/type-layout.ts';
import { type Vec3, clamp, mapVec3, spacingOf } from '../volume/geometry.ts';
import { voxelSide } from '../volume/scan.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import type { Context } from './context.ts';
import { pack } from './layouts.ts';

/** How a volume is cut into blocks for empty-space skipping. */
export interface BlockGrid {
  /** In voxels. */
  readonly blockSize: Vec3;
  readonly blockCount: Vec3;
  readonly total: number;
}

/** Smaller blocks fit the anatomy more closely; more of them take longer to flag while a function is dragged. */
const WANTED_BLOCKS = 80_000;
const LEAST_SIDE = 4;
const READS_PER_DISPATCH = 1 << 23;

/** Blocks are about as long on each side, in mm. */
export function blockGridOf(volume: Volume): BlockGrid {
  const side = Math.max(LEAST_SIDE, Math.cbrt(voxelCount(volume) / WANTED_BLOCKS));
  const spacing = spacingOf(volume.worldFromVoxel);
  const blockSize = mapVec3((axis) =>
    Math.round(clamp((side * voxelSide(volume)) / spacing[axis], Math.max(2, side / 4), side * 4)),
  );
  const blockCount = mapVec3((axis) => Math.ceil(volume.dimensions[axis] / blockSize[axis]));
  return { blockSize, blockCount, total: blockCount[0] * blockCount[1] * blockCount[2] };
}

export interface BlockPass {
  readonly code: readonly string[];
  readonly constants?: Constants;
  /** Further members of the BlockGrid struct. */
  readonly uniforms?: StructValue;
  /** How many texels it reads for each of the grid's voxels, if any. It is then cut into short dispatches. */
  readonly readsPerVoxel?: number;
}

/** Queues a pass for every block. The bindings are those from 1 on. */
export type ForEachBlock = (...bindings: readonly Binding[]) => void;

/** Compiles a shader of shaders/blocks/. */
export async function blockPass(
  { device, pipelines }: Context,
  grid: BlockGrid,
  pass: BlockPass,
): Promise<ForEachBlock> {
  const pipeline = await pipelines.get([common, layouts, gridCode, ...pass.code], pass.constants);
  const { blockSize, blockCount } = grid;
  const [width, height, depth] = blockCount;
  const voxelsPerSlice = width * height * blockSize[0] * blockSize[1] * blockSize[2];
  const slices = pass.readsPerVoxel
    ? Math.ceil(READS_PER_DISPATCH / (pass.readsPerVoxel * voxelsPerSlice))
    : depth;
  return (...bindings) => {
    for (let firstSlice = 0; firstSlice < depth; firstSlice += slices) {
      const uniforms = bufferWith(
        device,
        GPUBufferUsage.UNIFORM,
        pack('BlockGrid', { ...pass.uniforms, blockSize, blockCount, firstSlice }),
      );
      const group = bindGroup(device, pipeline.getBindGroupLayout(0), [uniforms, ...bindings]);
      dispatch(device, pipeline, [group], [width, height, Math.min(slices, depth - firstSlice)]);
      uniforms.destroy();
    }
  };
}
