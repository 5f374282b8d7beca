import type { InputFile, ReadOptions } from '../formats/reader.ts';
import { inputFromUrls } from '../formats/url-input.ts';
import { readMesh } from '../mesh/read/read-mesh.ts';
import { InputError } from '../volume/input-error.ts';
import type { Mesh } from '../volume/mesh.ts';

/** Files or an address. */
export type MeshOrigin = readonly InputFile[] | string;

export async function readMeshAt(origin: MeshOrigin, options: ReadOptions): Promise<Mesh> {
  const files = typeof origin === 'string' ? (await inputFromUrls([origin], options)).files : origin;
  if (files.length !== 1) throw new InputError(`A mesh is one file, not ${files.length}.`);
  return readMesh(files[0], options);
}
