import { defineConfig } from 'vite';
import { checks } from './tooling/build-checks.ts';
import { codecsForBrowser } from './tooling/codec-plugin.ts';
import { filesBeside } from './tooling/library-plugins.ts';
import { licences } from './tooling/licence-plugin.ts';
import { wgsl } from './tooling/wgsl-plugin.ts';

/** Builds the library and the element for browsers: one flat folder that needs no bundler and no other package. */
export default defineConfig({
  publicDir: false,
  plugins: [wgsl(), codecsForBrowser(), filesBeside(), licences().main],
  build: {
    lib: { entry: { index: 'src/api/index.ts', element: 'src/api/element.ts' }, formats: ['es'] },
    outDir: 'dist/browser',
    target: 'es2023',
    reportCompressedSize: false,
    rolldownOptions: { checks, output: { minify: true } },
  },
});
