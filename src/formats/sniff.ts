import { blobOf, headOf } from './bytes/byte-reader.ts';
import { inflated, isGzip } from './bytes/inflate.ts';
import { type ByteSource, blobSource } from './bytes/source.ts';
import { byteString, decodeText, utf16Encoding } from './bytes/text.ts';
import { FORMATS, type Format, type Head } from './formats.ts';
import { nameOf } from './paths.ts';
import type { InputFile, ReadOptions, SniffedFile } from './reader.ts';

export interface Sniffed extends SniffedFile {
  readonly head: Head;
  readonly format?: Format;
}

const HEAD_BYTES = 4096;
/** Servers sometimes gzip a gzipped file again, and a zip adds a layer too. */
const MAX_GZIP_LAYERS = 2;
const MAX_UTF16_BYTES = 2 ** 28;

/** Tells a file's format by its first bytes. */
export async function sniff(file: InputFile, options: ReadOptions): Promise<Sniffed> {
  let content = blobSource(file.blob);
  let bytes = await headOf(content, HEAD_BYTES);
  for (let layer = 0; layer < MAX_GZIP_LAYERS && isGzip(bytes); layer++) {
    content = inflated(content);
    bytes = await headOf(content, HEAD_BYTES);
  }
  const identify = (start: Uint8Array, source: ByteSource): Sniffed => {
    const head = { name: nameOf(file.path), bytes: start, text: byteString(start) };
    return { ...file, content: source, head, format: FORMATS.find(({ matches }) => matches(head)) };
  };

  const sniffed = identify(bytes, content);
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf)
    return identify(bytes.subarray(3), content.from(3));
  const wide = utf16Encoding(bytes);
  if (!wide) return sniffed;

  // Raw 16-bit voxels can look like UTF-16, so only text that turns out to be a header is converted.
  const asText = identify(new TextEncoder().encode(decodeText(bytes)), content);
  if (!asText.format) return sniffed;
  const whole = await blobOf(content, MAX_UTF16_BYTES, options);
  return {
    ...asText,
    content: blobSource(new Blob([new TextDecoder(wide).decode(await whole.arrayBuffer())])),
  };
}
