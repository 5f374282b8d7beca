import clearancesCode from '../../../shaders/blocks/clearances.wgsl';
import flagsCode from '../../../shaders/blocks/flags.wgsl';
import spreadCode from '../../../shaders/blocks/spread.wgsl';
import { storageBuffer } from '../../gpu/buffers.ts';
import { queueDispatches } from '../../gpu/dispatches.ts';
import { type Affine, cornersOf, invert, length } from '../../volume/geometry.ts';
import { sum } from '../../volume/sum.ts';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import type { ObjectTables } from '../object-tables.ts';
import { type Contents, contentsOf, mergedContents } from './block-contents.ts';
import {
  READ_BUFFER,
  READ_TEXELS,
  WRITTEN_BUFFER,
  blockPass,
  blockTexture,
  stackOf,
  writtenTexels,
} from './block-grid.ts';
import type { SkipMap, Skipping } from './skip-map.ts';

/** In blocks. The first ring is the block itself, and the last ends 21 blocks from it. */
const RING_WIDTHS = [1, 1, 1, 1, 2, 3, 5, 8];

/** In each ring, a row has 128 flags for what shows and as many for mixed labels. */
const BYTES_PER_ROW = 32;

/** Few enough to build a map for each frame while a transfer function is dragged. */
const DRAFT_BLOCKS = 25_000;
const DRAFT_RINGS = 4;

/** Building the fine map costs about as much as it saves this many rays, for each block. */
const RAYS_PER_BLOCK = 0.25;

/**
 * How far each block is from anything that shows: on a coarse grid at once, and on the fine one when that is worth
 * it. Both are rebuilt only when what is empty changes.
 */
export async function clearanceMaps(
  context: Context,
  levels: readonly ChannelResources[],
  tables: ObjectTables,
  isSharedOut: boolean,
): Promise<Skipping> {
  const [fine, draft]: Contents[][] = [[], []];
  for (const level of levels) {
    const contents = await contentsOf(context, level);
    fine.push(contents);
    draft.push(await mergedContents(context, contents, DRAFT_BLOCKS));
  }
  // The maps outlive the tables that they were first asked for with, so each view brings its own builder.
  const build = await builderOf(context, levels, tables, isSharedOut);
  const key = fine.flatMap(({ ranges, blockLabels }) => [ranges, blockLabels]);
  const held = await context.lease.get(['clearances', Number(isSharedOut), tables.emptiness, ...key], () => {
    const isFine = draft.every((contents, level) => contents === fine[level]);
    const map = build(draft, isFine ? RING_WIDTHS.length : DRAFT_RINGS);
    const state = { map, isFine, destroy: () => state.map.texture.destroy() };
    return state;
  });
  return {
    get map() {
      return held.map;
    },
    readyFor(rays) {
      if (held.isFine || rays < RAYS_PER_BLOCK * sum(fine.map(({ grid }) => grid.total))) return;
      held.destroy();
      held.map = build(fine, RING_WIDTHS.length);
      held.isFine = true;
    },
  };
}

async function builderOf(
  context: Context,
  levels: readonly ChannelResources[],
  tables: ObjectTables,
  SHARED_OUT: boolean,
): Promise<(contents: readonly Contents[], ringCount: number) => SkipMap> {
  const { device } = context;
  const format = SHARED_OUT ? 'rgba32float' : 'r32float';
  const [spread, measure, ...flaggers] = await Promise.all([
    blockPass(context, { code: [spreadCode], layout: [WRITTEN_BUFFER], threadsPerRow: SHARED_OUT ? 2 : 1 }),
    blockPass(context, {
      code: [`alias Map = texture_storage_3d<${format}, write>;`, clearancesCode],
      constants: { SHARED_OUT },
      layout: [READ_BUFFER, READ_TEXELS, writtenTexels(format)],
    }),
    ...levels.map(({ labels }) =>
      blockPass(context, {
        code: [flagsCode],
        constants: {
          SHARED_OUT,
          LABELLED: SHARED_OUT && labels !== undefined,
          BY_GRADIENT: tables.skipsByGradient,
        },
        layout: [READ_TEXELS, ...Array.from({ length: 5 }, () => READ_BUFFER), WRITTEN_BUFFER],
      }),
    ),
  ]);
  return (contents, ringCount) => {
    const grids = contents.map(({ grid }) => grid);
    const { size, slices } = stackOf(grids);
    const texture = blockTexture(device, size, format);
    const { objects, gaps, bands, labels } = tables.buffers;
    const widths = RING_WIDTHS.map((width, ring) => (ring < ringCount ? width : 0));
    contents.forEach(({ grid, ranges, blockLabels }, level) => {
      const { firstObject, firstLabel } = tables.starts[level];
      const [, height, depth] = grid.blockCount;
      const rings = storageBuffer(device, widths.length * height * depth * BYTES_PER_ROW);
      const uniforms = {
        firstObject,
        firstLabel,
        gradientBound: gradientBound(levels[level].channel.scan.volume.worldFromVoxel),
      };
      const ringWidths = [widths.slice(0, 4), widths.slice(4)];
      queueDispatches(device, [
        // Without labels their buffer is never read, but something must be bound.
        ...flaggers[level](grid, uniforms, ranges, blockLabels ?? gaps, objects, gaps, bands, labels, rings),
        ...widths
          .slice(1, ringCount)
          .flatMap((reach, index) => spread(grid, { ring: index + 1, reach }, rings)),
        ...measure(grid, { ringWidths, mapSlice: slices[level] }, rings, ranges, texture),
      ]);
      rings.destroy();
    });
    return { texture, grids };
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
