import { defineConfig } from 'vitest/config';
import { wgsl } from './tooling/wgsl-plugin.ts';

const SHARING_LIBRARIES = { isolate: false, setupFiles: 'test/support/fresh-modules.ts' };

export default defineConfig({
  plugins: [wgsl()],
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A software adapter uses every core by itself.
    maxWorkers: 2,
    expect: { poll: { timeout: 60_000 } },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{render,cli,package,browser}/**'],
          ...SHARING_LIBRARIES,
        },
      },
      {
        extends: true,
        test: {
          name: 'gpu',
          include: ['test/render/**/*.test.ts'],
          globalSetup: 'test/support/find-adapter.ts',
          // The files share their compiled shaders.
          isolate: false,
        },
      },
      {
        extends: true,
        test: {
          name: 'package',
          include: ['test/{cli,package}/**/*.test.ts'],
          globalSetup: ['test/support/find-adapter.ts', 'test/package/support/build-package.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'browser',
          include: ['test/browser/**/*.test.ts'],
          globalSetup: 'test/support/serve-site.ts',
          ...SHARING_LIBRARIES,
        },
      },
    ],
  },
});
