import { InputError } from '../../volume/input-error.ts';
import type { Voxels } from '../../volume/volume.ts';
import { concatenate } from '../bytes/source.ts';
import { groupBy } from '../group-by.ts';
import { mapInParallel } from '../in-parallel.ts';
import { swapBytes } from '../voxels/scalar-types.ts';
import type { Decode } from './codecs/decode.ts';
import { splitFrames } from './fragments.ts';
import { type DicomImage, aboutFile } from './image.ts';
import { frameBits } from './pixel-format.ts';
import { type RawFrame, valuesOf } from './samples.ts';
import type { Slice } from './slice.ts';

type FrameReader = (frame: number) => Promise<RawFrame>;

/** Enough to keep the disk and every decoder busy, and few enough that little is held at once. */
const IN_FLIGHT = 16;

/** Hands each slice's stored values to `take`, in any order. Every frame is read and decoded once. */
export async function readSlices<Item extends { readonly slice: Slice }>(
  items: readonly Item[],
  decode: Decode,
  take: (item: Item, values: Voxels) => void,
): Promise<void> {
  const files = groupBy(items, ({ slice }) => slice.image);
  await mapInParallel(files, Math.ceil((IN_FLIGHT * files.length) / items.length), async (inFile) => {
    const { image } = inFile[0].slice;
    try {
      const readFrame = await (image.format.compression ? openCompressed(image, decode) : openNative(image));
      await mapInParallel(
        groupBy(inFile, ({ slice }) => slice.frame),
        IN_FLIGHT,
        async (inFrame) => {
          const values = valuesOf(await readFrame(inFrame[0].slice.frame), image.lookupTables);
          for (const item of inFrame) take(item, image.mosaic ? tileOf(values, item.slice) : values);
        },
      );
    } catch (error) {
      throw error instanceof InputError ? aboutFile(image.path, error) : error;
    }
  });
}

async function openCompressed(image: DicomImage, decode: Decode): Promise<FrameReader> {
  const { source, pixelOffset, frameCount, format } = image;
  const frames = splitFrames(await source.read(pixelOffset, source.maxSize), frameCount);
  return (frame) => decode(concatenate(frames[frame]), format);
}

async function openNative({ source, pixelOffset, frameCount, format }: DicomImage): Promise<FrameReader> {
  const bits = frameBits(format);
  const wordBits = format.swapBytes * 8;
  const wordAt = (bit: number, round: (value: number) => number): number =>
    round(bit / wordBits) * format.swapBytes;
  const whole = source.sequential
    ? await source.read(pixelOffset, pixelOffset + wordAt(bits * frameCount, Math.ceil))
    : undefined;
  const cutShort = new InputError('It is cut short within its pixels.');
  if (whole && whole.length * 8 < bits * frameCount) throw cutShort;

  return async (frame) => {
    // Frames of single bits follow on without padding, so one may start anywhere within a word.
    const start = wordAt(bits * frame, Math.floor);
    const end = wordAt(bits * (frame + 1), Math.ceil);
    const words = whole?.slice(start, end) ?? (await source.read(pixelOffset + start, pixelOffset + end));
    if (words.length < end - start) throw cutShort;
    swapBytes(words.buffer, format.swapBytes);
    const skipped = bits * frame - start * 8;
    if (format.bitsAllocated === 1) return { bytes: unpackBits(words, skipped, bits), format };
    return { bytes: words.subarray(skipped / 8, (skipped + bits) / 8), format };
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
