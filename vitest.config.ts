import { defineConfig } from 'vitest/config';
import { wgsl } from './tooling/wgsl-plugin.ts';

export default defineConfig({
  plugins: [wgsl()],
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A software adapter uses every core by itself.
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{render,cli,package,browser}/**'],
        },
      },
      {
        extends: true,
        test: {
          name: 'gpu',
          include: ['test/render/**/*.test.ts'],
          globalSetup: 'test/support/find-adapter.ts',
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
          expect: { poll: { timeout: 30_000 } },
        },
      },
    ],
  },
});
