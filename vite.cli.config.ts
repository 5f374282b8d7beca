import { defineConfig } from 'vite';
import { wgsl } from './tooling/wgsl-plugin.ts';

/** Builds the command line for Node. Dependencies stay in node_modules, and each command loads on demand. */
export default defineConfig({
  publicDir: false,
  plugins: [wgsl()],
  build: {
    ssr: 'src/cli/voxlume.ts',
    outDir: 'dist/cli',
    target: 'node20',
    rolldownOptions: {
      external: ['webgpu'],
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
});
