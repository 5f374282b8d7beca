import { isMeshName } from '../../mesh/read/names.ts';
import type { Source } from '../../scene/schema.ts';

/** Makes a source of each address that ends like a mesh's, and gives the others back. */
export function takeMeshAddresses(urls: readonly string[]): { meshes: Source[]; others: string[] } {
  const isMesh = (url: string): boolean =>
    URL.canParse(url, location.href) && isMeshName(new URL(url, location.href).pathname);
  return {
    meshes: urls.filter(isMesh).map((url) => ({ source: new URL(url, location.href).href })),
    others: urls.filter((url) => !isMesh(url)),
  };
}
