import { type ResolvedView, resolveViews } from '../scene/resolve.ts';
import type { Scene, Source } from '../scene/schema.ts';
import { type ScanLookup, lookUpIn, meshSourcesOf, sourceKey, sourcesOf } from '../scene/sources.ts';
import type { Mesh } from '../volume/mesh.ts';
import type { Budget } from '../volume/reduction.ts';
import type { Scan } from '../volume/scan.ts';
import { voxelCount } from '../volume/volume.ts';
import { widenedScan } from '../volume/widen.ts';
import { type Allowance, type Claimant, firstBudget, shareOut, storedBytesPerVoxel } from './budget.ts';
import type { Watching } from './find-origin.ts';
import type { Origin } from './origin.ts';

/** A scan with where it came from, and how it was read. */
export interface Holding {
  readonly scan: Scan;
  readonly origin: Origin;
  /** Absent for a volume that the host has read. */
  readonly budget?: Budget;
  readonly asLabels?: boolean;
}

/** What has been read for a scene, under each `sourceKey`. */
export interface Stock {
  readonly holdings: ReadonlyMap<string, Holding>;
  readonly meshes: ReadonlyMap<string, Mesh>;
  /** In bytes, if the GPU has refused these scans more. */
  readonly ceiling?: number;
}

/** Knows what a scene's sources stand for. */
export interface Supplier {
  originOf(source: Source, options: Watching): Promise<Origin>;
  meshOf(source: Source, options: Watching): Promise<Mesh>;
}

export interface FitOptions extends Watching {
  /** Whether a reduced scan is read again when there is room for more of it. */
  readonly mayGrow?: boolean;
}

export const EMPTY_STOCK: Stock = { holdings: new Map(), meshes: new Map() };

/** A reduced scan is read again when it may have this many times the voxels that it was allowed before. */
const WORTH_READING = 1.6;

export async function readHolding(
  origin: Origin,
  budget: Budget,
  { asLabels, ...watching }: Watching & { readonly asLabels?: boolean },
): Promise<Holding> {
  let scan: Scan | undefined;
  try {
    scan = await origin.read({ ...watching, budget, asLabels: asLabels || undefined });
    return { scan, origin, budget, asLabels };
  } finally {
    // Only a reduced scan is likely to be read again.
    if (!scan?.volume.whole) origin.rest?.();
  }
}

/** What the scene needs and no more: from what is at hand, and else from the supplier. */
export async function gather(
  scene: Scene,
  atHand: Stock,
  supplier: Supplier,
  allowance: Allowance,
  { signal, onProgress }: Watching,
): Promise<Stock> {
  const watching = { signal, onProgress };
  const [holdings, meshes] = [new Map<string, Holding>(), new Map<string, Mesh>()];
  try {
    for (const source of sourcesOf(scene)) {
      let holding = atHand.holdings.get(sourceKey(source));
      if (!holding) {
        const origin = await supplier.originOf(source, watching);
        const asLabels = isUsedAsLabels(scene, source);
        holding = await readHolding(origin, firstBudget(allowance, origin), { ...watching, asLabels });
      }
      holdings.set(sourceKey(source), holding);
    }
    for (const source of meshSourcesOf(scene)) {
      const key = sourceKey(source);
      meshes.set(key, atHand.meshes.get(key) ?? (await supplier.meshOf(source, watching)));
    }
    signal?.throwIfAborted();
  } catch (error) {
    retire({ holdings, meshes }, atHand);
    throw error;
  }
  return { holdings, meshes };
}

/** Without the scans that the scene does not name. */
export function narrowed(stock: Stock, scene: Scene): Stock {
  const keys = sourcesOf(scene).map(sourceKey);
  return { ...stock, holdings: new Map([...stock.holdings].filter(([key]) => keys.includes(key))) };
}

/** With the change's ceiling, and its scans in place of those of the same origin. */
export function amended(stock: Stock, { holdings, ceiling }: Stock): Stock {
  const entries = Array.from(stock.holdings, ([key, held]) => {
    const other = holdings.get(key);
    return [key, other?.origin === held.origin ? other : held] as const;
  });
  return { ...stock, holdings: new Map(entries), ceiling };
}

