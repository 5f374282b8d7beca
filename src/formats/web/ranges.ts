import { InputError } from '../../volume/input-error.ts';
import { type FileBytes, bytesOf } from '../bytes/source.ts';
import { Cache } from './cache.ts';
import type { WebClient } from './client.ts';
import { NotThere, shown } from './failures.ts';

type ByteRange = { readonly offset: number; readonly length: number } | { readonly suffixLength: number };

type Bytes = Uint8Array<ArrayBuffer>;

/** Of files that came whole. They are Blobs, which a browser keeps outside the page's memory. */
const WHOLE_BYTES_HELD = 2 ** 29;

export function bytesIn(file: FileBytes, range: ByteRange): Promise<Bytes> {
  return 'suffixLength' in range
    ? bytesOf(file, Math.max(file.size - range.suffixLength, 0))
    : bytesOf(file, range.offset, range.offset + range.length);
}

/** Reads parts of one server's files, by whatever means that server has. */
export class Ranges {
  readonly #wholes = new Cache<Blob>(WHOLE_BYTES_HELD, ({ size }) => size);
  readonly #client: WebClient;
  #ignoresRanges = false;
  #tellsSizes = true;

  constructor(client: WebClient) {
    this.#client = client;
  }

  async read(address: URL, range: ByteRange, signal: AbortSignal): Promise<Bytes> {
    const length = 'suffixLength' in range ? range.suffixLength : range.length;
    const part = this.#ignoresRanges ? undefined : await this.#part(address, range, signal);
    const bytes = part ?? (await bytesIn(await this.#whole(address, signal), range));
    if (bytes.length !== length) throw new InputError(`${shown(address)} is damaged or cut short.`);
    return bytes;
  }

  /** Undefined if the server offers the whole file instead. */
  async #part(address: URL, range: ByteRange, signal: AbortSignal): Promise<Bytes | undefined> {
    const ask = (text: string): Promise<Bytes | undefined> =>
      this.#client.request(address, { range: text, signal }, (answer) => {
        // Some servers know every range but the one that counts from the end.
        this.#ignoresRanges ||= !answer.isPart && !text.startsWith('-');
        return answer.isPart ? answer.bytes() : undefined;
      });
    if (!('suffixLength' in range)) return ask(`${range.offset}-${range.offset + range.length - 1}`);

    // Across origins, a range from the end needs a preflight, which many servers fail. Asking for the size does not.
    const size = this.#tellsSizes ? await this.#sizeOf(address, signal) : undefined;
    if (size !== undefined) {
      const tail = await ask(`${Math.max(size - range.suffixLength, 0)}-`);
      if (!tail || tail.length === range.suffixLength) return tail;
    }
    const tail = await ask(`-${range.suffixLength}`);
    this.#tellsSizes = false;
    return tail;
  }

  async #sizeOf(address: URL, signal: AbortSignal): Promise<number | undefined> {
    try {
      return await this.#client.request(address, { method: 'HEAD', signal }, ({ length }) => length);
    } catch (error) {
      // A link that is signed for GET refuses HEAD, so only GET can tell what a 403 means.
      if (signal.aborted || (error instanceof NotThere && error.status !== 403)) throw error;
      return undefined;
    }
  }

  #whole(address: URL, signal: AbortSignal): Promise<Blob> {
    return this.#wholes.getOrLoad(address.href, signal, (shared) =>
      this.#client.request(address, { signal: shared }, (answer) => answer.blob()),
    );
  }
}
