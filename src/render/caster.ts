import { bufferWith } from '../gpu/buffers.ts';
import { type Binding, bindGroup, groupLayoutOf } from '../gpu/pipelines.ts';
import type { StructValue } from '../gpu/type-layout.ts';
import { levelsOf } from '../scene/detail.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import type { Vec3 } from '../volume/geometry.ts';
import type { ChannelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { pack } from './layouts.ts';
import { texturesOf } from './link-shader.ts';
import { objectTables } from './object-tables.ts';
import { type Addition, type Additions, affordableMapKind, rayCastPipeline } from './ray-cast-pipeline.ts';
import { type SkipMap, prepareSkipping } from './skipping/skip-map.ts';
import { viewUniforms } from './view-uniforms.ts';

/** A view's volumes on the GPU, for any shader that reads them as the ray caster does. */
export interface Caster {
  readonly view: ResolvedView;
  /** Stands for all that it binds: the same for as long as the volumes, their looks and the skipping are. */
  readonly identity: readonly (object | string)[];
  compile(entry: Addition, additions?: Additions): Promise<GPUComputePipeline>;
  /** Queues whatever is worth preparing for a picture of so many rays. */
  readyFor(rays: number): void;
  /** Queues the view's uniforms, with `rays` among them, and gives the first three bind groups. */
  bind(pipeline: GPUComputePipeline, eye: Vec3, own: readonly Binding[], rays?: StructValue): GPUBindGroup[];
}

/** For a view that shows at least one object. */
export async function prepareCaster(
  context: Context,
  view: ResolvedView,
  channels: readonly ChannelResources[],
): Promise<Caster> {
  const { device, lease } = context;
  const tables = await objectTables(context, view);
  const mapKind = affordableMapKind(device, view, channels);
  const skipping =
    mapKind === 'none' ? undefined : await prepareSkipping(context, mapKind, levelsOf(channels), tables);
  const uniforms = await lease.get(['view uniforms'], () =>
    bufferWith(device, GPUBufferUsage.UNIFORM, pack('View')),
  );
  const { objects, surfaces, bands, labels } = tables.buffers;
  const filters = [view.sampling.interpolation, 'nearest'] as const;
  const samplers = filters.map((filter) => device.createSampler({ magFilter: filter, minFilter: filter }));
  const textures = texturesOf(channels).map(({ texture }) => texture);
  let bound: { readonly map?: SkipMap; readonly groups: readonly GPUBindGroup[] } | undefined;

  return {
    view,
    identity: [tables, mapKind, ...textures],
    compile: (entry, additions = {}) => rayCastPipeline(context, view, channels, entry, additions),
    readyFor: (rays) => skipping?.readyFor?.(rays),
    bind(pipeline, eye, own, rays) {
      const map = skipping?.map;
      device.queue.writeBuffer(
        uniforms,
        0,
        pack('View', { ...viewUniforms(view, eye, channels, tables, map?.grids), ...rays }),
      );
      if (!bound || bound.map !== map) {
        const shared = [objects, surfaces, bands, labels, ...samplers, tables.texture];
        const groups = [map ? [...shared, map.texture] : shared, textures].map((resources, index) =>
          bindGroup(device, groupLayoutOf(pipeline, index + 1), resources),
        );
        bound = { map, groups };
      }
      return [bindGroup(device, groupLayoutOf(pipeline, 0), [uniforms, ...own]), ...bound.groups];
    },
  };
}
