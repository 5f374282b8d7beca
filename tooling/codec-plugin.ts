import type { Plugin } from 'vite';

const EMPTY = '\0no-node-module';

/** The DICOM codecs name `fs` and `path`, and use them only in Node. A browser build gives them nothing. */
export function codecsWithoutNode(): Plugin {
  return {
    name: 'codecs-without-node',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^(fs|path)$/ },
      handler: (_, importer) => (importer?.includes('/@cornerstonejs/codec-') ? EMPTY : null),
    },
    load: (id) => (id === EMPTY ? 'export {};' : null),
  };
}
