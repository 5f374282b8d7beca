import { defineConfig } from 'vite';
import { checks } from './tooling/build-checks.ts';
import { codecsForBrowser } from './tooling/codec-plugin.ts';
import { licences } from './tooling/licence-plugin.ts';
import { contentSecurityPolicy, sceneJsonSchema } from './tooling/site-plugins.ts';
import { wgsl } from './tooling/wgsl-plugin.ts';

const notices = licences();

/** Builds the page as a static site. */
export default defineConfig({
  base: './',
  plugins: [
    wgsl(),
    codecsForBrowser(),
    contentSecurityPolicy(),
    sceneJsonSchema(),
    // The benchmark's pages hold peers, and are never published.
    { ...notices.main, apply: (_, { mode }) => mode !== 'bench' },
  ],
  worker: {
    format: 'es',
    plugins: () => [codecsForBrowser(), notices.inWorker],
    rolldownOptions: { checks },
  },
  // Workers and readers load on demand. Found that late, a dependency would reload the page in mid-load.
  optimizeDeps: { entries: ['index.html', 'src/**/*worker.ts'] },
  build: {
    outDir: 'dist/site',
    target: 'es2023',
    rolldownOptions: { checks },
    // The policy allows no data: pictures.
    assetsInlineLimit: 0,
    // The Zarr codecs carry their WASM inside them, and load only on demand.
    chunkSizeWarningLimit: 1000,
  },
});
