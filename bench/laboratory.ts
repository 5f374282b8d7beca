import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import type { Browser } from 'playwright-core';
import { type Rolldown, build, preview } from 'vite';
import { launchChromium } from '../tooling/browser.ts';
import { nativeVtkVersion } from './native-vtk.ts';
import type { PeersPage, VoxlumePage } from './protocol.ts';
import { type Remote, openRemote } from './remote.ts';

export const OUTPUT = 'test-output/bench';

/** The folder that the server offers, under this same path. */
export const SERVED = `${OUTPUT}/served`;

export const PEERS = ['vtk.js', 'vtk', 'niivue'] as const;
export type Peer = (typeof PEERS)[number];

const PACKAGES = { 'vtk.js': '@kitware/vtk.js', niivue: '@niivue/niivue' };

/** The browser, the server and the peers that measurements share. */
export interface Laboratory {
  readonly browser: Browser;
  /** The version of each peer that takes part. */
  readonly peers: Partial<Record<Peer, string>>;
  /** What a table says in place of a peer that does not. */
  absenceOf(peer: Peer): string;
  addressOf(path: string): string;
  openVoxlume(): Promise<Remote<VoxlumePage>>;
  openPeers(): Promise<Remote<PeersPage>>;
  close(): Promise<void>;
}

export async function openLaboratory(
  adapter: 'software' | 'gpu',
  wanted: readonly Peer[],
): Promise<Laboratory> {
  const peers = Object.fromEntries(wanted.map((peer) => [peer, provide(peer)]));
  const peerPages = wanted.some((peer) => peer in PACKAGES) ? ['bench/peers/index.html'] : [];
  await buildPages('pages', ['bench/pages/voxlume.html', ...peerPages]);
  const server = await preview({
    configFile: false,
    logLevel: 'error',
    appType: 'mpa',
    base: `/${SERVED}/`,
    build: { outDir: SERVED },
    preview: { host: '127.0.0.1', port: 0 },
  });
  const addressOf = (path: string): string => new URL(`/${path}`, server.resolvedUrls?.local[0]).href;
  const browser = await launchChromium(adapter);
  const open = <Api>(page: string, methods: (keyof Api & string)[]): Promise<Remote<Api>> =>
    openRemote<Api>(browser, addressOf(`${SERVED}/pages/bench/${page}`), methods);
  const shared = ['open', 'draw', 'pixels', 'parse'] as const;
  return {
    browser,
    peers,
    absenceOf: (peer) => (wanted.includes(peer) ? 'needs python3-vtk9 and xvfb' : 'not run'),
    addressOf,
    openVoxlume: () =>
      open<VoxlumePage>('pages/voxlume.html', [...shared, 'adapter', 'setStep', 'readsPerRay']),
    openPeers: () => open<PeersPage>('peers/index.html', [...shared]),
    async close() {
      await browser.close();
      await server.close();
    },
  };
}

/** Builds pages as the product is built, into a served folder, and lists their main thread's scripts. */
export async function buildPages(folder: string, input: string[]): Promise<string[]> {
  const { output } = (await build({
    mode: 'bench',
    logLevel: 'error',
    build: { outDir: `${SERVED}/${folder}`, reportCompressedSize: false, rolldownOptions: { input } },
  })) as Rolldown.RolldownOutput;
  // Workers are built apart, and come back as assets.
  return output.flatMap(({ type, fileName }) => (type === 'chunk' ? `${SERVED}/${folder}/${fileName}` : []));
}

/** The peer's version. Those from npm are installed on first use. */
function provide(peer: Peer): string | undefined {
  if (peer === 'vtk') return nativeVtkVersion();
  const manifest = `bench/peers/node_modules/${PACKAGES[peer]}/package.json`;
  if (!existsSync(manifest))
    execSync('npm install --ignore-scripts --no-audit --no-fund', {
      cwd: 'bench/peers',
      stdio: ['ignore', 2, 2],
    });
  return (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;
}
