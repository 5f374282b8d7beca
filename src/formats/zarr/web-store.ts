import { InputError } from '../../volume/input-error.ts';
import { byteString, isWebPage } from '../bytes/text.ts';
import { besideAddress } from '../web/addresses.ts';
import { Cache } from '../web/cache.ts';
import { WebClient } from '../web/client.ts';
import { NotThere, webPageError } from '../web/failures.ts';
import { Ranges } from '../web/ranges.ts';
import type { Bytes, Store, Visit } from './store.ts';

/** Of chunks and shard indexes, as they are stored. */
const BYTES_HELD = 2 ** 27;
/** What an entry costs apart from its content, so that tiny ones are bounded too. */
const ENTRY_BYTES = 256;
const ABSENCES_HELD = 2 ** 16;
/** No array has a chunk of this name. */
const NO_SUCH_KEY = 'absent';

/** The store whose metadata is at `root`. What it has fetched is kept for later visits. */
export function webStore(root: URL): Store {
  const client = new WebClient();
  const ranges = new Ranges(client);
  const chunks = new Cache<Bytes>(BYTES_HELD, ({ length }) => length + ENTRY_BYTES);
  /** The status that the server gave for a key, once that is known to mean absence. */
  const absences = new Cache<number>(ABSENCES_HELD, () => 1);
  let hasGivenChunk = false;
  const addressOf = (key: string): URL => besideAddress(root, key.slice(1));

  function fetchWhole(address: URL, signal?: AbortSignal, isFresh?: boolean): Promise<Bytes> {
    return client.request(address, { signal, isFresh }, async (answer) => {
      const bytes = await answer.bytes();
      // The host of a single-page site answers with that page for whatever it lacks.
      if (isWebPage(byteString(bytes.subarray(0, 1024)))) throw webPageError(address);
      return bytes;
    });
  }

  /** Once a link has expired or the store has gone, every chunk looks absent. Then so does the metadata. */
  async function checkAccess(signal: AbortSignal): Promise<void> {
    await fetchWhole(root, signal, true);
  }

  /** A 403 can mean absence only where a key that cannot exist gets it too. */
  async function checkRefusal(refusal: NotThere, key: string, signal: AbortSignal): Promise<void> {
    await checkAccess(signal);
    const address = addressOf(key.replace(/[^/]*$/, NO_SUCH_KEY));
    const other = await fetchWhole(address, signal, true).catch(unlessNotThere);
    if (!(other instanceof NotThere && other.status === 403)) throw refusal;
  }

  function visit(signal: AbortSignal): Visit {
    const given = new Set<string>();
    const absent = new Map<string, number>();
    let hasNewAbsence = false;
    let refusalCheck: Promise<void> | undefined;

    async function chunk(
      key: string,
      part: string,
      load: (signal: AbortSignal) => Promise<Bytes>,
    ): Promise<Bytes | undefined> {
      const known = absences.get(key);
      if (known !== undefined) return void absent.set(key, known);
      const result = await chunks.getOrLoad(key + part, signal, load).catch(unlessNotThere);
      if (!(result instanceof NotThere)) {
        hasGivenChunk = true;
        given.add(key);
        // Codecs work in place.
        return result.slice();
      }
      // A shard whose index was read is not absent.
      if (given.has(key)) throw result;
      if (result.status === 403) await (refusalCheck ??= checkRefusal(result, key, signal));
      hasNewAbsence = true;
      return void absent.set(key, result.status);
    }

    return {
      get: (key) => chunk(key, '', (shared) => fetchWhole(addressOf(key), shared)),
      getRange: (key, range) =>
        chunk(key, JSON.stringify(range), (shared) => ranges.read(addressOf(key), range, shared)),
      async finish() {
        const refused = [...absent.values()].filter((status) => status === 403).length;
        if (hasNewAbsence) await checkAccess(signal);
        if (refused > 0 && !hasGivenChunk) {
          throw new InputError(
            'The server gives the description of this store, but refuses all its chunks (403). They need a sign-in or permission.',
          );
        }
        for (const [key, status] of absent) absences.set(key, status);
        return { missing: absent.size - refused, refused };
      },
    };
  }

  return {
    visit,
    async metadata(key, signal) {
      const result = await fetchWhole(addressOf(key), signal).catch(unlessNotThere);
      return result instanceof NotThere ? undefined : result;
    },
  };
}

function unlessNotThere(error: unknown): NotThere {
  if (error instanceof NotThere) return error;
  throw error;
}
