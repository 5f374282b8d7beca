import type { ResolvedView } from '../../scene/resolve.ts';
import type { ChannelResources } from '../channel-resources.ts';
import type { Context } from '../context.ts';
import { MODES } from '../modes.ts';
import type { ObjectTables } from '../object-tables.ts';
import { clearanceMap } from './clearance-map.ts';
import { peakMap } from './peak-map.ts';

/** What a skip map holds. A kind's number in skipping.wgsl is its place in this list. */
export const MAP_KINDS = ['none', 'clearances', 'owners', 'peaks', 'troughs'] as const;

export type MapKind = (typeof MAP_KINDS)[number];

/** A texel for every block of every channel, which tells a ray how far it may leap. */
export interface SkipMap {
  /** Another one once the map has been built. */
  readonly texture: GPUTexture;
  /** Queues the building of the map if so many rays would repay that. Until then they skip nothing. */
  readyFor?(rays: number): void;
}

export function mapKindOf({ sampling, mode }: ResolvedView): MapKind {
  if (!sampling.skipEmptySpace || mode === 'slice') return 'none';
  return mode === 'two-level' ? 'owners' : (MODES[mode].skipsBy ?? 'clearances');
}

export function skipMap(
  context: Context,
  kind: Exclude<MapKind, 'none'>,
  levels: readonly ChannelResources[],
  tables: ObjectTables,
): Promise<SkipMap> {
  if (kind === 'peaks' || kind === 'troughs') return peakMap(context, levels, kind === 'peaks' ? 1 : -1);
  return clearanceMap(context, levels, tables, kind === 'owners');
}
