import { type AsyncReadable, registry } from 'zarrita';
import { blobOf } from '../bytes/byte-reader.ts';
import { inflated } from '../bytes/inflate.ts';
import { blobSource, bytesOf } from '../bytes/source.ts';
import { decodeText } from '../bytes/text.ts';
import { type Input, findPartner } from '../input.ts';
import { ZARR_METADATA, nameOf } from '../paths.ts';
import type { InputFile } from '../reader.ts';

const SHARDS_HELD = 8;

export interface Store extends AsyncReadable {
  /** The keys of chunks that were asked for and are not there. */
  readonly absent: Set<string>;
}

/** The folder of `root` as a store for zarrita. */
export function storeBeside(root: InputFile, input: Input): Store {
  const absent = new Set<string>();
  const shards = new Map<string, Promise<Blob | undefined>>();
  async function fetchKey(key: string): Promise<Blob | undefined> {
    const file = await findPartner(input, root, key.slice(1));
    if (!file && !ZARR_METADATA.includes(nameOf(key))) absent.add(key);
    return file?.blob;
  }
  return {
    absent,
    async get(key) {
      const blob = await fetchKey(key);
      const bytes = blob && (await bytesOf(blob));
      return bytes && ZARR_METADATA.includes(nameOf(key))
        ? new TextEncoder().encode(decodeText(bytes))
        : bytes;
    },
    // A shard is asked for once for each of its chunks, and should be downloaded only once.
    async getRange(key, range) {
      const shard = shards.get(key) ?? fetchKey(key);
      shards.set(key, shard);
      if (shards.size > SHARDS_HELD) shards.delete([...shards.keys()][0]);
      const blob = await shard;
      if (!blob) return undefined;
      const start = 'suffixLength' in range ? Math.max(blob.size - range.suffixLength, 0) : range.offset;
      return bytesOf(blob, start, 'suffixLength' in range ? blob.size : start + range.length);
    },
  };
}

/** zarrita's own gzip and zlib codecs inflate without a bound. These stop at what a chunk can hold. */
const boundedInflate = {
  fromConfig: (_: unknown, { shape, dataType }: { shape: number[]; dataType: string }) => ({
    kind: 'bytes_to_bytes',
    async decode(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
      const size = shape.reduce((product, side) => product * side, Number(/\d+/.exec(dataType) ?? 8) / 8);
      const checksumBytes = 4;
      return bytesOf(await blobOf(inflated(blobSource(new Blob([bytes]))), size + checksumBytes, {}));
    },
  }),
};
for (const name of ['gzip', 'zlib', 'numcodecs.gzip', 'numcodecs.zlib']) {
  registry.set(name, () => Promise.resolve(boundedInflate as never));
}
