import { blobOf } from '../../formats/bytes/byte-reader.ts';
import { inflated, isGzip } from '../../formats/bytes/inflate.ts';
import { blobSource, bytesOf } from '../../formats/bytes/source.ts';
import { byteString, isWebPage, utf16Encoding } from '../../formats/bytes/text.ts';
import { blaming } from '../../formats/errors.ts';
import { formatBytes } from '../../formats/limits.ts';
import type { InputFile, ReadOptions } from '../../formats/reader.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Mesh } from '../../volume/mesh.ts';
import { MOST_TRIANGLES } from '../arrays.ts';
import { STL } from '../layouts.ts';
import { type MeshEncoding, encodingOf } from './recognise.ts';

const MOST_BYTES = STL.start + MOST_TRIANGLES * STL.triangleBytes;
const KNOWN = 'The meshes read are STL, PLY and GLB.';

const READERS: Record<MeshEncoding, () => Promise<(bytes: Uint8Array) => Mesh>> = {
  'binary STL': async () => (await import('./stl.ts')).readBinaryStl,
  'text STL': async () => (await import('./stl.ts')).readTextStl,
  PLY: async () => (await import('./ply.ts')).readPly,
  GLB: async () => (await import('./glb.ts')).readGlb,
};

/** Reads STL, PLY or GLB, gzipped or not, by its content. */
export function readMesh({ path, blob }: InputFile, options: ReadOptions = {}): Promise<Mesh> {
  return blaming(path, options, async () => {
    options.onProgress?.('Reading', 0);
    const isPacked = isGzip(await bytesOf(blob, 0, 3));
    const content = isPacked ? await blobOf(inflated(blobSource(blob)), MOST_BYTES, options) : blob;
    if (content.size > MOST_BYTES)
      throw new InputError(`A mesh may take ${formatBytes(MOST_BYTES)}. Simplify it.`);
    const bytes = await bytesOf(content);
    const read = await READERS[encodingOf(bytes, bytes.length) ?? lastResort(path, bytes)]();
    options.signal?.throwIfAborted();
    const mesh = read(bytes);
    if (mesh.triangles.length === 0) throw new InputError('It holds no triangles.');
    if (!mesh.positions.every(Number.isFinite))
      throw new InputError('It has a coordinate that is not a finite number.');
    return mesh;
  });
}

/** Binary STL has no mark, so only its name can vouch for a file whose count and size disagree. */
function lastResort(path: string, bytes: Uint8Array): MeshEncoding {
  const head = byteString(bytes.subarray(0, 512));
  if (bytes.length === 0) throw new InputError('The file is empty.');
  if (isWebPage(head)) throw new InputError('This is a web page, not a mesh. Download the file itself.');
  if (head.startsWith('version https://git-lfs'))
    throw new InputError('This is a Git LFS pointer, not the mesh. Fetch the mesh with "git lfs pull".');
  if (/\.gltf$/i.test(path)) throw new InputError('glTF is read only as one binary file. Export it as GLB.');
  // The count's highest byte is 0 or 1, which no text holds.
  const isBinary = bytes[STL.start - 1] < 2 && !utf16Encoding(bytes);
  if (isBinary && /\.stl(\.gz)?$/i.test(path)) return 'binary STL';
  throw new InputError(
    /\.(stl|ply|glb)(\.gz)?$/i.test(path)
      ? 'It does not start as such a file does. It is damaged, cut short or misnamed.'
      : `This format is not read. ${KNOWN}`,
  );
}
