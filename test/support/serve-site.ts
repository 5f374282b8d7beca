import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { build, preview } from 'vite';

/** Builds the page once, as it is released, and serves it to all browser tests. */
export default async function serveSite({ provide }) {
  mkdirSync('test-output', { recursive: true });
  const outDir = mkdtempSync('test-output/site-');
  await build({ logLevel: 'error', build: { outDir, reportCompressedSize: false } });
  const server = await preview({
    logLevel: 'error',
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0, open: false },
  });
  provide('site', server.resolvedUrls.local[0]);
  return async () => {
    await server.close();
    rmSync(outDir, { recursive: true });
  };
}
