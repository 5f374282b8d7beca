import { InputError } from '../../volume/input-error.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { MAX_DEFLATE_RATIO } from '../bytes/inflate.ts';
import { type ByteSource, concatenate } from '../bytes/source.ts';
import { type XmlElement, attribute } from '../bytes/xml.ts';
import { inflateBlock } from '../bytes/zlib.ts';
import { cutShortError, decoding } from '../errors.ts';
import { lookUp } from '../header-fields.ts';
import type { ReadOptions } from '../reader.ts';
import { type Layout } from '../voxels/layout.ts';
import { type StoredVoxels, byteCount, readBinary, readFrames } from '../voxels/read-voxels.ts';
import { valuesFromBytes } from '../voxels/scalar-types.ts';

/** Fills `output` from one block, and returns how many bytes it wrote. */
type Decompress = (block: Uint8Array, output: Uint8Array<ArrayBuffer>) => number | Promise<number>;

const COMPRESSORS: readonly (readonly [RegExp, Decompress | undefined])[] = [
  [/(none)?/, undefined],
  [/vtkzlibdatacompressor/, inflateBlock],
  [/vtklz4datacompressor/, decompressLz4],
];

/** A binary array of a VTK XML file: its size and then its bytes, or a table of blocks and then the blocks. */
export function readEncodedArray(
  root: XmlElement,
  source: ByteSource,
  layout: Layout,
  options: ReadOptions,
): Promise<StoredVoxels> {
  const littleEndian = attribute(root, 'byte_order') !== 'BigEndian';
  const isWide = attribute(root, 'header_type') === 'UInt64';
  const decompress = lookUp('compressor', attribute(root, 'compressor') ?? '', COMPRESSORS);
  const needed = byteCount(layout);
  const checkTotal = (stated: number): void => {
    if (stated !== needed)
      throw new InputError(`The array holds ${stated} bytes, but its grid needs ${needed}.`);
  };

  return ByteReader.use(source, options, async (reader) => {
    async function counts(count: number): Promise<number[]> {
      const bytes = await reader.read(count * (isWide ? 8 : 4), 'an array');
      return Array.from(valuesFromBytes(bytes.slice().buffer, isWide ? 'uint64' : 'uint32', littleEndian));
    }
    if (!decompress) {
      checkTotal((await counts(1))[0]);
      return readBinary(reader, layout, littleEndian, options);
    }

    const [blockCount, blockSize, lastSize] = await counts(3);
    checkTotal(
      blockCount > 0 && blockSize > 0 && lastSize <= blockSize
        ? (blockCount - 1) * blockSize + (lastSize || blockSize)
        : 0,
    );
    const packedSizes = await counts(blockCount);
    const packed = packedSizes.reduce((sum, size) => sum + size, 0);
    if (packed > source.maxLength || needed > packed * MAX_DEFLATE_RATIO) throw cutShortError('an array');
    return readFrames(layout, async () => {
      const bytes = new Uint8Array(needed);
      for (const [index, size] of packedSizes.entries()) {
        const output = bytes.subarray(index * blockSize, (index + 1) * blockSize);
        const written = await decompress(await reader.read(size, 'an array'), output);
        if (written !== output.length)
          throw new InputError('A compressed block is damaged: it is not of its stated size.');
        options.onProgress?.('Reading', (index + 1) / blockCount);
      }
      return valuesFromBytes(bytes.buffer, layout.type, littleEndian);
    });
  });
}

async function decompressLz4(block: Uint8Array, output: Uint8Array): Promise<number> {
  const { default: Lz4 } = await import('numcodecs/lz4');
  // The codec expects the size before the block.
  const size = new Uint8Array(Uint32Array.of(output.length).buffer);
  const decoded = await decoding('LZ4', async () =>
    Lz4.fromConfig({ id: 'lz4' }).decode(concatenate([size, block])),
  );
  output.set(decoded);
  return decoded.length;
}
