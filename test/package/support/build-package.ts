import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build, createLogger } from 'vite';

const CONFIGS = { site: 'vite.config.ts', browser: 'vite.library.config.ts', cli: 'vite.cli.config.ts' };

/** Builds the package once, into the node_modules of a project that holds the examples. */
export default async function buildPackage({ provide }) {
  mkdirSync('test-output', { recursive: true });
  const project = resolve(mkdtempSync('test-output/project-'));
  const installed = join(project, 'node_modules/voxlume');
  const warnings: string[] = [];
  const record = (message: string) => void warnings.push(message);
  const customLogger = { ...createLogger('error'), warn: record, warnOnce: record };
  for (const [folder, configFile] of Object.entries(CONFIGS)) {
    const outDir = join(installed, 'dist', folder);
    await build({
      configFile,
      customLogger,
      logLevel: 'warn',
      build: { outDir, reportCompressedSize: false },
    });
  }
  cpSync('package.json', join(installed, 'package.json'));
  // Without one, "voxlume" would mean the checkout itself.
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  cpSync('examples', project, { recursive: true });
  provide('built', { project, installed, warnings });
  return () => rmSync(project, { recursive: true });
}
