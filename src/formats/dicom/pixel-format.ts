import { InputError } from '../../volume/input-error.ts';
import { quoted } from '../bytes/text.ts';
import type { Attributes } from './attributes.ts';
import type { Header } from './header.ts';
import { type Keyword, TAGS } from './tags.ts';
import { BIG_ENDIAN, type Compression, compressionOf } from './transfer-syntax.ts';

/** Maps the stored value `first` to `entries[0]`, and so on; values past either end are clamped. */
export interface LookupTable {
  readonly first: number;
  readonly entries: Uint8Array | Uint16Array;
}

/** How each frame of a file is stored. Plain data, so that it can be sent to a worker. */
export interface PixelFormat {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly photometric: string;
  readonly planar: boolean;
  readonly bitsAllocated: number;
  readonly bitsStored: number;
  /** Unused bits below the stored ones. */
  readonly lowBit: number;
  readonly kind: 'unsigned' | 'signed' | 'float';
  /** The size of the words whose bytes are in big-endian order; 1 when there is nothing to swap. */
  readonly swapBytes: number;
  readonly compression?: Compression;
}

const COLOUR_MODELS = ['RGB', 'YBR_FULL', 'YBR_FULL_422', 'YBR_RCT', 'YBR_ICT'];
const GREY_MODELS = ['MONOCHROME1', 'MONOCHROME2', 'PALETTE COLOR'];

export function pixelFormatOf({ attributes, pixelData, transferSyntax }: Header): PixelFormat {
  const width = attributes.uint16('Columns');
  const height = attributes.uint16('Rows');
  if (!width || !height) throw new InputError('Its header gives no image size.');

  const samples = attributes.uint16('SamplesPerPixel') ?? 1;
  const photometric = attributes.text('PhotometricInterpretation') ?? (samples === 3 ? 'RGB' : 'MONOCHROME2');
  if (!(samples === 1 ? GREY_MODELS : samples === 3 ? COLOUR_MODELS : []).includes(photometric)) {
    throw new InputError(`Its colour model, ${quoted(photometric)} in ${samples} samples, is not supported.`);
  }

  const float = pixelData.tag !== TAGS.PixelData;
  const bitsAllocated = attributes.uint16('BitsAllocated') ?? 0;
  if (!(float ? [32, 64] : [1, 8, 16, 32]).includes(bitsAllocated)) {
    throw new InputError(`Pixels of ${bitsAllocated} bits are not supported.`);
  }
  const bitsStored = Math.min(attributes.uint16('BitsStored') || bitsAllocated, bitsAllocated);
  const highBit = attributes.uint16('HighBit') ?? 0;
  const signed = attributes.uint16('PixelRepresentation') === 1 && bitsAllocated > 1 && samples === 1;
  const wordBytes = Math.max(bitsAllocated >> 3, pixelData.vr === 'OW' ? 2 : 1);

  return {
    width,
    height,
    samples,
    photometric,
    planar: attributes.uint16('PlanarConfiguration') === 1,
    bitsAllocated,
    bitsStored,
    lowBit: highBit < bitsAllocated ? Math.max(highBit + 1 - bitsStored, 0) : 0,
    kind: float ? 'float' : signed ? 'signed' : 'unsigned',
    swapBytes: transferSyntax === BIG_ENDIAN ? wordBytes : 1,
    compression: pixelData.hadUndefinedLength ? supportedCompression(transferSyntax) : undefined,
  };
}

function supportedCompression(transferSyntax: string): Compression {
  const compression = compressionOf(transferSyntax);
  if (compression) return compression;
  throw new InputError(`Its compression is not supported (transfer syntax ${quoted(transferSyntax)}).`);
}

/** Of one uncompressed frame. In YBR_FULL_422 two pixels share their two colour samples. */
export function frameBits({ width, height, samples, photometric, bitsAllocated }: PixelFormat): number {
  return width * height * (photometric === 'YBR_FULL_422' ? 2 : samples) * bitsAllocated;
}

/** The stored value that a 16-bit attribute names. Its own VR is often wrong, so the pixels' sign decides. */
export function storedValue(word: number, { kind, bitsStored }: PixelFormat): number {
  const unused = 32 - Math.min(bitsStored, 16);
  return kind === 'signed' ? (word << unused) >> unused : word;
}

/** Three tables for a palette, one for a modality LUT, else none. */
export function lookupTablesOf(attributes: Attributes, format: PixelFormat): LookupTable[] {
  if (format.photometric === 'PALETTE COLOR') {
    return (['Red', 'Green', 'Blue'] as const).map((colour) => {
      const name = `${colour}PaletteColorLookupTable` as const;
      const { first, entries } = readTable(attributes, format, `${name}Descriptor`, `${name}Data`);
      const shift = entries.some((entry) => entry > 255) ? 8 : 0;
      return { first, entries: Uint8Array.from(entries, (entry) => entry >> shift) };
    });
  }
  const modalityLut = format.samples === 1 ? attributes.item('ModalityLUTSequence') : undefined;
  return modalityLut ? [readTable(modalityLut, format, 'LUTDescriptor', 'LUTData')] : [];
}

function readTable(holder: Attributes, format: PixelFormat, descriptor: Keyword, data: Keyword): LookupTable {
  const count = holder.uint16(descriptor) || 2 ** 16;
  const first = storedValue(holder.uint16(descriptor, 1) ?? 0, format);
  const words = holder.words(data);
  if (words.length >= count) return { first, entries: words.subarray(0, count) };
  if (words.length * 2 >= count && holder.uint16(descriptor, 2) === 8) {
    return { first, entries: Uint16Array.from(new Uint8Array(words.buffer, 0, count)) };
  }
  throw new InputError('Its lookup table is missing, incomplete or in the unsupported segmented form.');
}
