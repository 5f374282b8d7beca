import dicomParser, { type ByteArrayParser, type ByteStream, type DataSet, type Element } from 'dicom-parser';
import { InputError } from '../../volume/input-error.ts';
import type { FileBytes } from '../bytes/source.ts';
import { Attributes } from './attributes.ts';
import { type RangeSource, deflatedSource, plainSource } from './range-source.ts';
import { TAGS } from './tags.ts';
import { BIG_ENDIAN, DEFLATED } from './transfer-syntax.ts';

/** All that comes before an image's pixels. */
export interface Header {
  readonly attributes: Attributes;
  readonly transferSyntax: string;
  readonly source: RangeSource;
  /** Its offset counts from the start of `source`. */
  readonly pixelData: Element;
}

interface Parsed {
  readonly attributes: Attributes;
  readonly pixelData?: Element;
  readonly lastTag: string;
  readonly intact: boolean;
  /** True if more of the file would change nothing. */
  readonly isFinal?: boolean;
}

type Elements = DataSet['elements'];

/** The package exports this class, but its typings leave it out. */
const { DataSet: ParsedDataSet } = dicomParser as unknown as {
  DataSet: new (parser: ByteArrayParser, bytes: Uint8Array, elements: Elements) => DataSet;
};

const PREAMBLE_BYTES = 128;
const FIRST_READ = 2 ** 14;
const READ_GROWTH = 4;
const MAX_HEADER_BYTES = 2 ** 28;
const MAX_DEFLATED_HEADER_BYTES = 2 ** 24;
/** Tags must ascend. A careless writer misplaces a few, and noise half of them. */
const MOST_DISORDERED = 256;
const PIXEL_TAGS: readonly string[] = [TAGS.PixelData, TAGS.FloatPixelData, TAGS.DoubleFloatPixelData];
const DAMAGED = 'Its header is damaged or cut short.';

/** Reads little more of the file than its header. Undefined for a report, an index or another non-image. */
export async function readHeader(blob: FileBytes): Promise<Header | undefined> {
  const first = await plainSource(blob).read(0, FIRST_READ);
  const { transferSyntax, start } = parseFileMeta(first);
  const deflated = transferSyntax === DEFLATED;
  const source = (deflated ? deflatedSource : plainSource)(blob, start);

  let asked = deflated ? FIRST_READ : FIRST_READ - start;
  let bytes = deflated ? await source.read(0, asked) : first.subarray(start);
  const mostBytes = source.sequential ? MAX_DEFLATED_HEADER_BYTES : MAX_HEADER_BYTES;
  for (;;) {
    const { attributes, pixelData, lastTag, intact, isFinal } = parseDataSet(
      bytes,
      transferSyntax === BIG_ENDIAN,
      Math.min(mostBytes, source.maxSize),
    );
    if (pixelData) return { attributes, transferSyntax, source, pixelData };
    if (isFinal || bytes.length < asked) {
      if (intact && isOtherObject(attributes, lastTag)) return undefined;
      throw new InputError(intact ? 'It is cut short before its pixels.' : DAMAGED);
    }
    asked *= READ_GROWTH;
    if (asked > mostBytes) throw new InputError(DAMAGED);
    bytes = await source.read(0, asked);
  }
}

/** Tells an object that never had pixels from an image that ends, by chance, between two attributes. */
function isOtherObject(attributes: Attributes, lastTag: string): boolean {
  if (attributes.has('DirectoryRecordSequence') || attributes.has('SpectroscopyData')) return true;
  return !attributes.has('Rows') && lastTag > TAGS.Rows;
}

/** Old files lack the preamble, the meta group or both. */
function parseFileMeta(bytes: Uint8Array): { transferSyntax: string; start: number } {
  if (bytes.length === 0) throw new InputError('It is empty.');
  const marked = String.fromCharCode(...bytes.subarray(PREAMBLE_BYTES, PREAMBLE_BYTES + 4)) === 'DICM';
  const parser = dicomParser.littleEndianByteArrayParser;
  const stream = new dicomParser.ByteStream(parser, bytes, 0);
  const elements: Elements = {};
  try {
    if (marked) stream.seek(PREAMBLE_BYTES + 4);
    const explicit = hasExplicitVr(stream);
    while (peekTag(stream).startsWith('x0002')) {
      const element = readElement(stream, explicit);
      elements[element.tag] = element;
    }
  } catch (cause) {
    throw new InputError(DAMAGED, { cause });
  }
  const stated = new Attributes(new ParsedDataSet(parser, bytes, elements)).text('TransferSyntaxUID');
  // Without a statement, the first group, 0008, shows the byte order.
  const bigEndian = bytes[stream.position] === 0 && bytes[stream.position + 1] === 8;
  return { transferSyntax: stated ?? (bigEndian ? BIG_ENDIAN : ''), start: stream.position };
}

function parseDataSet(bytes: Uint8Array, bigEndian: boolean, mostBytes: number): Parsed {
  if (bytes.length === 0) throw new InputError(DAMAGED);
  const parser = bigEndian ? dicomParser.bigEndianByteArrayParser : dicomParser.littleEndianByteArrayParser;
  const stream = new dicomParser.ByteStream(parser, bytes, 0);
  const elements: Elements = {};
  const attributes = new Attributes(new ParsedDataSet(parser, bytes, elements));
  const explicit = hasExplicitVr(stream);
  let lastTag = '';
  let disordered = 0;
  try {
    while (stream.position < bytes.length) {
      const element = readElement(stream, explicit);
      if (PIXEL_TAGS.includes(element.tag)) return { attributes, pixelData: element, lastTag, intact: true };
      // Zeros that fill a file up, or stand for a part that never arrived, parse as empty attributes.
      if (element.tag === 'x00000000' && element.length === 0)
        return { attributes, lastTag, intact: true, isFinal: true };
      if (element.tag <= lastTag) disordered++;
      if (disordered > MOST_DISORDERED || stream.position > mostBytes)
        return { attributes, lastTag, intact: false, isFinal: true };
      elements[element.tag] = element;
      lastTag = element.tag;
    }
  } catch {
    return { attributes, lastTag, intact: false };
  }
  return { attributes, lastTag, intact: stream.position === bytes.length };
}

/** Told from the bytes, because some writers state one encoding and use the other. */
function hasExplicitVr(stream: ByteStream): boolean {
  return /^[A-Z]{2}$/.test(peekVr(stream));
}

function peekVr({ byteArray, position }: ByteStream): string {
  return String.fromCharCode(...byteArray.subarray(position + 4, position + 6));
}

function peekTag(stream: ByteStream): string {
  const tag = dicomParser.readTag(stream);
  stream.seek(-4);
  return tag;
}

/** Reads one attribute, but stops before the value of pixel data. */
function readElement(stream: ByteStream, explicit: boolean): Element {
  const tag = peekTag(stream);
  const until = PIXEL_TAGS.includes(tag) ? tag : undefined;
  if (!explicit) return dicomParser.readDicomElementImplicit(stream, until);
  if (!['OV', 'SV', 'UV'].includes(peekVr(stream))) {
    return dicomParser.readDicomElementExplicit(stream, [], until);
  }
  // The 64-bit value representations are newer than dicom-parser. The extended offset table has one.
  stream.seek(8);
  const length = stream.readUint32();
  const dataOffset = stream.position;
  stream.seek(length);
  return { tag, length, dataOffset };
}
