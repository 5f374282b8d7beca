import { InputError } from '../../volume/input-error.ts';
import { type FileBytes, lazyFile } from '../bytes/source.ts';
import { Cache } from './cache.ts';
import { type Answer, WebClient } from './client.ts';
import { shown } from './failures.ts';

const BLOCK = 2 ** 20;
/** For a glance at a header, of which a zip has thousands. */
const SMALL_BLOCK = 2 ** 15;
const BYTES_HELD = 2 ** 25;
const MOST_BLOCKS_AHEAD = 4;

type Version = Pick<Answer, 'modified'> & { readonly size: number };

/**
 * A file that stays on its server, and is fetched by range requests as it is read. Undefined if the server ignores
 * ranges, or if the size is that of a compressed transfer and not the file's.
 */
export async function remoteFile(
  address: URL,
  version: Version,
  signal?: AbortSignal,
): Promise<FileBytes | undefined> {
  const client = new WebClient();
  const isRanged = await client
    .request(
      address,
      { range: `${version.size - 1}-`, signal },
      ({ isPart, length }) => isPart && length === 1,
    )
    .catch(() => signal?.throwIfAborted());
  if (!isRanged) return undefined;
  const blocks = new Blocks(client, address, version);
  return lazyFile((start, end) => blocks.read(start, end), version.size);
}

const keyOf = (index: number, size: number): string => `${index} of ${size}`;

class Blocks {
  readonly #cache = new Cache<Uint8Array>(BYTES_HELD, ({ length }) => length);
  readonly #client: WebClient;
  readonly #address: URL;
  readonly #version: Version;
  /** The stretch that the latest reads have covered, one after the other. */
  #run = { start: 0, end: 0 };

  constructor(client: WebClient, address: URL, version: Version) {
    this.#client = client;
    this.#address = address;
    this.#version = version;
  }

  async read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
    const result = new Uint8Array(end - start);
    if (start === end) return result;
    this.#run = { start: start === this.#run.end ? this.#run.start : start, end };
    const isHeld = this.#cache.get(keyOf(Math.floor(start / BLOCK), BLOCK)) !== undefined;
    const size = end - this.#run.start <= SMALL_BLOCK && !isHeld ? SMALL_BLOCK : BLOCK;
    const [first, last] = [start, end - 1].map((at) => Math.floor(at / size));
    const copies = Array.from({ length: last - first + 1 }, async (_, step) => {
      const at = (first + step) * size;
      const block = await this.#block(first + step, size);
      result.set(block.subarray(Math.max(start - at, 0), end - at), Math.max(at - start, 0));
    });

    // The longer a reader has gone straight on, the likelier it is to continue.
    const ahead = Math.min(Math.floor((start - this.#run.start) / BLOCK), MOST_BLOCKS_AHEAD);
    for (let index = last + 1; index <= last + ahead && index * BLOCK < this.#version.size; index++) {
      // If it is needed after all, that read meets the failure.
      this.#block(index, BLOCK).catch(() => undefined);
    }
    await Promise.all(copies);
    return result;
  }

  #block(index: number, size: number): Promise<Uint8Array> {
    const start = index * size;
    const end = Math.min(start + size, this.#version.size);
    return this.#cache.getOrLoad(keyOf(index, size), undefined, (signal) =>
      this.#client.request(this.#address, { range: `${start}-${end - 1}`, signal }, async (answer) => {
        const bytes = answer.isPart && answer.modified === this.#version.modified && (await answer.bytes());
        if (bytes && bytes.length === end - start) return bytes;
        throw new InputError(`${shown(this.#address)} has changed on its server. Open it again.`);
      }),
    );
  }
}
