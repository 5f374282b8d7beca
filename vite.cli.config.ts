import { defineConfig } from 'vite';
import { filesOfBrowserBuild } from './tooling/library-plugins.ts';
import { wgsl } from './tooling/wgsl-plugin.ts';

/** Builds the command line and the library for Node. Dependencies stay in node_modules. */
export default defineConfig({
  publicDir: false,
  plugins: [wgsl(), filesOfBrowserBuild()],
  build: {
    ssr: true,
    outDir: 'dist/cli',
    target: 'node20',
    rolldownOptions: {
      input: { voxlume: 'src/cli/voxlume.ts', library: 'src/api/index.ts' },
      external: ['webgpu'],
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
});
