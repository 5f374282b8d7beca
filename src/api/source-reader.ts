import type { InputFile } from '../formats/reader.ts';
import type { Source } from '../scene/schema.ts';
import { sampleIdOf } from '../scene/sources.ts';
import { LoadClient } from '../viewer/load-client.ts';
import { InputError } from '../volume/input-error.ts';
import { type Scan, analyse } from '../volume/scan.ts';
import type { SeriesSummary, TaskOptions } from './types.ts';

interface Reading {
  readonly scan: Scan;
  readonly others: readonly SeriesSummary[];
}

/** Reads sources one after another: in Node on this thread, and in a browser in one worker. */
export class SourceReader {
  readonly #options: TaskOptions;
  #client?: LoadClient;

  constructor(options: TaskOptions) {
    this.#options = options;
    options.signal?.addEventListener('abort', this.close);
  }

  /** Without `files`, the source is a sample or an address. */
  async read(source: Source, files?: readonly InputFile[]): Promise<Reading> {
    const { signal } = this.#options;
    signal?.throwIfAborted();
    const reading = import.meta.env.SSR
      ? readHere(this.#options, source, files)
      : this.#readInWorker(source, files);
    return reading.finally(() => signal?.throwIfAborted());
  }

  readonly close = (): void => {
    this.#options.signal?.removeEventListener('abort', this.close);
    this.#client?.close();
  };

  async #readInWorker(source: Source, files?: readonly InputFile[]): Promise<Reading> {
    const client = (this.#client ??= new LoadClient());
    client.onProgress = this.#options.onProgress;
    const sample = files ? undefined : sampleIdOf(source);
    if (sample !== undefined) return { scan: await client.call('sample', sample), others: [] };
    const found = await client.call('find', files ?? absolute(source.source), source.raw);
    const { chosen, others } = choose(found, source);
    return { scan: await client.call('read', chosen.id), others };
  }
}

async function readHere(
  { signal, onProgress }: TaskOptions,
  source: Source,
  files?: readonly InputFile[],
): Promise<Reading> {
  const options = { signal, onProgress };
  const sample = files ? undefined : sampleIdOf(source);
  if (sample !== undefined) {
    const { openSample } = await import('../viewer/open-sample.ts');
    return { scan: analyse(await openSample(sample, options)), others: [] };
  }
  const input = files
    ? (await import('../formats/input.ts')).inputFromFiles(files)
    : await (await import('../formats/url-input.ts')).inputFromUrls([source.source], options);
  const { findVolumes } = await import('../formats/find-volumes.ts');
  const { chosen, others } = choose(await findVolumes(input, { ...options, raw: source.raw }), source);
  return { scan: analyse(await chosen.read(options)), others };
}

/** The worker would take a relative address from its own script's. What is no address is left for it to refuse. */
function absolute(address: string): string {
  const base = 'document' in globalThis ? document.baseURI : location.href;
  return URL.canParse(address, base) ? new URL(address, base).href : address;
}

function choose<Found extends SeriesSummary>(
  found: readonly Found[],
  { series }: Source,
): { chosen: Found; others: SeriesSummary[] } {
  const chosen = found.find(({ id }) => series === undefined || id === series);
  if (!chosen) {
    const ids = found.map(({ id }) => `"${id}"`).join(', ');
    throw new InputError(`There is no series "${series ?? ''}". The input holds ${ids}.`);
  }
  const others = found
    .filter((other) => other !== chosen)
    .map(({ id, description, dimensions, frames }) => ({ id, description, dimensions, frames }));
  return { chosen, others };
}
