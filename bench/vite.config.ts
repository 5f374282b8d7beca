import { defineConfig } from 'vite';

/** Builds the benchmark's own program, because Node 20 does not run TypeScript. */
export default defineConfig({
  logLevel: 'error',
  publicDir: false,
  build: { ssr: 'bench/main.ts', outDir: 'test-output/bench/program', target: 'node20' },
});
