import { defineConfig } from 'vitest/config';
import { wgsl } from './tooling/wgsl-plugin.ts';

/** The picture tests again, on a device with no optional features and the default limits. */
export default defineConfig({
  plugins: [wgsl()],
  test: {
    include: ['test/render/**/*.test.ts'],
    // These have such a device in any case.
    exclude: ['test/render/viewer-*'],
    env: { VOXLUME_DEVICE: 'minimal' },
    globalSetup: 'test/support/find-adapter.ts',
    testTimeout: 240_000,
    maxWorkers: 2,
  },
});
