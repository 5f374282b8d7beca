import { defineConfig } from 'vitest/config';

/** Apart from the other tests, because it installs from the registry and takes minutes. */
export default defineConfig({
  test: { include: ['test/package/*.check.ts'], testTimeout: 600_000, hookTimeout: 600_000 },
});
