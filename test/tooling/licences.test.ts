import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { licenceText } from '../../tooling/licence-plugin.ts';
import { SUPPLIED_LICENCES } from '../../tooling/supplied-licences.ts';

/** A string that a library leaves in a WASM file, and one from its licence. */
const TRACES = [
  [/CharLS/, 'Jan de Vaan'],
  [/libjpeg-turbo/, 'based in part on the work of the Independent JPEG Group'],
  [/tj3Init/, 'D. R. Commander'],
  [/libspng/, 'randy408'],
  [/openjpeg\.h/, 'Universite catholique de Louvain'],
  [/ojph_|HT codeblock/, 'Aous Naman'],
  [/blosclz/, 'Francesc Alted'],
  [/snappy/, 'Google Inc.'],
  [/lz4hc/, 'LZ4 (BSD-2-Clause)'],
  [/\0zlib\0/, 'Mark Adler'],
  [/zstd codec/, 'For Zstandard software'],
  [/emscripten::/, 'Emscripten authors'],
] as const;

function wasmOf(name: string) {
  const dist = `node_modules/${name}/dist`;
  const files = readdirSync(dist).map((file) => [file, readFileSync(join(dist, file), 'latin1')]);
  return files
    .map(([file, text]) => (file.endsWith('.wasm') ? text : atob(/AGFzbQ[\w+/=]+/.exec(text)?.[0] ?? '')))
    .join();
}

it('gives the licence of every library that has left a trace in the codecs', () => {
  const met = new Set();
  for (const name of Object.keys(SUPPLIED_LICENCES).filter((each) => each.includes('codec'))) {
    const [wasm, text] = [wasmOf(name), licenceText(new Map([[`node_modules/${name}`, true]]))];
    for (const [trace, words] of TRACES.filter(([each]) => each.test(wasm))) {
      expect(text, name).toContain(words);
      met.add(trace);
    }
  }
  expect(met.size).toBe(TRACES.length);
});

it('has a text for each name, and a name for each text', () => {
  const named = new Set(
    Object.values(SUPPLIED_LICENCES).flatMap((names) => names!.map((name) => `${name}.txt`)),
  );
  expect(new Set(readdirSync('tooling/licences'))).toEqual(named);
});

it('stops the build for a package with no licence text, or with WASM that nobody has looked into', () => {
  const folder = mkdtempSync(join(tmpdir(), 'voxlume-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'package.json'), '{ "name": "new", "version": "1.0.0" }');
  expect(() => licenceText(new Map([[folder, false]]))).toThrow('new ships no licence text');
  writeFileSync(join(folder, 'LICENSE'), 'Its terms.');
  expect(licenceText(new Map([[folder, false]]))).toContain('Its terms.');
  expect(() => licenceText(new Map([[folder, true]]))).toThrow('new holds WASM');
});
