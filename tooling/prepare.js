// npm runs this when it packs, publishes or installs from git, which all need a build. It also runs it after
// installing a checkout's own dependencies, which does not.
import { execSync } from 'node:child_process';
import { relative } from 'node:path';
import { cwd, env } from 'node:process';

const isInCheckout = env.INIT_CWD !== undefined && /^(\.\.[/\\]?)*$/.test(relative(env.INIT_CWD, cwd()));
const installsDependencies = /^(ci|install|update)/.test(env.npm_command ?? '') && !env.npm_config_global;

// On standard error, because "npm pack" prints the tarball's name on standard output.
if (!(isInCheckout && installsDependencies)) execSync('npm run build', { stdio: ['ignore', 2, 2] });
