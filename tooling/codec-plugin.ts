import { join } from 'node:path';
import type { Plugin } from 'vite';

const EMPTY = '\0no-node-module';
const INVOKER = join(import.meta.dirname, 'embind-invoker.js');
const FUNCTION_CONSTRUCTOR = /(?<=var \w+ = )Function;/;

/**
 * Fits the WASM codecs to a browser. Those for DICOM name `fs` and `path`, which they use only in Node. Those
 * for Zarr compile JavaScript as they start, which a strict Content-Security-Policy forbids.
 */
export function codecsForBrowser(): Plugin {
  return {
    name: 'codecs-for-browser',
    apply: 'build',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^(fs|path)$/ },
      handler: (_, importer) => (importer?.includes('/@cornerstonejs/codec-') ? EMPTY : null),
    },
    load: (id) => (id === EMPTY ? 'export {};' : null),
    transform: {
      filter: { id: /\/numcodecs\/dist\/(blosc|lz4|zstd)\.js$/ },
      handler(code, id) {
        if (!FUNCTION_CONSTRUCTOR.test(code))
          this.error(`${id} has changed. See whether it still compiles code.`);
        const changed = code.replace(FUNCTION_CONSTRUCTOR, 'withoutEval;');
        return `import { withoutEval } from ${JSON.stringify(INVOKER)};\n${changed}`;
      },
    },
  };
}
