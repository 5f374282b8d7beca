import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Plugin } from 'vite';

const FILE_ADDRESS = /new URL\('([^']+)', import\.meta\.url\)/g;
const PLACEHOLDER = /__FILE_ADDRESS__\(["']([^"']+)["']\)/g;
const URL_IMPORT = /\?url$/;

/**
 * Puts workers, WASM and `?url` imports beside the library's modules, each named by a literal
 * `new URL('./name', import.meta.url)`. That is the one form that both browsers and other people's bundlers
 * follow. Vite's own library build would inline them, or write addresses that no bundler can read.
 */
export function filesBeside(): Plugin {
  const placeholder = (fileName: string): string => `__FILE_ADDRESS__('${fileName}')`;
  return {
    name: 'files-beside',
    enforce: 'pre',
    async load(id) {
      if (!URL_IMPORT.test(id)) return null;
      const path = id.replace(URL_IMPORT, '');
      this.emitFile({ type: 'asset', fileName: basename(path), source: await readFile(path) });
      return `export default ${placeholder(basename(path))}.href;`;
    },
    async transform(code, importer) {
      if (!importer.endsWith('.ts')) return null;
      let changed = code;
      for (const [address, specifier] of code.matchAll(FILE_ADDRESS)) {
        const { id } = (await this.resolve(specifier, importer)) ?? this.error(`${specifier} was not found.`);
        const fileName = basename(id).replace(/\.ts$/, '.js');
        if (id.endsWith('.ts')) this.emitFile({ type: 'chunk', id, fileName, preserveSignature: 'strict' });
        else this.emitFile({ type: 'asset', fileName, source: await readFile(id) });
        changed = changed.replace(address, placeholder(fileName));
      }
      return changed === code ? null : changed;
    },
    renderChunk: (code) => code.replace(PLACEHOLDER, "new URL('./$1', import.meta.url)"),
  };
}

/** For Node, whose `fetch` reads a Blob but not a file: a `?url` import is the copy that `filesBeside` made. */
export function filesOfBrowserBuild(): Plugin {
  return {
    name: 'files-of-browser-build',
    enforce: 'pre',
    load(id) {
      if (!URL_IMPORT.test(id)) return null;
      const path = `../browser/${basename(id.replace(URL_IMPORT, ''))}`;
      return `import { readFileSync } from 'node:fs';
        export default URL.createObjectURL(new Blob([readFileSync(new URL('${path}', import.meta.url))]));`;
    },
  };
}
