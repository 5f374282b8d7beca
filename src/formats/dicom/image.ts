import { InputError } from '../../volume/input-error.ts';
import { checkBlock, formatBytes } from '../limits.ts';
import { folderOf } from '../paths.ts';
import type { Attributes } from './attributes.ts';
import type { RangeSource } from './range-source.ts';
import { anonymousText } from './description.ts';
import type { Header } from './header.ts';
import { type Mosaic, mosaicOf } from './mosaic.ts';
import {
  type LookupTable,
  type PixelFormat,
  frameBits,
  lookupTablesOf,
  pixelFormatOf,
  storedValue,
} from './pixel-format.ts';
import { type Segmentation, segmentationOf } from './segmentation.ts';

/** What is kept of one file's header. The header's bytes are let go. */
export interface DicomImage {
  readonly path: string;
  readonly source: RangeSource;
  readonly pixelOffset: number;
  readonly format: PixelFormat;
  readonly frameCount: number;
  readonly lookupTables: readonly LookupTable[];
  readonly seriesUid?: string;
  /** Equal for the files of one series. It may hold a UID, so it is never shown. */
  readonly seriesKey: string;
  readonly seriesNumber?: number;
  readonly description: string;
  readonly modality: string;
  readonly localiser: boolean;
  /** Stored values, in either order. */
  readonly padding?: readonly [number, number];
  readonly mosaic?: Mosaic;
  readonly segmentation?: Segmentation;
}

const MAX_FRAMES_IN_FILE = 100_000;
const FRAGMENT_HEADER_BYTES = 8;

export function imageOf(path: string, header: Header): DicomImage {
  const { attributes, source, pixelData } = header;
  const format = pixelFormatOf(header);
  const frameCount = attributes.number('NumberOfFrames') || 1;
  checkClaims(header, format, frameCount);

  const seriesNumber = attributes.number('SeriesNumber');
  const description =
    anonymousText(attributes, 'SeriesDescription') || anonymousText(attributes, 'ProtocolName');
  const segmentation = segmentationOf(attributes);
  const seriesUid = attributes.text('SeriesInstanceUID');
  return {
    path,
    source,
    pixelOffset: pixelData.dataOffset,
    format,
    frameCount,
    lookupTables: segmentation ? [] : lookupTablesOf(attributes, format),
    seriesUid,
    // Segment numbers mean something only within their own file.
    seriesKey: [seriesUid ?? folderOf(path) + description, seriesNumber, segmentation && path].join('|'),
    seriesNumber: Number.isSafeInteger(seriesNumber) ? seriesNumber : undefined,
    description,
    modality: /^[A-Z]{1,16}$/.exec(attributes.text('Modality') ?? '')?.[0] ?? '',
    localiser: /\bLOCALIZER\b/.test(attributes.text('ImageType') ?? ''),
    padding: paddingOf(attributes, format),
    mosaic: frameCount === 1 ? mosaicOf(attributes, format) : undefined,
    segmentation,
  };
}

/** Names the file in an error whose message speaks of "it". */
export function aboutFile(path: string, error: InputError): InputError {
  return new InputError(`${path}: ${error.message}`, { cause: error.cause });
}

function checkClaims({ source, pixelData }: Header, format: PixelFormat, frameCount: number): void {
  const { width, height, samples, bitsAllocated, compression } = format;
  if (!Number.isInteger(frameCount) || frameCount < 1 || frameCount > MAX_FRAMES_IN_FILE) {
    throw new InputError(
      `Its header claims ${frameCount} frames; a file may have 1 to ${MAX_FRAMES_IN_FILE}.`,
    );
  }
  const held = Math.min(source.maxSize - pixelData.dataOffset, pixelData.length);
  const frameBytes = compression ? FRAGMENT_HEADER_BYTES : frameBits(format) / 8;
  const needed = Math.ceil(frameBytes * frameCount);
  if (held < needed) {
    const claim = `${[width, height, frameCount].join(' × ')} pixels`;
    throw new InputError(`It is cut short: its header claims ${claim}, too many for ${formatBytes(held)}.`);
  }
  // With a wrong width or height, the rows would be read askew. Some writers add a little padding.
  if (
    !compression &&
    pixelData.length - needed >= Math.max((Math.min(width, height) * bitsAllocated) / 8, 4)
  ) {
    throw new InputError(`It holds more pixels than the ${width} × ${height} × ${frameCount} in its header.`);
  }
  checkBlock('slice', {
    dimensions: [width, height, 1],
    components: samples,
    bytesPerValue: bitsAllocated / 8,
  });
}

function paddingOf(attributes: Attributes, format: PixelFormat): [number, number] | undefined {
  const value = attributes.uint16('PixelPaddingValue');
  if (value === undefined) return undefined;
  const limit = attributes.uint16('PixelPaddingRangeLimit') ?? value;
  return [storedValue(value, format), storedValue(limit, format)];
}
