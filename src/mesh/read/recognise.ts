import { bytesOf, viewOf } from '../../formats/bytes/source.ts';
import { decodeText } from '../../formats/bytes/text.ts';
import type { InputFile } from '../../formats/reader.ts';
import { STL } from '../layouts.ts';
import { isMeshName } from './names.ts';

export type MeshEncoding = 'binary STL' | 'text STL' | 'PLY' | 'GLB';

const HEAD_BYTES = 1024;
/** Among more files than this, such as the slices of a scan, only their names are looked at. */
const MOST_SNIFFED = 16;

/** By the start of a file of `size` bytes. */
export function encodingOf(bytes: Uint8Array, size: number): MeshEncoding | undefined {
  const head = bytes.subarray(0, HEAD_BYTES);
  // This comes first, because many binary files begin with "solid" too.
  const count = head.length > STL.start ? viewOf(head).getUint32(STL.headerBytes, true) : 0;
  if (count > 0 && size === STL.start + count * STL.triangleBytes) return 'binary STL';
  // A mark that is followed by a broken character is decoded as three letters.
  const text = decodeText(head).replace(/^ï»¿/, '');
  if (text.startsWith('glTF')) return 'GLB';
  if (/^\s*ply\s[^]*\bformat\s/i.test(text)) return 'PLY';
  return /^\s*solid[^\0]*(facet\s+normal|endsolid)/i.test(text) ? 'text STL' : undefined;
}

export async function isMeshFile({ path, blob }: InputFile): Promise<boolean> {
  return isMeshName(path) || encodingOf(await bytesOf(blob, 0, HEAD_BYTES), blob.size) !== undefined;
}

export async function meshFilesAmong(files: readonly InputFile[]): Promise<InputFile[]> {
  // macOS keeps a file's attributes in "._NAME".
  const visible = files.filter(({ path }) => !/(^|\/)\._[^/]*$/.test(path));
  if (visible.length > MOST_SNIFFED) return visible.filter(({ path }) => isMeshName(path));
  const verdicts = await Promise.all(visible.map(isMeshFile));
  return visible.filter((_, index) => verdicts[index]);
}
