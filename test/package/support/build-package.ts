import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildInto, builtSite, scratchFolder } from '../../support/builds.ts';

/** Builds the package once, into the node_modules of a project that holds the examples. */
export default async function buildPackage({ provide, vitest }) {
  const project = scratchFolder(vitest, 'project');
  const installed = join(project, 'node_modules/voxlume');
  const site = await builtSite(vitest);
  cpSync(site.folder, join(installed, 'dist/site'), { recursive: true });
  const warnings = [
    ...site.warnings,
    ...(await buildInto(join(installed, 'dist/browser'), 'vite.library.config.ts')),
    ...(await buildInto(join(installed, 'dist/cli'), 'vite.cli.config.ts')),
  ];
  cpSync('package.json', join(installed, 'package.json'));
  // Without one, "voxlume" would mean the checkout itself.
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  cpSync('examples', project, { recursive: true });
  provide('built', { project, installed, warnings });
}