/** The same stock, unless the finer parts of a scan have values or labels that it does not know of. */
export function widened(stock: Stock, partsOf: (scan: Scan) => readonly Scan[]): Stock {
  const changed = [...stock.holdings].flatMap(([key, held]) => {
    const scan = widenedScan(held.scan, partsOf(held.scan), holdsLabels(held));
    return scan === held.scan ? [] : [[key, { ...held, scan }] as const];
  });
  return changed.length === 0 ? stock : { ...stock, holdings: new Map([...stock.holdings, ...changed]) };
}

export function holds({ holdings, meshes }: Stock, source: Source): boolean {
  return holdings.has(sourceKey(source)) || meshes.has(sourceKey(source));
}

export function holdsLabels({ scan, asLabels }: Holding): boolean {
  return scan.kind === 'labels' || asLabels === true;
}

export function shareScans(a: Stock, b: Stock): boolean {
  const origins = originsOf(a);
  return [...originsOf(b)].some((origin) => origins.has(origin));
}

/** A ceiling holds for as long as any of the scans that it was found with. */
export function following(last: Stock, next: Stock): Stock {
  return shareScans(last, next) ? { ...next, ceiling: last.ceiling } : next;
}

/** The same stock, with each scan that is too large for its share, or needlessly small, read again. */
export async function fit(
  scene: Scene,
  stock: Stock,
  allowance: Allowance,
  { mayGrow = true, ...watching }: FitOptions,
): Promise<Stock> {
  const misfits = misfitsOf(scene, stock, allowance, mayGrow);
  if (misfits.length === 0) return stock;
  const holdings = new Map(stock.holdings);
  for (const { source, origin, budget, asLabels } of misfits)
    holdings.set(sourceKey(source), await readHolding(origin, budget, { ...watching, asLabels }));
  return { ...stock, holdings };
}

export function fits(scene: Scene, stock: Stock, allowance: Allowance): boolean {
  return misfitsOf(scene, stock, allowance, true).length === 0;
}

/** One for each of the scene's volumes. */
export function claimantsOf(scene: Scene, { holdings }: Stock): (Claimant & { readonly source: Source })[] {
  return sourcesOf(scene).map((source) => {
    const { scan, origin } = lookUpIn(holdings)(source);
    const isLayer = scene.layers.some((layer) => sourceKey(layer) === sourceKey(source));
    return {
      source,
      scan,
      origin,
      isLayer,
      asLabels: scan.kind === 'labels' || isUsedAsLabels(scene, source),
    };
  });
}

/** Stops the workers of the scans that do not go on in `kept`. */
export function retire(stock: Stock, kept: Stock = EMPTY_STOCK): void {
  const keptOrigins = originsOf(kept);
  for (const origin of originsOf(stock)) if (!keptOrigins.has(origin)) origin.rest?.();
}

export function scansIn({ holdings }: Stock): ScanLookup {
  return (source) => lookUpIn(holdings)(source).scan;
}

export function viewsIn(scene: Scene, stock: Stock): ResolvedView[] {
  return resolveViews(scene, scansIn(stock), lookUpIn(stock.meshes));
}

function misfitsOf(
  scene: Scene,
  stock: Stock,
  allowance: Allowance,
  mayGrow: boolean,
): (Claimant & { readonly source: Source; readonly budget: Budget })[] {
  const claimants = claimantsOf(scene, stock);
  const budgets = shareOut(allowance, claimants);
  return claimants
    .map((claimant, index) => ({ ...claimant, budget: budgets[index] }))
    .filter(({ source, scan: { volume }, origin, asLabels, budget }) => {
      if (voxelCount(volume) > budget.voxels || Math.max(...volume.dimensions) > budget.side) return true;
      if (!volume.whole) return false;
      const held = lookUpIn(stock.holdings)(source);
      if (asLabels && !holdsLabels(held)) return true;
      if (!mayGrow || !held.budget || origin.isStreamed) return false;
      const before = Math.min(held.budget.voxels, held.budget.bytes / storedBytesPerVoxel(volume));
      const couldBeWhole = budget.voxels >= voxelCount(volume.whole) && before < voxelCount(volume.whole);
      return couldBeWhole || budget.voxels > WORTH_READING * before;
    });
}

function originsOf({ holdings }: Stock): Set<Origin> {
  return new Set(Array.from(holdings.values(), ({ origin }) => origin));
}

function isUsedAsLabels({ layers }: Scene, source: Source): boolean {
  return layers.some(({ labels }) => labels && sourceKey(labels) === sourceKey(source));
}
