import { registry } from 'zarrita';
import { InputError } from '../../volume/input-error.ts';
import { headOf } from '../bytes/byte-reader.ts';
import { inflated } from '../bytes/inflate.ts';
import { blobSource, lazyFile } from '../bytes/source.ts';

/** zarrita's own gzip and zlib codecs inflate without a bound. These stop at what a chunk can hold. */
const boundedInflate = {
  fromConfig: (_: unknown, { shape, dataType }: { shape: number[]; dataType: string }) => ({
    kind: 'bytes_to_bytes',
    async decode(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
      const size = shape.reduce((product, side) => product * side, Number(/\d+/.exec(dataType) ?? 8) / 8);
      const checksumBytes = 4;
      // Not through Blobs, each of which costs a browser a trip to another process.
      const stored = lazyFile((start, end) => Promise.resolve(bytes.subarray(start, end)), bytes.length);
      const content = await headOf(inflated(blobSource(stored)), size + checksumBytes + 1);
      if (content.length > size + checksumBytes) throw new InputError('A chunk inflates past its size.');
      return content.slice();
    },
  }),
};
for (const name of ['gzip', 'zlib', 'numcodecs.gzip', 'numcodecs.zlib']) {
  registry.set(name, () => Promise.resolve(boundedInflate as never));
}
