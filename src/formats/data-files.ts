import { InputError } from '../volume/input-error.ts';
import { headOf } from './bytes/byte-reader.ts';
import { inflated, isGzip } from './bytes/inflate.ts';
import { type ByteSource, blobSource, decompressedSource, joinedFile, lazyFile } from './bytes/source.ts';
import { byteString, isWebPage, quoted } from './bytes/text.ts';
import { mapInParallel } from './in-parallel.ts';
import { type Input, requirePartner } from './input.ts';
import type { InputFile } from './reader.ts';

const MAX_DATA_FILES = 100_000;

/**
 * The bytes of the data file that a header names, with any gzip undone. Voxels can start as gzip does, so a
 * file of exactly `plainLength` bytes is left as it is.
 */
export async function partnerContent(
  input: Input,
  header: InputFile,
  name: string,
  plainLength?: number,
): Promise<ByteSource> {
  const source = blobSource((await requirePartner(input, header, name)).blob);
  const head = await headOf(source, 256);
  if (isWebPage(byteString(head)))
    throw new InputError(`Its data file ${quoted(name)} is a web page, not voxels.`);
  return isGzip(head) && source.maxLength !== plainLength ? inflated(source) : source;
}

/** The files that "slice%03d.raw 1 90 1" stands for, or undefined if the text is an ordinary name. */
export function numberedNames(text: string): string[] | undefined {
  const match = /^(.*)%(0?)\.?(\d?\d?)[diu](\S*)\s+(-?\d+)\s+(-?\d+)(?:\s+(-?\d+))?(?:\s+\d+)?$/.exec(text);
  if (!match) return undefined;
  const [, before, zero, width, after] = match;
  const [first, last, step] = [match[5], match[6], match.at(7) ?? 1].map(Number);
  const count = Math.floor((last - first) / step) + 1;
  if (!(count >= 1 && count <= MAX_DATA_FILES))
    throw new InputError(`The header's range of files ${quoted(text)} is impossible.`);
  const padding = zero || text.includes('%.') ? '0' : ' ';
  return Array.from(
    { length: count },
    (_, index) => before + String(first + index * step).padStart(Number(width), padding) + after,
  );
}

/** Joins data files in order. Where `total` bytes are to be shared among them, each must hold its share. */
export async function joinDataFiles(
  names: readonly string[],
  total: number | undefined,
  open: (name: string) => Promise<ByteSource>,
): Promise<ByteSource> {
  if (names.length === 0) throw new InputError('The header lists no data files.');
  const parts = await mapInParallel(names, 8, open);
  if (parts.length === 1) return parts[0];
  const share = total && total / parts.length;
  const wrong = parts.findIndex(({ compressed, maxLength }) => share && !compressed && maxLength !== share);
  if (wrong >= 0) {
    throw new InputError(
      `Its data file ${quoted(names[wrong])} holds ${parts[wrong].maxLength} bytes, but each of the ${names.length} should hold ${share ?? 0}.`,
    );
  }
  if (total !== undefined && parts.every(({ range }) => range)) {
    return blobSource(
      joinedFile(parts.flatMap(({ range, maxLength }) => (range ? lazyFile(range, maxLength) : []))),
    );
  }
  async function* chunks(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for (const part of parts) {
      yield* part.chunks();
      if (total === undefined) yield Uint8Array.of(10);
    }
  }
  return decompressedSource(
    chunks,
    parts.reduce((sum, { maxLength }) => sum + maxLength + 1, 0),
  );
}

/** Skips a stated count of bytes. A count of -1 means that the voxels are the last `needed` bytes. */
export function afterSkip(source: ByteSource, skip: number, needed: number): ByteSource {
  if (skip === -1 && !source.compressed) return source.from(Math.max(source.maxLength - needed, 0));
  if (Number.isInteger(skip) && skip >= 0) return source.from(skip);
  throw new InputError(`The header says to skip ${skip} bytes, which is not possible for this data.`);
}
