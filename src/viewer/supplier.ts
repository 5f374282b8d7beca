import type { InputFile } from '../formats/reader.ts';
import type { Source } from '../scene/schema.ts';
import { findOrigin } from './find-origin.ts';
import type { Supplier } from './stock.ts';

/** Takes a source for the files that `filesOf` gives, and else for a sample or an address. */
export function supplierOf(filesOf?: (source: Source) => readonly InputFile[] | undefined): Supplier {
  return {
    originOf: async (source, options) => (await findOrigin(source, filesOf?.(source), options)).origin,
    meshOf: async (source, options) =>
      (await import('./mesh-source.ts')).readMeshSource(source, filesOf?.(source), options),
  };
}
