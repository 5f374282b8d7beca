import { registry } from 'zarrita';
import { blobOf } from '../bytes/byte-reader.ts';
import { inflated } from '../bytes/inflate.ts';
import { blobSource, bytesOf } from '../bytes/source.ts';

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
