import type { InputFile, ReadOptions } from '../formats/reader.ts';
import type { Source } from '../scene/schema.ts';
import type { Mesh } from '../volume/mesh.ts';
import type { MeshOrigin } from './mesh-origin.ts';
import { resultOf } from './worker-task.ts';

/** In Node on this thread, and in a browser in a worker. Without `files`, the source is an address. */
export async function readMeshSource(
  { source }: Source,
  files: readonly InputFile[] | undefined,
  options: ReadOptions = {},
): Promise<Mesh> {
  if (import.meta.env.SSR) return (await import('./mesh-origin.ts')).readMeshAt(files ?? source, options);
  // The worker would take a relative address from its own script's.
  const base = 'document' in globalThis ? document.baseURI : location.href;
  const origin: MeshOrigin = files ?? (URL.canParse(source, base) ? new URL(source, base).href : source);
  return resultOf(
    new Worker(new URL('./mesh-worker.ts', import.meta.url), { type: 'module' }),
    origin,
    options,
  );
}
