import { defineConfig } from 'vitest/config';
import { wgsl } from './tooling/wgsl-plugin.ts';

/** The picture tests again, on a device with no optional features and the default limits. */
export default defineConfig({
  plugins: [wgsl()],
  test: {
    include: ['test/render/**/*.test.ts'],
    // These choose their own device, or need none, so they would only repeat `npm test`.
    exclude: ['test/render/{viewer-*,quality-governor.*}'],
    testNamePattern: /^(?!.*(on the (full|minimal) device|no optional feature))/,
    env: { VOXLUME_DEVICE: 'minimal' },
    globalSetup: 'test/support/find-adapter.ts',
    testTimeout: 240_000,
    maxWorkers: 2,
    isolate: false,
    expect: { poll: { timeout: 60_000 } },
  },
});
