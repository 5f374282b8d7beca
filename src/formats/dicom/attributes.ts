import dicomParser, { type DataSet, type Element } from 'dicom-parser';
import { InputError } from '../../volume/input-error.ts';
import { type Keyword, TAGS } from './tags.ts';

const DEFAULT_TEXT = new TextDecoder('latin1');

/** Typed access to one data set. An attribute that is absent, empty or too short reads as undefined. */
export class Attributes {
  readonly #dataSet: DataSet;

  constructor(dataSet: DataSet) {
    this.#dataSet = dataSet;
  }

  has(keyword: Keyword): boolean {
    return TAGS[keyword] in this.#dataSet.elements;
  }

  text(keyword: Keyword, decoder = DEFAULT_TEXT): string | undefined {
    return this.#text(TAGS[keyword], decoder);
  }

  /** Decimal or integer strings; NaN for one that is no number. Some writers use a decimal comma. */
  numbers(keyword: Keyword): number[] {
    const values = this.text(keyword)?.split('\\') ?? [];
    return values.map((value) => (value.trim() === '' ? NaN : Number(value.replace(',', '.'))));
  }

  number(keyword: Keyword): number | undefined {
    return finite(this.numbers(keyword).at(0));
  }

  uint16(keyword: Keyword, index = 0): number | undefined {
    return this.#holds(keyword, 2 * index + 2) ? this.#dataSet.uint16(TAGS[keyword], index) : undefined;
  }

  uint32(keyword: Keyword): number | undefined {
    return this.#holds(keyword, 4) ? this.#dataSet.uint32(TAGS[keyword]) : undefined;
  }

  double(keyword: Keyword): number | undefined {
    return this.#holds(keyword, 8) ? finite(this.#dataSet.double(TAGS[keyword])) : undefined;
  }

  words(keyword: Keyword): Uint16Array {
    const length = (this.#bytes(TAGS[keyword])?.length ?? 0) >> 1;
    return Uint16Array.from({ length }, (_, index) => this.#dataSet.uint16(TAGS[keyword], index) ?? 0);
  }

  items(keyword: Keyword): Attributes[] {
    if (!this.has(keyword)) return [];
    const element = this.#dataSet.elements[TAGS[keyword]];
    if (element.vr === 'UN' && !element.items && element.length > 0) this.#parseOpaqueSequence(element);
    return element.items?.flatMap((item) => (item.dataSet ? [new Attributes(item.dataSet)] : [])) ?? [];
  }

  item(keyword: Keyword): Attributes | undefined {
    return this.items(keyword).at(0);
  }

  /** A private attribute, wherever its creator's block lies. `group` and `element` are in hexadecimal. */
  privateBytes(group: string, creator: string, element: string): Uint8Array | undefined {
    for (let block = 0x10; block <= 0xff; block++) {
      const slot = block.toString(16);
      if (this.#text(`x${group}00${slot}`) === creator) return this.#bytes(`x${group}${slot}${element}`);
    }
    return undefined;
  }

  /** An archive that does not know a sequence passes it on as bytes in implicit VR. */
  #parseOpaqueSequence(element: Element): void {
    const { ByteStream, littleEndianByteArrayParser } = dicomParser;
    try {
      const stream = new ByteStream(littleEndianByteArrayParser, this.#dataSet.byteArray, element.dataOffset);
      dicomParser.readSequenceItemsImplicit(stream, element);
    } catch (cause) {
      throw new InputError('A sequence in its header is damaged.', { cause });
    }
  }

  #text(tag: string, decoder = DEFAULT_TEXT): string | undefined {
    const bytes = this.#bytes(tag);
    return (bytes && decoder.decode(bytes).replaceAll('\0', ' ').trim()) || undefined;
  }

  #bytes(tag: string): Uint8Array | undefined {
    if (!(tag in this.#dataSet.elements)) return undefined;
    const { dataOffset, length } = this.#dataSet.elements[tag];
    return this.#dataSet.byteArray.subarray(dataOffset, dataOffset + length);
  }

  #holds(keyword: Keyword, byteCount: number): boolean {
    return (this.#bytes(TAGS[keyword])?.length ?? 0) >= byteCount;
  }
}

function finite(value: number | undefined): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}
