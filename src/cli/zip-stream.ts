import { Zip, ZipPassThrough } from 'fflate';
import { blobSource } from '../formats/bytes/source.ts';
import type { LocalFile } from './local-scan.ts';

/** Each entry has a header and a descriptor around its data, and a line in the directory; the name is in two. */
const ENTRY_BYTES = 30 + 16 + 46;
const END_BYTES = 22;

export function zipSize(files: readonly Pick<LocalFile, 'path' | 'size'>[]): number {
  return files.reduce(
    (sum, { path, size }) => sum + ENTRY_BYTES + 2 * Buffer.byteLength(path) + size,
    END_BYTES,
  );
}

/** An uncompressed zip, made as it is read. */
export async function* zipChunks(files: readonly LocalFile[]): AsyncGenerator<Uint8Array> {
  const made: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    made.push(chunk);
  });
  for (const file of files) {
    const entry = new ZipPassThrough(file.path);
    zip.add(entry);
    for await (const chunk of blobSource(await file.open()).chunks()) {
      entry.push(chunk);
      yield* made.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield* made;
}
