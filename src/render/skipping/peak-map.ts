import peaksCode from '../../../shaders/blocks/peaks.wgsl';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import { rangesOf } from './block-contents.ts';
import {
  type ForEachBlock,
  READ_TEXELS,
  blockPass,
  blockTexture,
  finish,
  stackOf,
  writtenTexels,
} from './block-grid.ts';
import type { SkipMap } from './skip-map.ts';

/** The radii 1, 3 and 7, each along every axis. */
const PASSES = [1, 2, 4].flatMap((reach, index) =>
  [0, 1, 2].map((axis) => ({ ring: index + 1, reach, axis })),
);

/** The largest values around each block, or with a `sign` of -1 the least. No transfer function changes them. */
export async function peakMap(
  context: Context,
  levels: readonly ChannelResources[],
  sign: 1 | -1,
): Promise<SkipMap> {
  const { device, lease } = context;
  const ranges: GPUTexture[] = [];
  for (const level of levels) ranges.push(await rangesOf(context, level));
  return lease.get(['peaks', sign, ...ranges], async () => {
    const compile = (SIGN: number): Promise<ForEachBlock> =>
      blockPass(context, {
        code: [peaksCode],
        constants: { SIGN },
        layout: [READ_TEXELS, writtenTexels('rgba32float')],
      });
    const [begin, goOn] = await Promise.all([compile(sign), compile(0)]);
    const grids = levels.map(({ grid }) => grid);
    const { size, slices } = stackOf(grids);
    const [texture, scratch] = [0, 1].map(() => blockTexture(device, size, 'rgba32float'));
    const dispatches = grids.flatMap((grid, level) =>
      PASSES.flatMap((pass, index) => {
        const uniforms = { ...pass, mapSlice: slices[level] };
        if (index === 0) return begin(grid, uniforms, ranges[level], texture);
        return goOn(grid, uniforms, ...(index % 2 === 0 ? [scratch, texture] : [texture, scratch]));
      }),
    );
    await finish(device, dispatches);
    scratch.destroy();
    return { texture, grids, destroy: () => texture.destroy() };
  });
}
