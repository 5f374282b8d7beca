import { readFile } from 'node:fs/promises';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { CONTENT_SECURITY_POLICY } from '../../../src/cli/content-security-policy.ts';
import { launchForTests } from '../../support/chromium.ts';

const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** For a test that waits for the picture and does not look at it. */
export const FEW_PIXELS = { deviceScaleFactor: 0.25 };

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** A page for one test, which fails if the page throws, breaks its policy or asks any origin but `allowed`. */
export async function pageFor(allowed: string[], options: BrowserContextOptions = {}) {
  browser ??= launchForTests();
  const page = await (await browser).newPage({ viewport: { width: 720, height: 400 }, ...options });
  const origins = allowed.map((address) => new URL(address).origin);
  const faults: string[] = [];
  const requests: string[] = [];
  page.setDefaultTimeout(100_000);
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('console', (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()));
  page.context().on('request', (request) => requests.push(request.url()));
  await page.context().route(
    ({ protocol, origin }) => protocol.startsWith('http') && !origins.includes(origin),
    (route) => route.abort().then(() => faults.push(route.request().url())),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  return { page, requests };
}

/** A static host for one test, with the folder under a sub-path. A strict one sends the policy with every file. */
export async function host(folder: string, { strict = false } = {}) {
  const base = '/some/where/';
  const server = createServer(async ({ url }, response) => {
    const path = decodeURIComponent(url.replace(/\?.*/, '')).replace(/\/$/, '/index.html');
    const body =
      path.startsWith(base) && (await readFile(join(folder, path.slice(base.length))).catch(() => {}));
    if (strict) response.setHeader('content-security-policy', CONTENT_SECURITY_POLICY);
    response.setHeader('access-control-allow-origin', '*');
    response
      .writeHead(body ? 200 : 404, { 'content-type': TYPES[extname(path)] ?? 'text/plain' })
      .end(body || '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address()['port']}${base}`;
}

/** The value of an expression that may await. Chromium may collect a promise that only the debugger holds. */
export async function awaited(page: Page, expression: string) {
  await page.evaluate(`window.outcome = undefined; void (async () => (${expression}))().then(
    (value) => (outcome = { value }), (error) => (outcome = { failure: String(error) }))`);
  const { value, failure } = await (
    await page.waitForFunction(() => window['outcome'], null, { polling: 20 })
  ).jsonValue();
  if (failure) throw new Error(failure);
  return value;
}

/** The size and first value of each layer that the whole page has opened. */
export async function layersOf(page: Page) {
  await page.waitForSelector('body[data-state=ready]');
  return page.evaluate(`voxlume.viewer.scene.layers.map((layer) => {
    const { dimensions, frames } = voxlume.viewer.library.scanOf(layer).volume;
    return [...dimensions, frames[0][0]];
  })`);
}
