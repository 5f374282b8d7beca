import type { InputFile, ReadOptions } from '../formats/reader.ts';
import type { Source } from '../scene/schema.ts';
import type { Mesh } from '../volume/mesh.ts';
import { absolute } from './find-origin.ts';
import type { MeshOrigin } from './mesh-origin.ts';
import { resultOf } from './worker-task.ts';

/** In Node on this thread, and in a browser in a worker. Without `files`, the source is an address. */
export async function readMeshSource(
  { source }: Source,
  files: readonly InputFile[] | undefined,
  options: ReadOptions = {},
): Promise<Mesh> {
  if (import.meta.env.SSR) return (await import('./mesh-origin.ts')).readMeshAt(files ?? source, options);
  const origin: MeshOrigin = files ?? absolute(source);
  return resultOf(
    new Worker(new URL('./mesh-worker.ts', import.meta.url), { type: 'module' }),
    origin,
    options,
  );
}
