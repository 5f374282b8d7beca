import { once } from 'node:events';
import { type RequestListener, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import fc from 'fast-check';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { bytesOf } from '../../../src/formats/bytes/source.ts';
import { findVolumes } from '../../../src/formats/find-volumes.ts';
import { inputFromUrls } from '../../../src/formats/url-input.ts';
import { Cache } from '../../../src/formats/web/cache.ts';
import { WebClient } from '../../../src/formats/web/client.ts';
import { Ranges } from '../../../src/formats/web/ranges.ts';
import * as abort from '../../../src/volume/abort.ts';
import { framesOf } from '../../support/open-files.ts';

let listener: RequestListener;
let requests: string[] = [];
const server = createServer((request, response) => {
  requests.push(`${request.method} ${request.headers.range ?? 'all'}`);
  listener(request, response);
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const address = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/scan.raw`);
afterAll(() => server.close().closeAllConnections());
afterEach(() => {
  requests = [];
  vi.restoreAllMocks();
});

const byteAt = (offset: number) => offset % 251;
const CYCLES = Uint8Array.from({ length: 2 ** 20 + 251 }, (_, offset) => byteAt(offset));
const bytesFrom = (start: number, end: number) => CYCLES.subarray(byteAt(start), byteAt(start) + end - start);

/** Serves a file of any size. An answer of over 1 MiB stalls there. */
const fileOf =
  (size: number, headers = {}): RequestListener =>
  (request, response) => {
    const [, from, to] = /=(\d*)-(\d*)/.exec(request.headers.range ?? '=0-')!;
    const [start, end] = from === '' ? [size - Number(to), size] : [Number(from), to ? Number(to) + 1 : size];
    response.writeHead(request.headers.range ? 206 : 200, { 'content-length': end - start, ...headers });
    response[end - start > 2 ** 20 ? 'write' : 'end'](bytesFrom(start, Math.min(end, start + 2 ** 20)));
  };

describe('the cache', () => {
  it('holds the values used last that fit, and no others', () => {
    const property = fc.property(fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 }), (sizes) => {
      const cache = new Cache<number>(10, (size) => size);
      for (const size of sizes) if (cache.get(`${size}`) === undefined) cache.set(`${size}`, size);
      const recent = [...new Set(sizes.toReversed())];
      const held = recent.filter((size) => cache.get(`${size}`) === size);
      const total = (count: number) => recent.slice(0, count).reduce((sum, size) => sum + size, 0);
      expect(held).toEqual(recent.filter((_, index) => index === 0 || total(index + 1) <= 10));
    });
    fc.assert(property, { seed: 8 });
  });

  it('aborts a shared load only when its last caller has left', async () => {
    const cache = new Cache<number>(1, () => 1);
    const load = vi.fn<(signal: AbortSignal) => Promise<number>>(() => new Promise(() => undefined));
    const callers = [new AbortController(), new AbortController()];
    const results = callers.map(({ signal }) => cache.getOrLoad('key', signal, load));
    for (const [index, caller] of callers.entries()) {
      caller.abort();
      await expect(results[index]).rejects.toMatchObject({ name: 'AbortError' });
      expect(load.mock.calls.map(([signal]) => signal.aborted)).toEqual([index === 1]);
    }
  });
});

describe('the client', () => {
  const get = (client = new WebClient(), signal?: AbortSignal) =>
    client.request(address, { signal }, (answer) => answer.bytes());

  it('doubles its waits, and waits as long as the server asks', async () => {
    const pause = vi.spyOn(abort, 'pause').mockResolvedValue();
    vi.spyOn(Math, 'random').mockReturnValue(0.5);
    listener = (_, response) =>
      response.writeHead(429, requests.length === 2 ? { 'retry-after': 7 } : {}).end();
    await expect(get()).rejects.toThrow('429');
    expect(pause.mock.calls.map(([wait]) => wait)).toEqual([250, 7000, 1000, 2000]);
  });

  it('gives up at once when asked to wait for minutes', async () => {
    listener = (_, response) =>
      response.writeHead(503, { 'retry-after': new Date(Date.now() + 6e5).toUTCString() }).end();
    await expect(get()).rejects.toThrow('503');
    expect(requests).toHaveLength(1);
  });

  it('can be cancelled while it backs off', async () => {
    const controller = new AbortController();
    vi.spyOn(Math, 'random').mockImplementation(() => (queueMicrotask(() => controller.abort()), 1e4));
    listener = (_, response) => response.writeHead(503).end();
    await expect(get(undefined, controller.signal)).rejects.toMatchObject({ name: 'AbortError' });
  });

  it.each(['before', 'after'])('asks again when the server falls silent %s the headers', async (when) => {
    vi.spyOn(Math, 'random').mockReturnValue(0);
    listener = (request, response) => {
      if (requests.length > 1) fileOf(3)(request, response);
      else if (when === 'after') response.writeHead(200, { 'content-length': 3 }).write('x');
    };
    expect([...(await get(new WebClient(500)))]).toEqual([0, 1, 2]);
  });
});

describe('the end of a shard', () => {
  const read = () =>
    new Ranges(new WebClient()).read(address, { suffixLength: 4 }, new AbortController().signal);

  it.each([
    ['by its size, which needs no preflight', fileOf(100), 'GET bytes=96-'],
    ['from the end if HEAD is refused', (_, response) => response.writeHead(403).end(), 'GET bytes=-4'],
    ['from the end if HEAD gives the compressed size', fileOf(60), 'GET bytes=-4'],
  ])('is asked for %s', async (_, head, last) => {
    listener = (request, response) => (request.method === 'HEAD' ? head : fileOf(100))(request, response);
    expect([[...(await read())], requests.at(-1)]).toEqual([[96, 97, 98, 99], last]);
  });
});

describe('a file of 5 GiB', () => {
  const size = 5 * 2 ** 30;
  const open = async () => (await inputFromUrls([address.href])).files[0].blob;

  it('is read in pieces, anywhere', async () => {
    listener = fileOf(size);
    const blob = await open();
    expect(blob.size).toBe(size);
    for (const [start, end] of [
      [5, 9],
      [2 ** 32 - 3, 2 ** 32 + 3],
      [size - 2, size],
    ])
      expect(await bytesOf(blob.slice(start), 0, end - start)).toEqual(bytesFrom(start, end));
    expect(requests).toHaveLength(6);
  });

  it('is fetched in small blocks for scattered headers, and in large ones for a reader that goes on', async () => {
    listener = fileOf(size);
    const blob = await open();
    requests = [];
    for (let at = 2 ** 30; at < 2 ** 30 + 2 ** 17; at += 2 ** 12)
      expect(await bytesOf(blob, at, at + 2 ** 12)).toEqual(bytesFrom(at, at + 2 ** 12));
    expect(requests).toEqual([2 ** 15, 2 ** 20].map((n) => `GET bytes=${2 ** 30}-${2 ** 30 + n - 1}`));
  });

  it('gives a region of its voxels for a few requests', async () => {
    listener = fileOf(size);
    const raw = { dimensions: [2048, 2048, 1280], type: 'uint8' } as const;
    const [candidate] = await findVolumes(await inputFromUrls([address.href]), { raw });
    const volume = await candidate.read({ region: { min: [7, 1000, 1200], max: [9, 1001, 1202] } });
    const offsets = [1200, 1201].flatMap((k) => [7, 8].map((i) => i + 2048 * (1000 + 2048 * k)));
    expect(framesOf(volume)).toEqual([offsets.map(byteAt)]);
    expect(requests.length).toBeLessThan(20);
  });

  it('is not mixed with a newer one', async () => {
    listener = fileOf(size, { 'last-modified': new Date(0).toUTCString() });
    const blob = await open();
    listener = fileOf(size, { 'last-modified': new Date(1e9).toUTCString() });
    await expect(bytesOf(blob, size - 9)).rejects.toThrow('has changed on its server');
  });

  it('is refused in plain words where the server ignores ranges', async () => {
    listener = (_, response) => response.writeHead(200, { 'content-length': size }).write('x');
    await expect(open()).rejects.toThrow(/too large to download in one piece \(5 GiB\).*range requests/);
  });
});
