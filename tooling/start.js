// "npm start": builds the page and the command line, and serves the paths that it is given.
import { chdir, env } from 'node:process';
import { build } from 'vite';

for (const configFile of ['vite.config.ts', 'vite.library.config.ts', 'vite.cli.config.ts'])
  await build({ configFile, logLevel: 'warn' });

// npm runs a script at the package's top, but paths are typed where the user stands.
chdir(env.INIT_CWD ?? '.');
await import('../dist/cli/voxlume.js');
