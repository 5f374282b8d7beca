import { InputError } from '../../volume/input-error.ts';
import type { Feed } from '../../volume/read-part.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Voxels } from '../../volume/volume.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { MAX_DEFLATE_RATIO } from '../bytes/inflate.ts';
import { type ByteSource, concatenate } from '../bytes/source.ts';
import { type XmlElement, attribute } from '../bytes/xml.ts';
import { inflateBlock } from '../bytes/zlib.ts';
import { cutShortError, decoding } from '../errors.ts';
import { lookUp } from '../header-fields.ts';
import type { ReadOptions } from '../reader.ts';
import { type Layout } from '../voxels/layout.ts';
import { feedPieces } from '../voxels/pieces.ts';
import { byteCount, feedBinary } from '../voxels/read-voxels.ts';
import { valuesFromBytes } from '../voxels/scalar-types.ts';

/** Fills `output` from one block, and returns how many bytes it wrote. */
type Decompress = (block: Uint8Array, output: Uint8Array<ArrayBuffer>) => number | Promise<number>;

const COMPRESSORS: readonly (readonly [RegExp, Decompress | undefined])[] = [
  [/(none)?/, undefined],
  [/vtkzlibdatacompressor/, inflateBlock],
  [/vtklz4datacompressor/, decompressLz4],
];

/** A binary array of a VTK XML file: its size and then its bytes, or a table of blocks and then the blocks. */
export function encodedFeed(
  root: XmlElement,
  source: ByteSource,
  layout: Layout,
  options: ReadOptions,
): Feed {
  const littleEndian = attribute(root, 'byte_order') !== 'BigEndian';
  const isWide = attribute(root, 'header_type') === 'UInt64';
  const decompress = lookUp('compressor', attribute(root, 'compressor') ?? '', COMPRESSORS);
  const needed = byteCount(layout);
  const checkTotal = (stated: number): void => {
    if (stated !== needed)
      throw new InputError(`The array holds ${stated} bytes, but its grid needs ${needed}.`);
  };

  async function feed(sink: VoxelSink, reader: ByteReader): Promise<void> {
    async function counts(count: number): Promise<number[]> {
      const bytes = await reader.read(count * (isWide ? 8 : 4), 'an array');
      return Array.from(valuesFromBytes(bytes.slice().buffer, isWide ? 'uint64' : 'uint32', littleEndian));
    }
    if (!decompress) {
      checkTotal((await counts(1))[0]);
      await feedBinary(sink, reader, layout, littleEndian, options);
      return;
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

    let index = -1;
    let block = new Uint8Array();
    async function blockAt(wanted: number): Promise<Uint8Array> {
      if (wanted === index) return block;
      for (index++; index < wanted; index++) await reader.skip(packedSizes[index]);
      block = new Uint8Array(Math.min(blockSize, needed - index * blockSize));
      const stored = await reader.read(packedSizes[index], 'an array');
      if ((await decompress?.(stored, block)) === block.length) return block;
      throw new InputError('A compressed block is damaged: it is not of its stated size.');
    }
    async function valuesAt(first: number, count: number): Promise<Voxels> {
      const bytes = new Uint8Array(count * layout.bytesPerValue);
      for (let done = 0; done < bytes.length;) {
        const at = first * layout.bytesPerValue + done;
        const run = (await blockAt(Math.floor(at / blockSize)))
          .subarray(at % blockSize)
          .subarray(0, bytes.length - done);
        bytes.set(run, done);
        done += run.length;
      }
      return valuesFromBytes(bytes.buffer, layout.type, littleEndian);
    }
    return feedPieces(sink, layout, valuesAt, (fraction) => options.onProgress?.('Reading', fraction));
  }
  return (sink) => ByteReader.use(source, options, (reader) => feed(sink, reader).then(() => ({})));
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
