import countCode from '../../shaders/count.wgsl';
import drawCode from '../../shaders/draw.wgsl';
import pickCode from '../../shaders/pick.wgsl';
import queriesCode from '../../shaders/queries.wgsl';
import { bufferWith, readBuffer, storageBuffer } from '../gpu/buffers.ts';
import { filtersFloats } from '../gpu/device.ts';
import { bindGroup, dispatch } from '../gpu/pipelines.ts';
import type { Camera } from '../scene/camera.ts';
import { levelsOf } from '../scene/detail.ts';
import type { Point, Size } from '../scene/layout.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import { type Vec3, mapVec3 } from '../volume/geometry.ts';
import { type ChannelResources, channelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { pack, sizeOf } from './layouts.ts';
import { texturesOf } from './link-shader.ts';
import { isShown, objectTables } from './object-tables.ts';
import { type Entry, rayCastPipeline, skips } from './ray-cast-pipeline.ts';
import { type RayGrid, rayGridFor } from './ray-image.ts';
import { skipMap } from './skip-map.ts';
import { eyeOf, viewUniforms } from './view-uniforms.ts';

/** A view with everything on the GPU that it takes to draw it. */
export interface RayCastPass {
  readonly view: ResolvedView;
  /** Queues the grid's rays from row `from` up to row `to`. */
  cast(image: GPUTexture, grid: RayGrid, from?: number, to?: number): void;
  /** What is seen at each of these pixels of a view of this size. */
  pick(size: Size, pixels: readonly Point[]): Promise<(Sight | undefined)[]>;
  /** The mean number of reads of voxels, labels, tables and blocks per ray: a cost that no adapter changes. */
  countReads(size: Size): Promise<number>;
}

export interface Sight {
  readonly position: Vec3;
  /** An index into the view's channels. */
  readonly channel: number;
}

const DRAW: Entry = { code: [drawCode], output: { storageTexture: { format: 'rgba16float' } } };
const PICK: Entry = { code: [queriesCode, pickCode], output: { buffer: { type: 'storage' } } };
const COUNT: Entry = { ...PICK, code: [queriesCode, countCode] };

/** TILE in draw.wgsl. */
export const TILE = [64, 4] as const;

/** Reads are counted on an even grid with this many rays a side. */
const COUNTED_SIDE = 96;

export async function prepareRayCast(context: Context, view: ResolvedView): Promise<RayCastPass> {
  const { device, lease } = context;
  const channels: ChannelResources[] = [];
  for (const channel of view.channels) channels.push(await channelResources(context, channel));
  if (!view.channels.some(({ objects }) => objects.some(isShown))) return emptyPass(device, view);

  const tables = await objectTables(context, view);
  const pipeline = await rayCastPipeline(context, view, channels, DRAW);
  const blocks = await (skips(view)
    ? skipMap(context, levelsOf(channels), tables)
    : lease.get(['no blocks'], () => storageBuffer(device, sizeOf('Block'))));
  const uniforms = await lease.get(['view uniforms'], () =>
    bufferWith(device, GPUBufferUsage.UNIFORM, pack('View')),
  );
  const sampler = (filter: GPUFilterMode): GPUSampler =>
    device.createSampler({ magFilter: filter, minFilter: filter });
  const { objects, surfaces, bands, labels } = tables.buffers;
  const samplers = [
    view.sampling.interpolation,
    'nearest',
    filtersFloats(device) ? 'linear' : 'nearest',
  ] as const;
  const groups = [
    bindGroup(device, pipeline.getBindGroupLayout(1), [
      objects,
      surfaces,
      bands,
      labels,
      blocks,
      ...samplers.map(sampler),
      tables.texture,
    ]),
    bindGroup(
      device,
      pipeline.getBindGroupLayout(2),
      texturesOf(channels).map(({ texture }) => texture),
    ),
  ];

  const cameraFor = ({ width, height }: Size): Camera => cameraOf(view, width / height);
  function run(
    entry: GPUComputePipeline,
    output: GPUTexture | GPUBuffer,
    grid: RayGrid,
    rows: readonly [number, number],
    width: number,
  ): void {
    device.queue.writeBuffer(
      uniforms,
      0,
      pack('View', { ...viewUniforms(view, cameraFor(grid.view), grid, channels, tables), rows }),
    );
    const target = bindGroup(device, entry.getBindGroupLayout(0), [uniforms, output]);
    dispatch(device, entry, [target, ...groups], [width, rows[1] - rows[0], 1], TILE);
  }
  async function query(entry: Entry, size: Size, pixels: readonly Point[]): Promise<Float32Array[]> {
    const compiled = await rayCastPipeline(context, view, channels, entry);
    const centred = Float32Array.from(
      pixels.flatMap(({ x, y }) => [x - size.width / 2, y - size.height / 2, 0, 0]),
    );
    const queries = bufferWith(device, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC, centred);
    run(compiled, queries, rayGridFor(size, view.sampling), [0, 1], pixels.length);
    const answers = new Float32Array(await readBuffer(device, queries).finally(() => queries.destroy()));
    return pixels.map((_, index) => answers.subarray(4 * index, 4 * index + 4));
  }

  return {
    view,
    cast: (image, grid, from = 0, to = grid.height) => run(pipeline, image, grid, [from, to], grid.width),
    async pick(size, pixels) {
      const eye = eyeOf(view, cameraFor(size));
      return (await query(PICK, size, pixels)).map((answer) =>
        answer[3] < 0
          ? undefined
          : { position: mapVec3((axis) => eye[axis] + answer[axis]), channel: answer[3] },
      );
    },
    async countReads(size) {
      const shares = Array.from({ length: COUNTED_SIDE }, (_, index) => (index + 0.5) / COUNTED_SIDE);
      const pixels = shares.flatMap((y) => shares.map((x) => ({ x: x * size.width, y: y * size.height })));
      return (await query(COUNT, size, pixels)).reduce((sum, [reads]) => sum + reads, 0) / pixels.length;
    },
  };
}

function emptyPass(device: GPUDevice, view: ResolvedView): RayCastPass {
  return {
    view,
    cast(image) {
      const encoder = device.createCommandEncoder();
      encoder
        .beginRenderPass({
          colorAttachments: [{ view: image.createView(), loadOp: 'clear', storeOp: 'store' }],
        })
        .end();
      device.queue.submit([encoder.finish()]);
    },
    pick: (_, pixels) => Promise.resolve(pixels.map(() => undefined)),
    countReads: () => Promise.resolve(0),
  };
}
