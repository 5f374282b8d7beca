import { MAX_FRAME_BYTES } from '../volume/reduction.ts';
import { blobOf } from './bytes/byte-reader.ts';
import { mapInParallel } from './in-parallel.ts';
import { type Input, inputFromFiles } from './input.ts';
import { compareNaturally, nameOf } from './paths.ts';
import type { InputFile, Search } from './reader.ts';
import { type Sniffed, sniff } from './sniff.ts';

/** What macOS and Windows leave in folders and archives. */
const LITTER = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/;
/** Zips that are documents, and so are not worth unpacking. */
const DOCUMENT = /\.(docx|xlsx|pptx|od[tsp]|jar|npz|epub)$/i;
const MAX_ZIP_DEPTH = 2;

/** Every file of the input, zips unpacked, with its format, and an input that can see into those zips. */
export async function gather(search: Search): Promise<{ files: Sniffed[]; input: Input }> {
  const unzipped: InputFile[][] = [];

  async function visit(files: readonly InputFile[], depth: number): Promise<Sniffed[]> {
    const wanted = withoutZarrChunks(files.filter(({ path }) => !LITTER.test(path)));
    let done = 0;
    const sniffed = await mapInParallel(wanted, 16, async (file) => {
      search.signal?.throwIfAborted();
      const result = await search.attempt(file.path, () => sniff(file, search));
      if (++done % 64 === 0) search.onProgress?.('Looking', done / wanted.length);
      return result;
    });
    const found: Sniffed[][] = [];
    for (const file of sniffed.filter((result) => result !== undefined)) {
      found.push(isZip(file) && depth < MAX_ZIP_DEPTH ? await visit(await unpack(file), depth + 1) : [file]);
    }
    return found.flat();
  }

  async function unpack({ path, blob, content }: Sniffed): Promise<InputFile[]> {
    const { unzip } = await import('./bytes/zip.ts');
    // A zip's files are read in any order, so one that is itself compressed has to be held.
    const files = await search.attempt(path, async () =>
      unzip({ path, blob: content.range ? blob : await blobOf(content, MAX_FRAME_BYTES, search) }, search),
    );
    unzipped.push(files ?? []);
    return files ?? [];
  }

  const files = (await visit(search.input.files, 0)).sort((a, b) => compareNaturally(a.path, b.path));
  const inZips = inputFromFiles(unzipped.flat());
  const zippedPaths = new Set(inZips.files.map(({ path }) => path));
  const beside: Input['beside'] = (file, path) =>
    (zippedPaths.has(file.path) ? inZips : search.input).beside(file, path);
  return { files, input: { files, beside } };
}

function isZip({ head }: Sniffed): boolean {
  return (
    (head.text.startsWith('PK\x03\x04') || head.text.startsWith('PK\x05\x06')) && !DOCUMENT.test(head.name)
  );
}

/** A store has thousands of chunks, and one may start like any format. Its reader asks for them by name. */
function withoutZarrChunks(files: readonly InputFile[]): InputFile[] {
  const isMetadata = (path: string): boolean => /^(\.zarray|zarr\.json)$/.test(nameOf(path));
  const arrays = new Set(
    files.filter(({ path }) => isMetadata(path)).map(({ path }) => path.replace(/[^/]*$/, '')),
  );
  const isChunk = (path: string): boolean => {
    const key = /(?<=^|\/)(c|(c[./])?\d+([./]\d+)*)$/.exec(path);
    if (!key) return false;
    const folders = [...path.matchAll(/(?<=^|\/)/g)].filter(({ index }) => index >= key.index);
    return folders.some(({ index }) => arrays.has(path.slice(0, index)));
  };
  return files.filter(({ path }) => arrays.size === 0 || !isChunk(path));
}
