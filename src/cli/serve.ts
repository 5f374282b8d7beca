import { spawn } from 'node:child_process';
import { openAsBlob } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { InputError } from '../volume/input-error.ts';
import { ServedFiles } from './served-files.ts';
import { type Routes, bodyOf, listen } from './server.ts';
import { UsageError } from './usage-error.ts';

/** The browser keeps saved presets and the last scene for each port, so this one is tried first. */
const USUAL_PORT = 7683;

export const SERVE_HELP = `  --port N               Default: ${USUAL_PORT}, or any free port if that is taken.
  --no-open              Do not start a browser.`;

const TYPES: Partial<Record<string, string>> = {
  '.css': 'text/css',
  '.dcm': 'application/dicom',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
};

export async function serve(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { port: { type: 'string' }, 'no-open': { type: 'boolean' } },
  });
  const port = values.port === undefined ? undefined : parsePort(values.port);
  const files = new ServedFiles();
  const query = String(await files.add(positionals)).replaceAll('%2F', '/');
  const routes = new Map([...(await siteRoutes()), ...files.routes]);
  const address = (await listenOn(port, routes)) + (query && `?${query}`);
  console.log(address);
  if (process.stderr.isTTY) console.error('Press Ctrl+C to stop.');
  if (!values['no-open']) openBrowser(address);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`--port takes a whole number up to 65535, not "${text}".`);
}

async function siteRoutes(): Promise<Routes> {
  const site = join(fileURLToPath(import.meta.url), '../../site');
  const paths = await readdir(site, { recursive: true }).catch(() => {
    throw new InputError('The page has not been built. Run "npm run build".');
  });
  return new Map(
    paths
      .filter((path) => extname(path))
      .map((path) => [
        path.replaceAll(sep, '/'),
        async () => bodyOf(await openAsBlob(join(site, path)), TYPES[extname(path)]),
      ]),
  );
}

async function listenOn(port: number | undefined, routes: Routes): Promise<string> {
  try {
    return await listen(routes, port ?? USUAL_PORT);
  } catch (error) {
    if (port === undefined) return listen(routes, 0);
    const { code = 'unknown' } = error as NodeJS.ErrnoException;
    const problem = code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${code})`;
    throw new InputError(`Port ${port} ${problem}. Name another, or leave out --port.`);
  }
}

function openBrowser(address: string): void {
  const advise = (): void => console.error('No browser could be started. Open the address in one.');
  const program = browserProgram();
  if (!program) return advise();
  const [name, ...args] = program;
  spawn(name, [...args, address], { stdio: 'ignore', detached: true })
    .on('error', advise)
    .on('exit', (status) => status && advise())
    .unref();
}

/** None of these passes the address through a shell. */
function browserProgram(): string[] | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (BROWSER) return [BROWSER];
  if (process.platform === 'darwin') return ['open'];
  if (process.platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler'];
  // With no display, xdg-open would start a text browser.
  return DISPLAY || WAYLAND_DISPLAY ? ['xdg-open'] : undefined;
}
