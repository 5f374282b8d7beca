import type { AsyncReadable } from 'zarrita';
import { type FileBytes, bytesOf } from '../bytes/source.ts';
import { type Input, findPartner } from '../input.ts';
import type { InputFile } from '../reader.ts';
import { Cache } from '../web/cache.ts';
import { bytesIn } from '../web/ranges.ts';

export type Bytes = Uint8Array<ArrayBuffer>;

/** How many chunks or shards were read as the fill value. */
export interface Absences {
  readonly missing: number;
  /** By a server that also refuses what it lacks, so that the two cannot be told apart. */
  readonly refused: number;
}

/** The chunks of a store, for one read. A chunk that is absent is undefined, and one that fails is an error. */
export interface Visit extends Required<AsyncReadable> {
  /** Fails if it turns out that chunks only looked absent. */
  finish(): Promise<Absences>;
}

/** Keys start with a slash. */
export interface Store {
  metadata(key: string, signal?: AbortSignal): Promise<Bytes | undefined>;
  visit(signal: AbortSignal): Visit;
}

const SHARDS_HELD = 8;

/** The store in the folder of `root`, on disk or in a zip. */
export function folderStore(root: InputFile, input: Input): Store {
  const fileAt = async (key: string): Promise<FileBytes | undefined> =>
    (await findPartner(input, root, key.slice(1)))?.blob;
  return {
    async metadata(key) {
      const file = await fileAt(key);
      return file && bytesOf(file);
    },
    visit(signal) {
      const missing = new Set<string>();
      const shards = new Cache<{ file?: FileBytes }>(SHARDS_HELD, () => 1);
      return {
        async get(key) {
          const file = await fileAt(key);
          return file ? bytesOf(file) : void missing.add(key);
        },
        async getRange(key, range) {
          const { file } = await shards.getOrLoad(key, signal, async () => ({ file: await fileAt(key) }));
          return file ? bytesIn(file, range) : void missing.add(key);
        },
        finish: () => Promise.resolve({ missing: missing.size, refused: 0 }),
      };
    },
  };
}
