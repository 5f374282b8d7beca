import { preview } from 'vite';
import { builtSite } from './builds.ts';

/** Serves the page, as it is released, to all browser tests. */
export default async function serveSite({ provide, vitest }) {
  const server = await preview({
    logLevel: 'error',
    build: { outDir: (await builtSite(vitest)).folder },
    preview: { host: '127.0.0.1', port: 0, open: false },
  });
  provide('site', server.resolvedUrls.local[0]);
  return () => server.close();
}
