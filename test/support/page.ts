import { readFile } from 'node:fs/promises';
import { decode } from 'fast-png';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, expect, inject } from 'vitest';
import type { Scene } from '../../src/scene/schema.ts';
import { launchForTests } from './chromium.ts';

/** The built page's address, ending in a slash. In the page, `voxlume` is the workbench. */
export const site: string = inject('site');

let browser: Promise<Browser> | undefined;
const faults: string[] = [];

afterAll(async () => {
  await (await browser)?.close();
  expect(faults, 'uncaught errors, breaches of the security policy and requests to other hosts').toEqual([]);
});

export interface PageOptions extends BrowserContextOptions {
  /** Served at `scans/NAME` beside the page. */
  files?: Record<string, Uint8Array | string>;
  /** Leaves the presets unfolded. Their thumbnails compile a shader each, which most tests have no use for. */
  presets?: boolean;
}

/** Runs in the page. */
function foldPresetsOnSight() {
  new MutationObserver((_, observer) => {
    const summary = [...document.querySelectorAll('summary')].find((one) => one.textContent === 'Presets');
    if (!summary) return;
    summary.click();
    observer.disconnect();
  }).observe(document, { childList: true, subtree: true });
}

const isElsewhere = ({ protocol, href }: URL) => protocol.startsWith('http') && !href.startsWith(site);

async function watchedPage(options: BrowserContextOptions): Promise<Page> {
  browser ??= launchForTests();
  const page = await (await browser).newPage({ viewport: { width: 900, height: 600 }, ...options });
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
  );
  return page;
}

/** For a test that starts many workers. No request is intercepted, since that turns the browser's caches off. */
export async function cachingPage(): Promise<Page> {
  const page = await watchedPage({});
  page
    .context()
    .on('request', (request) => isElsewhere(new URL(request.url())) && faults.push(request.url()));
  return page;
}

/** A blank page with storage of its own, which can reach no other host. Close it when done. */
export async function newPage({ files = {}, presets = false, ...options }: PageOptions = {}): Promise<Page> {
  const page = await watchedPage(options);
  if (!presets) await page.addInitScript(foldPresetsOnSight);
  await page.context().route(isElsewhere, (route) => {
    faults.push(route.request().url());
    return route.abort();
  });
  await page.context().route(`${site}scans/**`, (route) => {
    const file = files[decodeURIComponent(new URL(route.request().url()).pathname.slice('/scans/'.length))];
    return route.fulfill(file === undefined ? { status: 404 } : { body: Buffer.from(file) });
  });
  return page;
}

/** The page with the first of `files` open and drawn. */
export async function openPage(options: PageOptions & Required<Pick<PageOptions, 'files'>>): Promise<Page> {
  const page = await newPage(options);
  await page.goto(`${site}?url=scans/${encodeURIComponent(Object.keys(options.files)[0])}`);
  await settled(page);
  return page;
}

/** Waits until nothing is being opened and the finished picture is on the canvas. */
export async function settled(page: Page): Promise<void> {
  await page.waitForSelector('body[data-state=ready]');
  // Chromium may collect a promise that only the debugger awaits.
  await page.evaluate(
    'window.isSettled = false; void voxlume.viewer.settled().then(() => (isSettled = true))',
  );
  await page.waitForFunction(() => window['isSettled']);
}

export function sceneOf(page: Page): Promise<Scene> {
  return page.evaluate('voxlume.viewer.scene');
}

/** `at` takes shares of the width and height, and gives red, green, blue and alpha in 0..255. */
export function readPng(bytes: Uint8Array) {
  const { width, height, channels, data } = decode(bytes);
  const pixel = (x: number, y: number) =>
    [0, 1, 2, 3].map((channel) => (channel < channels ? data[(y * width + x) * channels + channel] : 255));
  const at = (x: number, y: number) => pixel(Math.floor(x * width), Math.floor(y * height));
  return { width, height, pixel, at };
}

/** The finished picture as the screen shows it, without what lies over it. */
export async function pictureOf(page: Page) {
  await settled(page);
  const showOverlays = (opacity: string) =>
    page.$$eval(
      '#stage > :not(#picture)',
      (overlays, value) => overlays.forEach((overlay) => (overlay.style.opacity = value)),
      opacity,
    );
  await showOverlays('0');
  const bytes = await page.screenshot({ clip: await page.locator('#picture').boundingBox(), scale: 'css' });
  await showOverlays('');
  return readPng(bytes);
}

/** The file that `action` makes the page save. */
export async function downloadOf(page: Page, action: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** Drags files or folders from the disk onto the picture. */
export async function dropPaths(page: Page, paths: string[]): Promise<void> {
  const box = await page.locator('#picture').boundingBox();
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: box.x + box.width / 2,
      y: box.y + box.height / 2,
      data: { items: [], files: paths, dragOperationsMask: 1 },
    });
  }
  await session.detach();
}
