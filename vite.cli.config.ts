import { defineConfig } from 'vite';

/** Builds the command line for Node. Dependencies stay in node_modules, and each command loads on demand. */
export default defineConfig({
  publicDir: false,
  build: {
    ssr: 'src/cli/voxlume.ts',
    outDir: 'dist/cli',
    target: 'node20',
    rolldownOptions: { output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' } },
  },
});
