import type { ResolvedView } from '../../scene/resolve.ts';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import { MODES } from '../modes.ts';
import type { ObjectTables } from '../object-tables.ts';
import type { BlockGrid } from './block-grid.ts';
import { clearanceMaps } from './clearance-map.ts';
import { peakMap } from './peak-map.ts';

/** What a skip map holds. A kind's number in skipping.wgsl is its place in this list. */
export const MAP_KINDS = ['none', 'clearances', 'owners', 'peaks', 'troughs'] as const;

export type MapKind = (typeof MAP_KINDS)[number];

/** A texel for every block of every channel, which tells a ray how far it may leap. */
export interface SkipMap {
  readonly texture: GPUTexture;
  /** Of each channel, and then of each detail. */
  readonly grids: readonly BlockGrid[];
}

export interface Skipping {
  readonly map: SkipMap;
  /** Queues the building of a finer map, if there is one and so many rays would repay it. */
  readyFor?(rays: number): void;
}

export function mapKindOf({ sampling, mode }: ResolvedView): MapKind {
  if (!sampling.skipEmptySpace || mode === 'slice') return 'none';
  return mode === 'two-level' ? 'owners' : (MODES[mode].skipsBy ?? 'clearances');
}

export async function prepareSkipping(
  context: Context,
  kind: Exclude<MapKind, 'none'>,
  levels: readonly ChannelResources[],
  tables: ObjectTables,
): Promise<Skipping> {
  if (kind === 'peaks' || kind === 'troughs')
    return { map: await peakMap(context, levels, kind === 'peaks' ? 1 : -1) };
  return clearanceMaps(context, levels, tables, kind === 'owners');
}
