import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { defineConfig } from 'vite';
import { checks } from './tooling/build-checks.ts';
import { filesOfBrowserBuild } from './tooling/library-plugins.ts';
import { wgsl } from './tooling/wgsl-plugin.ts';

/** Builds the command line and the library for Node. Dependencies stay in node_modules. */
export default defineConfig({
  publicDir: false,
  plugins: [
    wgsl(),
    filesOfBrowserBuild(),
    // npm does this when it installs, but a linked checkout is built again afterwards.
    { name: 'executable', writeBundle: ({ dir = '' }) => chmod(join(dir, 'voxlume.js'), 0o755) },
  ],
  build: {
    ssr: true,
    outDir: 'dist/cli',
    target: 'node20',
    rolldownOptions: {
      checks,
      input: { voxlume: 'src/cli/voxlume.ts', library: 'src/api/index.ts' },
      external: ['webgpu'],
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
});
