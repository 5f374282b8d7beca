import clearancesCode from '../../../shaders/blocks/clearances.wgsl';
import flagsCode from '../../../shaders/blocks/flags.wgsl';
import spreadCode from '../../../shaders/blocks/spread.wgsl';
import { storageBuffer } from '../../gpu/buffers.ts';
import { finiteFloat } from '../../gpu/type-layout.ts';
import { type Affine, cornersOf, invert, length } from '../../volume/geometry.ts';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import type { ObjectTables } from '../object-tables.ts';
import { blockLabelsOf, rangesOf } from './block-contents.ts';
import { READ_TEXELS, blockPass, blockTexture, stackOf, writtenTexels } from './block-grid.ts';
import type { SkipMap } from './skip-map.ts';

/** In blocks. The first ring is the block itself, and the last ends 21 blocks from it. */
const RING_WIDTHS = [1, 1, 1, 1, 2, 3, 5, 8];

/** In each ring, a row has 128 flags for what shows and as many for mixed labels. */
const BYTES_PER_ROW = 32;

/** Building the map costs about as much as skipping saves this many rays, for each block. */
const RAYS_PER_BLOCK = 1 / 16;

/** No clearance, and a range that is never quiet. */
const UNKNOWN_BLOCK = Float32Array.from([0, 0, -Infinity, Infinity], finiteFloat);

const READ_BUFFER = { buffer: { type: 'read-only-storage' } } as const;
const WRITTEN_BUFFER = { buffer: { type: 'storage' } } as const;

interface Contents {
  readonly ranges: GPUTexture;
  readonly blockLabels?: GPUBuffer;
}

/** How far each block is from anything that shows. Rebuilt only when what is empty changes. */
export async function clearanceMap(
  context: Context,
  levels: readonly ChannelResources[],
  tables: ObjectTables,
  isSharedOut: boolean,
): Promise<SkipMap> {
  const { device, lease } = context;
  const contents: Contents[] = [];
  for (const level of levels) {
    const ranges = await rangesOf(context, level);
    contents.push({ ranges, blockLabels: isSharedOut ? await blockLabelsOf(context, level) : undefined });
  }
  const key = contents.flatMap(({ ranges, blockLabels }) => [ranges, blockLabels]);
  const map = await lease.get(['clearances', Number(isSharedOut), tables.emptiness, ...key], () => {
    const texture = blockTexture(device, [1, 1, 1], 'rgba32float');
    device.queue.writeTexture({ texture }, UNKNOWN_BLOCK, {}, [1]);
    const shared = { texture, isBuilt: false, destroy: () => shared.texture.destroy() };
    return shared;
  });
  // The map outlives the tables that it was first asked for with, so each view brings its own builder.
  const build = await builderOf(context, levels, contents, tables, isSharedOut);
  const blocks = levels.reduce((sum, { grid }) => sum + grid.total, 0);
  return {
    get texture() {
      return map.texture;
    },
    readyFor(rays) {
      if (map.isBuilt || rays < RAYS_PER_BLOCK * blocks) return;
      map.texture.destroy();
      map.texture = build();
      map.isBuilt = true;
    },
  };
}

async function builderOf(
  context: Context,
  levels: readonly ChannelResources[],
  contents: readonly Contents[],
  tables: ObjectTables,
  SHARED_OUT: boolean,
): Promise<() => GPUTexture> {
  const { device } = context;
  const format = SHARED_OUT ? 'rgba32float' : 'r32float';
  const [spread, measure, ...flaggers] = await Promise.all([
    blockPass(context, { code: [spreadCode], layout: [WRITTEN_BUFFER], threadsPerRow: SHARED_OUT ? 2 : 1 }),
    blockPass(context, {
      code: [`alias Map = texture_storage_3d<${format}, write>;`, clearancesCode],
      constants: { SHARED_OUT },
      layout: [READ_BUFFER, READ_TEXELS, writtenTexels(format)],
    }),
    ...contents.map(({ blockLabels }) =>
      blockPass(context, {
        code: [flagsCode],
        constants: { SHARED_OUT, LABELLED: blockLabels !== undefined, BY_GRADIENT: tables.skipsByGradient },
        layout: [
          READ_TEXELS,
          READ_BUFFER,
          READ_BUFFER,
          READ_BUFFER,
          READ_BUFFER,
          READ_BUFFER,
          WRITTEN_BUFFER,
        ],
      }),
    ),
  ]);
  return () => {
    const { size, slices } = stackOf(levels);
    const texture = blockTexture(device, size, format);
    const { objects, gaps, bands, labels } = tables.buffers;
    levels.forEach(({ grid, channel }, level) => {
      const { ranges, blockLabels } = contents[level];
      const { firstObject, firstLabel } = tables.starts[level];
      const [, height, depth] = grid.blockCount;
      const rings = storageBuffer(device, RING_WIDTHS.length * height * depth * BYTES_PER_ROW);
      const uniforms = {
        firstObject,
        firstLabel,
        gradientBound: gradientBound(channel.scan.volume.worldFromVoxel),
      };
      // Without labels their buffer is never read, but something must be bound.
      flaggers[level](grid, uniforms, ranges, blockLabels ?? gaps, objects, gaps, bands, labels, rings);
      for (let ring = 1; ring < RING_WIDTHS.length; ring++)
        spread(grid, { ring, reach: RING_WIDTHS[ring] }, rings);
      const ringWidths = [RING_WIDTHS.slice(0, 4), RING_WIDTHS.slice(4)];
      measure(grid, { ringWidths, mapSlice: slices[level] }, rings, ranges, texture);
      rings.destroy();
    });
    return texture;
  };
}

/** The longest world gradient whose component along each voxel axis is at most one per voxel. */
function gradientBound(worldFromVoxel: Affine): number {
  const m = invert(worldFromVoxel);
  const gradients = cornersOf({ min: [-1, -1, -1], max: [1, 1, 1] }).map(([i, j, k]) =>
    length([m[0] * i + m[1] * j + m[2] * k, m[4] * i + m[5] * j + m[6] * k, m[8] * i + m[9] * j + m[10] * k]),
  );
  return Math.max(...gradients);
}
