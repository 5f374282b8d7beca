import { chooseSeries } from '../formats/choose-series.ts';
import type { InputFile, ReadOptions, Thumbnail } from '../formats/reader.ts';
import type { Source } from '../scene/schema.ts';
import { sampleIdOf } from '../scene/sources.ts';
import type { Scan } from '../volume/scan.ts';
import { LoadClient } from './load-client.ts';
import type { CandidateSummary } from './load-protocol.ts';
import { type Origin, originOf, sampleOrigin } from './origin.ts';

export type Watching = Pick<ReadOptions, 'signal' | 'onProgress'>;

export interface Choice extends CandidateSummary {
  thumbnail(): Promise<Thumbnail | undefined>;
}

export interface FindOptions extends Watching {
  /** Asked when a source holds several volumes and names none. Without it, the largest is taken. */
  readonly choose?: (choices: readonly Choice[]) => Promise<string>;
}

export interface Finding {
  readonly origin: Origin;
  /** The source's own, or the one that was chosen. */
  readonly series?: string;
  readonly others: readonly CandidateSummary[];
}

/** A worker keeps what it has found and fetched for this long, for the next region that is asked of it. */
const DETAIL_MILLISECONDS = 5 * 60_000;

/** Finds a source's volume: in a browser in a worker, in Node on this thread. Without `files`, it is a sample or an address. */
export function findOrigin(
  source: Source,
  files: readonly InputFile[] | undefined,
  options: FindOptions,
): Promise<Finding> {
  const sample = files ? undefined : sampleIdOf(source);
  if (sample === undefined)
    return import.meta.env.SSR ? findHere(source, files, options) : findInWorker(source, files, options);
  const origin = import.meta.env.SSR ? sampleOrigin(sample) : sampleInWorker(sample);
  return Promise.resolve({ origin, series: source.series, others: [] });
}

async function findHere(
  { source, series, raw }: Source,
  files: readonly InputFile[] | undefined,
  { signal, onProgress }: Watching,
): Promise<Finding> {
  const input = files
    ? (await import('../formats/input.ts')).inputFromFiles(files)
    : await (await import('../formats/url-input.ts')).inputFromUrls([source], { signal, onProgress });
  const { findVolumes } = await import('../formats/find-volumes.ts');
  const { chosen, others } = chooseSeries(await findVolumes(input, { signal, onProgress, raw }), series);
  return { origin: originOf(chosen), series, others };
}

async function findInWorker(
  { source, series, raw }: Source,
  files: readonly InputFile[] | undefined,
  { choose, ...watching }: FindOptions,
): Promise<Finding> {
  const worker = new IdlingWorker(DETAIL_MILLISECONDS);
  let searched: WeakRef<LoadClient> | undefined;
  async function search(client: LoadClient, options: Watching): Promise<CandidateSummary[]> {
    const found = await client.callWith(options, 'find', files ?? absolute(source), raw);
    searched = new WeakRef(client);
    return found;
  }
  const { chosen, others } = await worker.use(async (client) => {
    const found = await search(client, watching);
    if (series === undefined && choose && found.length > 1) {
      series = await choose(
        found.map((summary) => ({ ...summary, thumbnail: () => client.call('thumbnail', summary.id) })),
      );
    }
    return chooseSeries(found, series);
  });
  const read = ({ signal, onProgress, ...part }: ReadOptions): Promise<Scan> =>
    worker.use(async (client) => {
      if (searched?.deref() !== client) await search(client, { signal, onProgress });
      return client.callWith({ signal, onProgress }, 'read', chosen.id, part);
    });
  return { origin: { isStreamed: chosen.isStreamed, read, rest: () => worker.rest() }, series, others };
}

/** A sample's label map is made along with the sample, so the two share a worker. */
const SAMPLE_MILLISECONDS = 2000;
let sampleWorker: IdlingWorker | undefined;

function sampleInWorker(id: string): Origin {
  const worker = (sampleWorker ??= new IdlingWorker(SAMPLE_MILLISECONDS));
  return {
    read: ({ signal, onProgress, ...part }) =>
      worker.use((client) => client.callWith({ signal, onProgress }, 'sample', id, part)),
  };
}

/** The worker would take a relative address from its own script's. What is no address is left for it to refuse. */
export function absolute(address: string): string {
  const base = 'document' in globalThis ? document.baseURI : location.href;
  return URL.canParse(address, base) ? new URL(address, base).href : address;
}

/** A loading worker that starts when it is needed, and stops when it has been idle for a while. */
class IdlingWorker {
  readonly #milliseconds: number;
  #client?: LoadClient;
  #users = 0;
  #hasServed = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(milliseconds: number) {
    this.#milliseconds = milliseconds;
  }

  async use<T>(task: (client: LoadClient) => Promise<T>): Promise<T> {
    clearTimeout(this.#timer);
    this.#users++;
    let isWorthKeeping = true;
    try {
      const result = await task((this.#client ??= new LoadClient()));
      this.#hasServed = true;
      return result;
    } catch (error) {
      // A worker that failed may be broken. One that was only cancelled keeps what it has fetched.
      isWorthKeeping = this.#hasServed && (error as Error).name === 'AbortError';
      throw error;
    } finally {
      if (--this.#users === 0) this.#timer = setTimeout(() => this.rest(), this.#milliseconds);
      if (!isWorthKeeping) this.rest();
    }
  }

  /** Stops it even in the middle of a loop, unless someone is waiting for it. */
  rest(): void {
    if (this.#users > 0) return;
    clearTimeout(this.#timer);
    this.#client?.close();
    this.#client = undefined;
    this.#hasServed = false;
  }
}
