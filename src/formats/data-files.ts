import { InputError } from '../volume/input-error.ts';
import { headOf } from './bytes/byte-reader.ts';
import { inflated, isGzip } from './bytes/inflate.ts';
import { type ByteSource, blobSource } from './bytes/source.ts';
import { byteString, isWebPage, quoted } from './bytes/text.ts';
import { type Input, requirePartner } from './input.ts';
import type { InputFile } from './reader.ts';

/** The bytes of the data file that a header names, with any gzip undone. */
export async function partnerContent(input: Input, header: InputFile, name: string): Promise<ByteSource> {
  const source = blobSource((await requirePartner(input, header, name)).blob);
  const head = await headOf(source, 256);
  if (isWebPage(byteString(head)))
    throw new InputError(`Its data file ${quoted(name)} is a web page, not voxels.`);
  return isGzip(head) ? inflated(source) : source;
}
