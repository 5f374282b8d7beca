import { defineConfig } from 'vite';
import { wgsl } from './tooling/wgsl-plugin.ts';

export default defineConfig({
  base: './',
  plugins: [wgsl()],
  worker: { format: 'es' },
  // Workers and readers load on demand. Found that late, a dependency would reload the page in mid-load.
  optimizeDeps: { entries: ['index.html', 'src/**/*worker.ts'] },
  build: { outDir: 'dist/site', target: 'es2023' },
});
