import type { InputFile } from '../formats/reader.ts';
import type { Scene, Source } from '../scene/schema.ts';
import { type MeshLookup, type ScanLookup, allSourcesOf, lookUpIn, sourceKey } from '../scene/sources.ts';
import { InputError } from '../volume/input-error.ts';
import { type Allowance, USUAL_LIMITS, firstBudget, usualMemory } from './budget.ts';
import { type FindOptions, type Watching, findOrigin } from './find-origin.ts';
import {
  EMPTY_STOCK,
  type Stock,
  type Supplier,
  amended,
  holds,
  readHolding,
  retire,
  scansIn,
} from './stock.ts';
import { supplierOf } from './supplier.ts';

export type { Choice } from './find-origin.ts';

/** Besides those that show, this many sources keep their local files, so that undo can read them again. */
const MOST_EARLIER_SOURCES = 8;

/** Reads sources off the main thread and holds their scans and meshes. A source is a sample, added files, or else a URL. */
export class ScanLibrary {
  readonly #allowance: () => Allowance;
  /** The least recently shown first. */
  readonly #files = new Map<string, readonly InputFile[]>();
  /** The names of files that were let go of, which must not be taken for addresses. */
  readonly #forgotten = new Set<string>();
  /** The keys of what has been loaded and not shown yet. */
  readonly #unshown = new Set<string>();
  #stock = EMPTY_STOCK;

  readonly supplier: Supplier = supplierOf((source) => this.#filesOf(source));
  readonly scanOf: ScanLookup = (source) => scansIn(this.#stock)(source);
  readonly meshOf: MeshLookup = (source) => lookUpIn(this.#stock.meshes)(source);

  constructor(allowance = (): Allowance => ({ ...USUAL_LIMITS, bytes: usualMemory() })) {
    this.#allowance = allowance;
  }

  get stock(): Stock {
    return this.#stock;
  }

  /** Makes local files a source, and returns its name: `name` itself unless that is taken. */
  addFiles(name: string, files: readonly InputFile[]): string {
    let unique = name;
    for (let copy = 2; this.#files.has(unique) || this.#forgotten.has(unique); copy++)
      unique = `${name} (${copy})`;
    this.#files.set(unique, files);
    return unique;
  }

  isLoaded(source: Source): boolean {
    return holds(this.#stock, source);
  }

  /** False for local files that have been let go of. */
  canRead({ source }: Source): boolean {
    return !this.#forgotten.has(source);
  }

  /**
   * Returns the source under which the scan is now held: with `series` set, if the user chose one. If the
   * signal aborts before a scene has shown the scan, it is freed.
   */
  async load(source: Source, options: FindOptions = {}): Promise<Source> {
    if (this.#stock.holdings.has(sourceKey(source))) return source;
    const { signal, onProgress } = options;
    signal?.throwIfAborted();
    const { origin, series } = await findOrigin(source, this.#filesOf(source), options);
    const holding = await readHolding(origin, firstBudget(this.#allowance(), origin), { signal, onProgress });
    const settled = series === undefined ? source : { ...source, series };
    const holdings = new Map(this.#stock.holdings);
    if (holdings.has(sourceKey(settled))) origin.rest?.();
    else this.#add(sourceKey(settled), { holdings: holdings.set(sourceKey(settled), holding) }, signal);
    return settled;
  }

  /** Likewise. */
  async loadMesh(source: Source, options: Watching = {}): Promise<void> {
    const key = sourceKey(source);
    if (this.#stock.meshes.has(key)) return;
    const mesh = await this.supplier.meshOf(source, options);
    this.#add(key, { meshes: new Map(this.#stock.meshes).set(key, mesh) }, options.signal);
  }

  /** What the scene needs stays from now on, whatever becomes of the opening that loaded it. */
  markShown(scene: Scene): void {
    if (this.#unshown.size > 0)
      for (const source of allSourcesOf(scene)) this.#unshown.delete(sourceKey(source));
  }

  /** Holds this stock alone, which is that of the scene. The files of the last few other sources stay known. */
  holdOnly(scene: Scene, stock: Stock): void {
    this.#unshown.clear();
    this.#replace(stock);
    const shown = allSourcesOf(scene).map(({ source }) => source);
    const earlier = [...this.#files.keys()].filter((name) => !shown.includes(name));
    for (const name of earlier.slice(0, -MOST_EARLIER_SOURCES)) {
      this.#files.delete(name);
      this.#forgotten.add(name);
    }
    for (const name of shown) {
      const files = this.#files.get(name);
      if (files && this.#files.delete(name)) this.#files.set(name, files);
    }
  }

  amend(change: Stock): void {
    this.#stock = amended(this.#stock, change);
  }

  dispose(): void {
    this.#replace(EMPTY_STOCK);
    this.#files.clear();
  }

  #filesOf(source: Source): readonly InputFile[] | undefined {
    if (!this.canRead(source))
      throw new InputError('The files of that scan are no longer at hand. Open them again.');
    return this.#files.get(source.source);
  }

  #add(key: string, change: Partial<Stock>, signal?: AbortSignal): void {
    this.#stock = { ...this.#stock, ...change };
    this.#unshown.add(key);
    if (signal?.aborted) this.#dropUnshown(key);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => this.#dropUnshown(key));
  }

  #dropUnshown(key: string): void {
    if (!this.#unshown.delete(key)) return;
    const [holdings, meshes] = [new Map(this.#stock.holdings), new Map(this.#stock.meshes)];
    holdings.delete(key);
    meshes.delete(key);
    this.#replace({ ...this.#stock, holdings, meshes });
  }

  #replace(stock: Stock): void {
    retire(this.#stock, stock);
    this.#stock = stock;
  }
}
