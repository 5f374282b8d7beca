import { InputError } from '../../volume/input-error.ts';
import { cutShortError } from '../errors.ts';
import { checkBlock, checkSize } from '../limits.ts';
import { type ScalarType, isScalarType } from '../voxels/scalar-types.ts';
import { CODECS, type Codec, JPEG, UNCOMPRESSED } from './codecs.ts';
import type { Tags, TiffFile } from './directory.ts';

/** One image of a file. Its pixels are stored in blocks, which are strips or tiles. */
export interface Page {
  readonly file: TiffFile;
  readonly tags: Tags;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly bits: number;
  readonly isFloat: boolean;
  readonly type: ScalarType;
  readonly codec: Codec;
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** 1 when each sample has blocks of its own. */
  readonly blockSamples: number;
  readonly offsets: ArrayLike<number>;
  readonly byteCounts: ArrayLike<number>;
}

const BAND_BYTES = 2 ** 21;

export const PHOTOMETRIC = { whiteIsZero: 0, rgb: 2, yCbCr: 6 } as const;

/** Pages with the same shape can be stacked. */
export function shapeOf({ width, height, samplesPerPixel, bitsPerSample, sampleFormat }: Tags): string {
  const kind = ['', 'unsigned', 'signed', 'float'].at(sampleFormat?.[0] ?? 1) ?? 'other';
  return `${width?.[0] ?? 0} × ${height?.[0] ?? 0} pixels of ${samplesPerPixel?.[0] ?? 1} × ${bitsPerSample?.[0] ?? 1} bits, ${kind}`;
}

/** Checks that the page can be decoded and that the file holds it, before anything is allocated. */
export function pageOf(file: TiffFile, tags: Tags): Page {
  const [width, height] = [tags.width?.[0] ?? 0, tags.height?.[0] ?? 0];
  const [samples, bits] = [tags.samplesPerPixel?.[0] ?? 1, tags.bitsPerSample?.[0] ?? 1];
  const compression = tags.compression?.[0] ?? UNCOMPRESSED;
  const codec = CODECS[compression];
  if (!codec)
    throw new InputError(`TIFF compression ${compression} is not supported. Save it with LZW or none.`);
  if (tags.fillOrder?.[0] === 2) throw new InputError('TIFF files with reversed bits are not supported.');
  if (tags.photometric?.[0] === PHOTOMETRIC.yCbCr && (compression !== JPEG || samples !== 3)) {
    throw new InputError('YCbCr TIFF files are supported only with JPEG compression.');
  }
  const offsets = tags.tileOffsets ?? tags.stripOffsets ?? [];
  const page: Page = {
    file,
    tags,
    width,
    height,
    samples,
    bits,
    codec,
    offsets,
    isFloat: tags.sampleFormat?.[0] === 3,
    type: typeOf(tags, bits),
    blockWidth: tags.tileWidth?.[0] ?? width,
    blockHeight: tags.tileHeight?.[0] ?? Math.min(tags.rowsPerStrip?.[0] || height, height),
    blockSamples: tags.planarConfiguration?.[0] === 2 ? 1 : samples,
    byteCounts: tags.tileByteCounts ?? tags.stripByteCounts ?? [file.blob.size - offsets[0]],
  };
  const pixel = { components: samples, bytesPerValue: bits / 8 };
  checkSize({ ...pixel, dimensions: [width, height, 1], frames: 1 });
  checkBlock('strip or tile', {
    ...pixel,
    dimensions: [page.blockWidth, Math.min(page.blockHeight, bandHeight(page)), 1],
  });
  for (const { index, size } of blocksOf(page)) {
    const [offset, count] = [offsets[index], page.byteCounts[index]];
    if (!Number.isInteger(offset) || !(count * codec.maxRatio >= size)) {
      throw new InputError('The file is damaged: a page holds fewer bytes than its pixels need.');
    }
    if (offset + Math.min(count, compression === UNCOMPRESSED ? size : count) > file.blob.size)
      throw cutShortError('its pixels');
  }
  return page;
}

function typeOf({ sampleFormat, bitsPerSample }: Tags, bits: number): ScalarType {
  const format = sampleFormat?.[0] ?? 1;
  const kind = ['', 'uint', 'int', 'float', 'uint'].at(format) ?? 'complex';
  const isPacked = kind === 'uint' && Number.isInteger(bits) && bits > 0 && bits < 16 && bits !== 8;
  const name =
    kind === 'float' && bits === 16 ? 'float32' : `${kind}${isPacked ? Math.ceil(bits / 8) * 8 : bits}`;
  if (isScalarType(name) && Array.from(bitsPerSample ?? []).every((other) => other === bits)) return name;
  throw new InputError(`TIFF samples of format ${format} with ${bits} bits are not supported.`);
}

export interface Block {
  readonly index: number;
  readonly x: number;
  readonly y: number;
  /** The first that it holds. */
  readonly sample: number;
  /** Those within the image, and their bytes when decoded. */
  readonly rows: number;
  readonly size: number;
}

export function* blocksOf(page: Page): Generator<Block> {
  let index = 0;
  for (let sample = 0; sample < page.samples; sample += page.blockSamples) {
    for (let y = 0; y < page.height; y += page.blockHeight) {
      const rows = Math.min(page.blockHeight, page.height - y);
      for (let x = 0; x < page.width; x += page.blockWidth)
        yield { index: index++, x, y, sample, rows, size: rows * rowBytesOf(page) };
    }
  }
}

export function rowBytesOf({ blockWidth, blockSamples, bits }: Page): number {
  return Math.ceil((blockWidth * blockSamples * bits) / 8);
}

/** How many rows of a block are decoded at once. A compressed block cannot be divided. */
export function bandHeight(page: Page): number {
  return page.codec === CODECS[UNCOMPRESSED] ? Math.ceil(BAND_BYTES / rowBytesOf(page)) : Infinity;
}
