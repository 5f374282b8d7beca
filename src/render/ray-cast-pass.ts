import countCode from '../../shaders/count.wgsl';
import drawCode from '../../shaders/draw.wgsl';
import pickCode from '../../shaders/pick.wgsl';
import queriesCode from '../../shaders/queries.wgsl';
import { bufferWith, readBuffer } from '../gpu/buffers.ts';
import { bindGroup, dispatch, groupLayoutOf } from '../gpu/pipelines.ts';
import type { Camera } from '../scene/camera.ts';
import { clearChannel } from '../scene/channels.ts';
import type { Point, Rectangle, Size } from '../scene/layout.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import { type Vec3, mapVec3 } from '../volume/geometry.ts';
import { prepareCaster } from './caster.ts';
import { type ChannelResources, channelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { isShown } from './object-tables.ts';
import type { Addition } from './ray-cast-pipeline.ts';
import { type RayGrid, rayGridFor } from './ray-image.ts';
import { eyeOf, rayUniforms } from './view-uniforms.ts';

/** A view with everything on the GPU that it takes to draw it. */
export interface RayCastPass {
  readonly view: ResolvedView;
  /** Queues the grid's rays, or those in a part of its image that begins at a multiple of TILE. */
  cast(image: GPUTexture, grid: RayGrid, part?: Rectangle): void;
  /** False while `cast` draws with a draft of the light, because `buildLight` has yet to finish it. */
  readonly hasFinishedLight: boolean;
  /** Builds the light that the grid deserves, in submissions of about `milliseconds`, and yields 0 after each. */
  buildLight?(grid: RayGrid, milliseconds: number): AsyncGenerator<0>;
  /** What is seen at each of these pixels of a view of this size. */
  pick(size: Size, pixels: readonly Point[]): Promise<(Sight | undefined)[]>;
  /** The mean number of reads of voxels, labels, tables and blocks per ray: a cost that no adapter changes. */
  countReads(size: Size): Promise<number>;
}

export interface Sight {
  readonly position: Vec3;
  /** An index into the view's channels, or past their end if a mesh is seen. */
  readonly channel: number;
  /** An index into the view's meshes. */
  readonly mesh?: number;
}

const DRAW: Addition = { code: [drawCode], layout: [{ storageTexture: { format: 'rgba16float' } }] };
const PICK: Addition = {
  code: [queriesCode, pickCode],
  constants: { PICKING: true },
  layout: [{ buffer: { type: 'storage' } }],
};
const COUNT: Addition = { code: [queriesCode, countCode], layout: PICK.layout };

/** The least part of an image that is cast at once. */
export const TILE = [32, 8] as const;

/** GROUP in draw.wgsl. */
const GROUP = [32, 16] as const;

/** Reads are counted on an even grid with this many rays a side. */
const COUNTED_SIDE = 96;

export async function prepareRayCast(context: Context, view: ResolvedView): Promise<RayCastPass> {
  const { device } = context;
  const channels: ChannelResources[] = [];
  for (const channel of view.channels) channels.push(await channelResources(context, channel));
  const showsVolumes = view.channels.some(({ objects }) => objects.some(isShown));
  const showsMeshes = view.meshes.some(({ opacity }) => opacity > 0);
  if (!showsVolumes && !showsMeshes) return emptyPass(device, view);

  // The ray loop needs a channel, even if there are only meshes to see.
  const drawn = showsVolumes ? channels : [await channelResources(context, clearChannel(view.scans[0]))];
  const caster = await prepareCaster(
    context,
    { ...view, channels: drawn.map(({ channel }) => channel) },
    drawn,
  );
  const meshes = showsMeshes
    ? await (await import('./meshes/mesh-tables.ts')).meshTables(context, view)
    : undefined;
  const light =
    view.light &&
    (await (await import('./light/light-volume.ts')).lightVolume(context, caster, view.light, meshes));
  const pipeline = await caster.compile(DRAW, { meshes, light });

  const cameraFor = ({ width, height }: Size): Camera => cameraOf(view, width / height);
  function run(
    entry: GPUComputePipeline,
    output: GPUTexture | GPUBuffer,
    grid: RayGrid,
    part: Rectangle,
  ): void {
    const camera = cameraFor(grid.view);
    const eye = eyeOf(view, camera);
    caster.readyFor(deservedRays(grid, view));
    // First, because building the light writes the view's uniforms too. Queries make do with any light.
    const lighting = light?.bindings(entry === pipeline ? raysOf(grid) : 0, eye);
    const groups = caster.bind(
      entry,
      eye,
      [output, ...(meshes?.bindings(eye) ?? [])],
      rayUniforms(view, camera, grid, part),
    );
    if (lighting) groups.push(bindGroup(device, groupLayoutOf(entry, 3), lighting));
    dispatch(device, entry, groups, [part.width, part.height, 1], GROUP);
  }
  async function query(entry: Addition, size: Size, pixels: readonly Point[]): Promise<Float32Array[]> {
    const compiled = await caster.compile(entry, { meshes, light });
    const centred = Float32Array.from(
      pixels.flatMap(({ x, y }) => [x - size.width / 2, y - size.height / 2, 0, 0]),
    );
    const queries = bufferWith(device, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC, centred);
    run(compiled, queries, rayGridFor(size, view.sampling), { x: 0, y: 0, width: pixels.length, height: 1 });
    const answers = new Float32Array(await readBuffer(device, queries).finally(() => queries.destroy()));
    return pixels.map((_, index) => answers.subarray(4 * index, 4 * index + 4));
  }

  return {
    view,
    cast: (image, grid, part = { ...grid, x: 0, y: 0 }) => run(pipeline, image, grid, part),
    get hasFinishedLight() {
      return light?.isFinished ?? true;
    },
    buildLight:
      light &&
      ((grid, milliseconds) => {
        const rays = deservedRays(grid, view);
        caster.readyFor(rays);
        return light.build(rays, milliseconds);
      }),
    async pick(size, pixels) {
      const eye = eyeOf(view, cameraFor(size));
      return (await query(PICK, size, pixels)).map((answer) => {
        const position = mapVec3((axis) => eye[axis] + answer[axis]);
        const mesh = answer[3] - drawn.length;
        if (mesh >= 0) return { position, channel: view.channels.length, mesh };
        return answer[3] < 0 ? undefined : { position, channel: answer[3] };
      });
    },
    async countReads(size) {
      const shares = Array.from({ length: COUNTED_SIDE }, (_, index) => (index + 0.5) / COUNTED_SIDE);
      const pixels = shares.flatMap((y) => shares.map((x) => ({ x: x * size.width, y: y * size.height })));
      return (await query(COUNT, size, pixels)).reduce((sum, [reads]) => sum + reads, 0) / pixels.length;
    },
  };
}

/** Of the whole view, of which the grid may be a tile. */
function raysOf({ view, spacing }: RayGrid): number {
  return (view.width * view.height) / spacing ** 2;
}

/** How many rays to prepare for: a finished picture deserves everything, however small it is. */
function deservedRays(grid: RayGrid, { sampling }: ResolvedView): number {
  const isFinished =
    grid.step === sampling.distance && grid.spacing === rayGridFor(grid.view, sampling).spacing;
  return isFinished ? Infinity : raysOf(grid);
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
    hasFinishedLight: true,
    pick: (_, pixels) => Promise.resolve(pixels.map(() => undefined)),
    countReads: () => Promise.resolve(0),
  };
}
