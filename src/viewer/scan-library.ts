import type { InputFile, ReadOptions, Thumbnail } from '../formats/reader.ts';
import type { Source } from '../scene/schema.ts';
import { lookUpIn, sampleIdOf, sourceKey } from '../scene/sources.ts';
import type { Scan } from '../volume/scan.ts';
import { LoadClient } from './load-client.ts';
import type { CandidateSummary } from './load-protocol.ts';

export interface Choice extends CandidateSummary {
  thumbnail(): Promise<Thumbnail | undefined>;
}

export interface LoadOptions extends ReadOptions {
  /** Asked when a source holds several volumes and names none. Without it, the largest is read. */
  readonly choose?: (choices: readonly Choice[]) => Promise<string>;
}

/** A worker lingers this long, because a sample's label map is made along with the sample. */
const LINGER_MILLISECONDS = 2000;

/** Reads sources off the main thread and holds their scans. A source is a sample, added files, or else a URL. */
export class ScanLibrary {
  readonly #scans = new Map<string, Scan>();
  readonly #files = new Map<string, readonly InputFile[]>();
  #idle?: { readonly client: LoadClient; readonly timer: ReturnType<typeof setTimeout> };

  readonly scanOf = lookUpIn(this.#scans);

  /** Makes local files a source, and returns its name: `name` itself unless that is taken. */
  addFiles(name: string, files: readonly InputFile[]): string {
    let unique = name;
    for (let copy = 2; this.#files.has(unique); copy++) unique = `${name} (${copy})`;
    this.#files.set(unique, files);
    return unique;
  }

  /** Holds a scan that was read elsewhere, in place of any that the source had. */
  addScan(source: Source, scan: Scan): void {
    this.#scans.set(sourceKey(source), scan);
  }

  isLoaded(source: Source): boolean {
    return this.#scans.has(sourceKey(source));
  }

  /** Returns the source under which the scan is now held: with `series` set, if the user chose one. */
  async load(source: Source, { signal, onProgress, choose }: LoadOptions = {}): Promise<Source> {
    if (this.isLoaded(source)) return source;
    signal?.throwIfAborted();
    const client = this.#takeClient();
    client.onProgress = onProgress;
    const cancel = (): void => client.close();
    signal?.addEventListener('abort', cancel);
    try {
      const [settled, scan] = await this.#read(client, source, choose);
      this.#scans.set(sourceKey(settled), scan);
      this.#linger(client);
      return settled;
    } catch (error) {
      client.close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  /** Frees the other scans. Their files stay known, so they can be read again. */
  keepOnly(sources: readonly Source[]): void {
    const kept = new Set(sources.map(sourceKey));
    for (const key of this.#scans.keys()) if (!kept.has(key)) this.#scans.delete(key);
  }

  dispose(): void {
    this.#scans.clear();
    this.#files.clear();
    this.#closeIdle();
  }

  async #read(client: LoadClient, source: Source, choose: LoadOptions['choose']): Promise<[Source, Scan]> {
    const sample = sampleIdOf(source);
    if (sample !== undefined) return [source, await client.call('sample', sample)];
    const origin = this.#files.get(source.source) ?? new URL(source.source, document.baseURI).href;
    const found = await client.call('find', origin, source.raw);
    let { series } = source;
    if (series === undefined && choose && found.length > 1) {
      series = await choose(
        found.map((summary) => ({ ...summary, thumbnail: () => client.call('thumbnail', summary.id) })),
      );
    }
    return [
      series === undefined ? source : { ...source, series },
      await client.call('read', series ?? found[0].id),
    ];
  }

  #takeClient(): LoadClient {
    const idle = this.#idle;
    this.#idle = undefined;
    clearTimeout(idle?.timer);
    return idle?.client ?? new LoadClient();
  }

  #linger(client: LoadClient): void {
    this.#closeIdle();
    this.#idle = { client, timer: setTimeout(() => this.#closeIdle(), LINGER_MILLISECONDS) };
  }

  #closeIdle(): void {
    if (this.#idle) this.#takeClient().close();
  }
}
