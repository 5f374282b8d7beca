import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build, createLogger } from 'vite';

/** Builds as for a release, and gives the warnings. */
export async function buildInto(outDir: string, configFile: string) {
  const warnings: string[] = [];
  const record = (message: string) => void warnings.push(message);
  await build({
    configFile,
    customLogger: { ...createLogger('error'), warn: record, warnOnce: record },
    logLevel: 'warn',
    build: { outDir, reportCompressedSize: false },
  });
  return warnings;
}

export function scratchFolder(vitest, prefix: string) {
  mkdirSync('test-output', { recursive: true });
  const folder = resolve(mkdtempSync(`test-output/${prefix}-`));
  vitest.onClose(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The page, built once for a run. Each project loads this module anew, so the run itself keeps the result. */
export async function builtSite(vitest): Promise<{ folder: string; warnings: string[] }> {
  if (!vitest.builtSite) {
    const folder = scratchFolder(vitest, 'site');
    vitest.builtSite = { folder, warnings: await buildInto(folder, 'vite.config.ts') };
  }
  return vitest.builtSite;
}
