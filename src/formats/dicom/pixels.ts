import { InputError } from '../../volume/input-error.ts';
import type { Voxels } from '../../volume/volume.ts';
import { type ReadRange, concatenate } from '../bytes/source.ts';
import { groupBy } from '../group-by.ts';
import { mapInParallel } from '../in-parallel.ts';
import { swapBytes } from '../voxels/scalar-types.ts';
import type { Decode } from './codecs/decode.ts';
import { type Fragment, splitFrames } from './fragments.ts';
import { type DicomImage, aboutFile } from './image.ts';
import { frameBits } from './pixel-format.ts';
import { type RawFrame, valuesOf } from './samples.ts';
import type { Slice } from './slice.ts';

interface PixelReader {
  /** Where the pixels end in the image's source. */
  readonly end: number;
  readonly read: (frame: number) => Promise<RawFrame>;
}

/** Enough to keep the disk and every decoder busy, and few enough that little is held at once. */
const MOST_IN_FLIGHT = 16;
const BYTES_IN_FLIGHT = 2 ** 25;

/** Hands each slice's stored values to `take`, roughly in order. Every frame is read and decoded once. */
export async function readSlices<Item extends { readonly slice: Slice }>(
  items: readonly Item[],
  decode: Decode,
  take: (item: Item, values: Voxels) => void,
): Promise<void> {
  const files = groupBy(items, ({ slice }) => slice.image);
  if (files.length === 0) return;
  const frameBytes = frameBits(items[0].slice.image.format) / 8;
  const inFlight = Math.min(Math.ceil(BYTES_IN_FLIGHT / frameBytes), MOST_IN_FLIGHT);
  await mapInParallel(files, Math.ceil((inFlight * files.length) / items.length), async (inFile) => {
    const { image } = inFile[0].slice;
    const frames = groupBy(inFile, ({ slice }) => slice.frame);
    if (image.source.sequential) frames.sort(([a], [b]) => a.slice.frame - b.slice.frame);
    try {
      const { read, end } = image.format.compression
        ? await openCompressed(image, decode)
        : openNative(image);
      await mapInParallel(frames, inFlight, async (inFrame) => {
        const values = valuesOf(await read(inFrame[0].slice.frame), image.lookupTables);
        for (const item of inFrame) take(item, image.mosaic ? tileOf(values, item.slice) : values);
      });
      if (frames.length === image.frameCount) await image.source.checkEnd(end);
    } catch (error) {
      throw error instanceof InputError ? aboutFile(image.path, error) : error;
    }
  });
}

async function openCompressed(image: DicomImage, decode: Decode): Promise<PixelReader> {
  const { source, pixelOffset, frameCount, format } = image;
  const read: ReadRange = (start, end) => source.read(pixelOffset + start, pixelOffset + end);
  const frames = await splitFrames(read, frameCount);
  const endOf = (fragments: readonly Fragment[]): number => fragments[fragments.length - 1].end;
  return {
    end: pixelOffset + endOf(frames[frameCount - 1]),
    async read(frame) {
      const fragments = frames[frame];
      const first = fragments[0].start;
      const bytes = await read(first, endOf(fragments));
      return decode(
        concatenate(fragments.map(({ start, end }) => bytes.subarray(start - first, end - first))),
        format,
      );
    },
  };
}

function openNative({ source, pixelOffset, frameCount, format }: DicomImage): PixelReader {
  const bits = frameBits(format);
  const wordBits = format.swapBytes * 8;
  const wordAt = (bit: number, round: (value: number) => number): number =>
    round(bit / wordBits) * format.swapBytes;
  return {
    end: pixelOffset + wordAt(bits * frameCount, Math.ceil),
    async read(frame) {
      // Frames of single bits follow on without padding, so one may start anywhere within a word.
      const start = wordAt(bits * frame, Math.floor);
      const end = wordAt(bits * (frame + 1), Math.ceil);
      const words = await source.read(pixelOffset + start, pixelOffset + end);
      if (words.length < end - start) throw new InputError('It is cut short within its pixels.');
      swapBytes(words.buffer, format.swapBytes);
      const skipped = bits * frame - start * 8;
      if (format.bitsAllocated === 1) return { bytes: unpackBits(words, skipped, bits), format };
      return { bytes: words.subarray(skipped / 8, (skipped + bits) / 8), format };
    },
  };
}

function unpackBits(packed: Uint8Array, first: number, count: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(count);
  for (let at = 0, bit = first; at < count; at++, bit++) bytes[at] = (packed[bit >>> 3] >> (bit & 7)) & 1;
  return bytes;
}

function tileOf(mosaic: Voxels, { image, tile, width, height }: Slice): Voxels {
  const tilesAcross = image.format.width / width;
  const rowLength = mosaic.length / image.format.height / tilesAcross;
  const values = mosaic.slice(0, rowLength * height);
  for (let row = 0; row < height; row++) {
    const start =
      ((Math.floor(tile / tilesAcross) * height + row) * tilesAcross + (tile % tilesAcross)) * rowLength;
    values.set(mosaic.subarray(start, start + rowLength), row * rowLength);
  }
  return values;
}
