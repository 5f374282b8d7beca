import ambientCode from '../../../shaders/light/ambient.wgsl';
import pyramidCode from '../../../shaders/light/pyramid.wgsl';
import { type Vec3, mapVec3 } from '../../volume/geometry.ts';
import type { Context } from '../context.ts';
import { Build, Builds } from './build.ts';
import type { Cells } from './cells.ts';
import { lightPipeline, lightTexture, stageOver } from './passes.ts';

/** GAP in light/cells.wgsl. */
const GAP = 2;

/** A buffer is copied to a texture in rows of a multiple of 256 bytes. */
const ROW_MULTIPLE = 64;

/** How much of the sky each place sees, at half the cells' resolution. It depends on neither camera nor light. */
export async function ambientBuilds(
  { device, pipelines, lease }: Context,
  matter: Builds<GPUBuffer>,
  levels: readonly Cells[],
): Promise<Builds<GPUTexture>> {
  const [halveCells, halveTexels, trace] = await Promise.all([
    lightPipeline(pipelines, [pyramidCode], { FROM_CELLS: true }),
    lightPipeline(pipelines, [pyramidCode], { FROM_CELLS: false }),
    lightPipeline(pipelines, [ambientCode]),
  ]);
  function begin(level: number): Build<GPUTexture> {
    const { tiers, pyramidSize } = pyramidOver(levels[level].size);
    const [width, height, depth] = pyramidSize;
    const buffer = device.createBuffer({
      size: 4 * width * height * depth,
      usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
    });
    const pyramid = lightTexture(device, pyramidSize, GPUTextureUsage.COPY_DST);
    const ambient = lightTexture(device, tiers[0].size, GPUTextureUsage.STORAGE_BINDING);
    const sampler = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });
    const buffers = [matter.at(level).result, buffer];
    const halvings = tiers.map((tier, index) =>
      stageOver(device, index === 0 ? halveCells : halveTexels, buffers, { ...tier, pyramidSize }),
    );
    function copy(): void {
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToTexture(
        { buffer, bytesPerRow: 4 * width, rowsPerImage: height },
        { texture: pyramid },
        [...pyramidSize],
      );
      device.queue.submit([encoder.finish()]);
    }
    const tracing = stageOver(device, trace, [pyramid, sampler, ambient], {
      size: tiers[0].size,
      pyramidSize,
    });
    return new Build(ambient, [...halvings, { slices: 1, queue: copy }, tracing], [buffer, pyramid]);
  }
  return lease.get(['ambient light', matter], () => new Builds(begin));
}

/** It goes on until a cone from any place in any direction has left it. */
function pyramidOver(cells: Vec3): {
  tiers: { size: Vec3; column: number; finerColumn: number }[];
  pyramidSize: Vec3;
} {
  const tiers = [];
  let [size, column, finerColumn] = [cells, GAP, 0];
  while (tiers.length < 2 || Math.hypot(...size) > 4) {
    size = mapVec3((axis) => Math.ceil(size[axis] / 2));
    tiers.push({ size, column, finerColumn });
    [finerColumn, column] = [column, column + size[0] + GAP];
  }
  const width = Math.ceil(column / ROW_MULTIPLE) * ROW_MULTIPLE;
  return { tiers, pyramidSize: [width, cells[1] / 2 + 2 * GAP, cells[2] / 2 + 2 * GAP] };
}
