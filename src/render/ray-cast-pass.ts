import drawCode from '../../shaders/draw.wgsl';
import pickCode from '../../shaders/pick.wgsl';
import { bufferWith, readBuffer, storageBuffer } from '../gpu/buffers.ts';
import { type Constants, bindGroup, dispatch } from '../gpu/pipelines.ts';
import type { Camera } from '../scene/camera.ts';
import type { Point, Size } from '../scene/layout.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import { type Vec3, mapVec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { profileFor } from '../volume/scan.ts';
import { type ChannelResources, channelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { pack, sizeOf } from './layouts.ts';
import { type BoundTexture, linkShader, texturesOf } from './link-shader.ts';
import { MODES, RUN_MODES } from './modes.ts';
import { importancesOf, isShown, objectTables } from './object-tables.ts';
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
}

export interface Sight {
  readonly position: Vec3;
  /** An index into the view's channels. */
  readonly channel: number;
}

const MOST_IMPORTANCES = 16;

export async function prepareRayCast(context: Context, view: ResolvedView): Promise<RayCastPass> {
  const { device, pipelines, lease } = context;
  const channels: ChannelResources[] = [];
  for (const channel of view.channels) channels.push(await channelResources(context, channel));
  const textures = texturesOf(channels);
  const ranks = Math.max(importancesOf(view).length, 1);
  if (textures.length > device.limits.maxSampledTexturesPerShaderStage) {
    throw new InputError(
      'The scene has more colour layers and label maps than this graphics card can show at once.',
    );
  }
  if (ranks > MOST_IMPORTANCES)
    throw new InputError(`A view can tell apart at most ${MOST_IMPORTANCES} values of "importance".`);

  const shown = view.channels.flatMap(({ objects }) => objects.filter(isShown));
  const modes = RUN_MODES.filter((mode) => shown.some((object) => object.mode === mode));
  if (modes.length === 0) {
    return {
      view,
      cast: (image) => clear(device, image),
      pick: (_, pixels) => Promise.resolve(pixels.map(() => undefined)),
    };
  }

  const constants = constantsOf(view, cameraOf(view, 1));
  const tables = await objectTables(context, view);
  const compile = (entry: string, output: LayoutEntry): Promise<GPUComputePipeline> =>
    pipelines.get([...linkShader(channels, modes, ranks), entry], constants, () =>
      layoutFor(device, output, textures),
    );
  const [pipeline, blocks] = await Promise.all([
    compile(drawCode, { storageTexture: { format: 'rgba16float' } }),
    constants.SKIPPING
      ? skipMap(context, channels, tables)
      : lease.get(['no blocks'], () => storageBuffer(device, sizeOf('Block'))),
  ]);
  const uniforms = await lease.get(['view uniforms'], () =>
    bufferWith(device, GPUBufferUsage.UNIFORM, pack('View')),
  );
  const filter = view.sampling.interpolation;
  const { objects, bands, labels } = tables.buffers;
  const groups = [
    bindGroup(device, pipeline.getBindGroupLayout(1), [
      objects,
      tables.buffers.tables,
      bands,
      labels,
      blocks,
      device.createSampler({ magFilter: filter, minFilter: filter }),
    ]),
    bindGroup(
      device,
      pipeline.getBindGroupLayout(2),
      textures.map(({ texture }) => texture),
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
    dispatch(device, entry, [target, ...groups], [width, rows[1] - rows[0], 1]);
  }
  return {
    view,
    cast: (image, grid, from = 0, to = grid.height) => run(pipeline, image, grid, [from, to], grid.width),
    async pick(size, pixels) {
      const entry = await compile(pickCode, { buffer: { type: 'storage' } });
      const centred = Float32Array.from(
        pixels.flatMap(({ x, y }) => [x - size.width / 2, y - size.height / 2, 0, 0]),
      );
      const picks = bufferWith(device, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC, centred);
      run(entry, picks, rayGridFor(size, view.sampling), [0, 1], pixels.length);
      const results = new Float32Array(await readBuffer(device, picks).finally(() => picks.destroy()));
      const eye = eyeOf(view, cameraFor(size));
      return pixels.map((_, index) => {
        const channel = results[4 * index + 3];
        return channel < 0
          ? undefined
          : { position: mapVec3((axis) => eye[axis] + results[4 * index + axis]), channel };
      });
    },
  };
}

/** Whatever a view does not use is compiled out. */
function constantsOf(view: ResolvedView, camera: Camera): Constants {
  const { channels, sampling } = view;
  const objects = channels.flatMap((channel) => channel.objects);
  const shown = objects.filter(isShown);
  const isNearest = sampling.interpolation === 'nearest';
  return {
    PERSPECTIVE: camera.projection === 'perspective',
    CLIPPED: view.clipPlanes.length > 0,
    CROPPED: view.crop !== undefined,
    SLICED: view.mode === 'slice',
    NEAREST: isNearest,
    MASKED: channels.some(({ scan, component }) => profileFor(scan, component).hasMissing),
    // Nearest sampling has no values between one sample's and the next's.
    PREINTEGRATED: sampling.preintegrate && !isNearest,
    GRADIENT_OPACITY: shown.some(({ transferFunction }) => transferFunction.gradientOpacity),
    SHADED: view.shading.enabled,
    SKIPPING: sampling.skipEmptySpace && view.mode !== 'slice',
    SKIPPING_BY_RUN: view.mode === 'two-level' || shown.some(({ mode }) => MODES[mode].learns),
    TWO_LEVEL: view.mode === 'two-level',
  };
}

type LayoutEntry = Omit<GPUBindGroupLayoutEntry, 'binding' | 'visibility'>;

function layoutFor(
  device: GPUDevice,
  output: LayoutEntry,
  textures: readonly BoundTexture[],
): GPUPipelineLayout {
  const group = (...entries: LayoutEntry[]): GPUBindGroupLayout =>
    device.createBindGroupLayout({
      entries: entries.map((entry, binding) => ({ ...entry, binding, visibility: GPUShaderStage.COMPUTE })),
    });
  const storage = { buffer: { type: 'read-only-storage' } } as const;
  return device.createPipelineLayout({
    bindGroupLayouts: [
      group({ buffer: {} }, output),
      group(storage, storage, storage, storage, storage, { sampler: {} }),
      group(...textures.map(({ sampleType }) => ({ texture: { sampleType, viewDimension: '3d' as const } }))),
    ],
  });
}

function clear(device: GPUDevice, image: GPUTexture): void {
  const encoder = device.createCommandEncoder();
  encoder
    .beginRenderPass({ colorAttachments: [{ view: image.createView(), loadOp: 'clear', storeOp: 'store' }] })
    .end();
  device.queue.submit([encoder.finish()]);
}
