import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../volume/input-error.ts';

const PROGRAM_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/usr/lib/chromium/chromium',
  '/opt/google/chrome/chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
const DRIVER_MANIFEST = 'vk_swiftshader_icd.json';

/** The Chrome that VOXLUME_CHROME names, or else every one found on this machine. */
export function installedChromiums(): string[] {
  const named = process.env.VOXLUME_CHROME;
  if (named && !existsSync(named))
    throw new InputError(`VOXLUME_CHROME names ${named}, which does not exist.`);
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => PROGRAM_NAMES.map((name) => join(folder, name)));
  return named ? [named] : [...onPath, ...USUAL_PLACES].filter((path) => existsSync(path));
}

/** The Chromium inside @sparticuz/chromium, unpacked into the user's cache. Undefined if it cannot be had. */
export async function packagedChromium(): Promise<string | undefined> {
  const entry = process.platform === 'linux' && process.arch === 'x64' ? resolvePackage() : undefined;
  if (!entry) return undefined;
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'voxlume');
  // The entry lies at different depths in different versions.
  const { size } = await stat(entry.replace(/^(.*)\/build\/.*/, '$1/bin/chromium.br'));
  const folder = join(cache, `chromium-${size}`);
  if (!existsSync(folder)) {
    await mkdir(cache, { recursive: true });
    const staging = await mkdtemp(join(cache, 'unpacking-'));
    // The package unpacks into TMPDIR, and adds the libraries that a bare system lacks only on AWS.
    const env = { ...process.env, TMPDIR: staging, AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs22.x' };
    const script = 'const loaded = require(process.argv[1]); (loaded.default ?? loaded).executablePath()';
    await promisify(execFile)(process.execPath, ['-e', script, entry], { env });
    // Another process may have got there first.
    await rename(staging, folder).catch(() => rm(staging, { recursive: true }));
  }
  return join(folder, 'chromium');
}

function resolvePackage(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve('@sparticuz/chromium');
  } catch {
    return undefined;
  }
}

/** The variables under which Dawn finds a Chromium's SwiftShader and Vulkan loader, if there is one. */
export async function swiftShaderEnvironment(): Promise<Record<string, string> | undefined> {
  const folderOf = (program: string): string => dirname(realpathSync(program));
  const hasDriver = (program: string): boolean => existsSync(join(folderOf(program), DRIVER_MANIFEST));
  const program = installedChromiums().find(hasDriver) ?? (await packagedChromium());
  if (!program) return undefined;
  return {
    VK_ICD_FILENAMES: join(folderOf(program), DRIVER_MANIFEST),
    LD_LIBRARY_PATH: [process.env.LD_LIBRARY_PATH, folderOf(program)].filter(Boolean).join(delimiter),
  };
}
