import { InputError } from '../../../volume/input-error.ts';
import { viewOf } from '../../bytes/source.ts';
import type { PixelFormat } from '../pixel-format.ts';

/** What a compressed stream says of itself. It is checked before a codec may allocate by it. */
export interface StreamHeader {
  readonly width: number;
  readonly height: number;
  readonly components: number;
  readonly precision: number;
  /** The JPEG start-of-frame marker, which names the coding process; 0 for JPEG 2000. */
  readonly process: number;
  /** Whether decoding gives one component after another. */
  readonly planar: boolean;
  /** Whether the stream has a colour transform that decoding undoes. */
  readonly transformsColour: boolean;
  /** Where a JPEG 2000 stream of one signed component has the byte whose top bit says so. */
  readonly signOffset?: number;
}

export interface Segment {
  readonly marker: number;
  readonly body: Uint8Array;
  /** The offset of the byte after it. */
  readonly end: number;
}

export const START_OF_SCAN = 0xda;
const JPEG_LS_FRAME = 0xf7;
const START_OF_FRAME = [0xc0, 0xc1, 0xc2, 0xc3, JPEG_LS_FRAME];
const CODING_STYLE = 0x52;
const START_OF_TILE = 0x90;
const TILE_HEADER_BYTES = 12;
const END_OF_IMAGE = 0xd9;

export function damaged(cause?: unknown): InputError {
  return new InputError('Its compressed data is damaged or cut short.', { cause });
}

/** The marker segments from `offset` up to and including the one with marker `last`. */
export function segmentsUpTo(last: number, bytes: Uint8Array, offset: number): Segment[] {
  const segments: Segment[] = [];
  while (segments.at(-1)?.marker !== last) {
    while (bytes[offset] === 0xff && bytes[offset + 1] === 0xff) offset++;
    const end = offset + 2 + ((bytes[offset + 2] << 8) | bytes[offset + 3]);
    if (bytes[offset] !== 0xff || end < offset + 4 || end > bytes.length) throw damaged();
    segments.push({ marker: bytes[offset + 1], body: bytes.subarray(offset + 4, end), end });
    offset = end;
  }
  return segments;
}

export function frameSegment(segments: readonly Segment[]): Segment {
  const frames = segments.filter(({ marker }) => START_OF_FRAME.includes(marker));
  if (frames.length !== 1 || frames[0].body.length < 6 + 3 * frames[0].body[5]) throw damaged();
  return frames[0];
}

export function readJpegHeader(bytes: Uint8Array, format: PixelFormat): StreamHeader {
  if (bytes[0] !== 0xff || bytes[1] !== 0xd8) throw damaged();
  const segments = segmentsUpTo(START_OF_SCAN, bytes, 2);
  const { marker, body } = frameSegment(segments);
  const scan = segments[segments.length - 1];
  const header = {
    precision: body[0],
    height: (body[1] << 8) | body[2],
    width: (body[3] << 8) | body[4],
    components: body[5],
    process: marker,
    planar: marker === JPEG_LS_FRAME && scan.body[0] === 1,
    transformsColour: false,
  };
  return checked(header, format, bytes.subarray(scan.end));
}

export function readJpeg2000Header(bytes: Uint8Array, format: PixelFormat): StreamHeader {
  // Against the standard, some writers wrap the code stream in a JP2 file.
  const start = bytes.findIndex(
    (byte, at) => byte === 0xff && bytes[at + 1] === 0x4f && bytes[at + 3] === 0x51,
  );
  if (start < 0) throw damaged();
  const segments = segmentsUpTo(START_OF_TILE, bytes, start + 2);
  const { body } = segments[0];
  if (body.length < 39) throw damaged();
  const size = viewOf(body);
  const header = {
    width: size.getUint32(2) - size.getUint32(10),
    height: size.getUint32(6) - size.getUint32(14),
    components: size.getUint16(34),
    precision: (body[36] & 0x7f) + 1,
    process: 0,
    planar: false,
    transformsColour: segments.find(({ marker }) => marker === CODING_STYLE)?.body[4] === 1,
    signOffset: body.length === 39 && body[36] >= 0x80 ? segments[0].end - 3 : undefined,
  };
  const subsampled = body.subarray(36).some((byte, at) => at % 3 > 0 && byte !== 1);
  if (subsampled) throw new InputError('JPEG 2000 with subsampled components is not supported.');
  checkTileParts(bytes, segments[segments.length - 1].end - TILE_HEADER_BYTES);
  return checked(header, format, bytes.subarray(segments[segments.length - 1].end));
}

/** Each tile-part states its length, so a lost piece shows. A length of zero runs to the end. */
function checkTileParts(bytes: Uint8Array, offset: number): void {
  const view = viewOf(bytes);
  while (bytes[offset + 1] === START_OF_TILE && offset + TILE_HEADER_BYTES <= bytes.length) {
    const length = view.getUint32(offset + 6);
    if (length === 0) return;
    offset += length;
  }
  if (bytes[offset] !== 0xff || bytes[offset + 1] !== END_OF_IMAGE) throw damaged();
}

function checked(header: StreamHeader, format: PixelFormat, codedData: Uint8Array): StreamHeader {
  const inStream = [header.width, header.height, header.components].join(' × ');
  const inHeader = [format.width, format.height, format.samples].join(' × ');
  if (inStream !== inHeader) {
    throw new InputError(`Its compressed image has ${inStream} samples, but its header says ${inHeader}.`);
  }
  if (header.precision < 1 || header.precision > 16 || format.kind === 'float') {
    throw new InputError(`Compressed samples of ${header.precision} bits are not supported.`);
  }
  // Decoders fill in what a short stream lacks without a word, so insist on the end marker.
  if (codedData.findLastIndex((byte, at) => byte === END_OF_IMAGE && codedData[at - 1] === 0xff) < 0)
    throw damaged();
  return header;
}
