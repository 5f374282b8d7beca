import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { SAMPLES } from '../../datasets/catalogue.ts';
import { downloadPinned } from '../../datasets/download.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { corpusList, corpusPath, describeWithCorpus } from '../support/corpus.ts';

const BYTES = Buffer.from(Array.from({ length: 300_000 }, (_, index) => (index * 31) % 251));
const REMOTE_SAMPLES = SAMPLES.filter((sample) => sample.downloadBytes);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const pinnedAt = (origin) => ({ url: `${origin}/scan.nii.gz`, bytes: BYTES.length, sha256: sha256(BYTES) });

async function serve(respond) {
  const server = createServer((request, response) => respond(response, request.url)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(stop);
  return { origin: `http://127.0.0.1:${server.address().port}`, stop };
}

/** Sends every fetch to a local server, which gets the address that was asked for. */
async function standIn(respond) {
  const { origin } = await serve((response, path) => respond(response, decodeURIComponent(path.slice(1))));
  const realFetch = fetch;
  vi.stubGlobal('fetch', (url, init) => realFetch(`${origin}/${encodeURIComponent(url)}`, init));
}

async function expectRefusal(promise, message) {
  await expect(promise).rejects.toBeInstanceOf(InputError);
  await expect(promise).rejects.toThrow(message);
}

afterEach(() => vi.unstubAllGlobals());

describe('a download', () => {
  it('gives the file under its own name, with progress', async () => {
    const { origin } = await serve((response) => response.end(BYTES));
    const fractions = [];
    const file = await downloadPinned(pinnedAt(origin), { onProgress: (_, done) => fractions.push(done) });
    expect(file.path).toBe('scan.nii.gz');
    expect(BYTES.equals(new Uint8Array(await file.blob.arrayBuffer()))).toBe(true);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  });

  it.each([
    [
      'a missing file',
      (response) => response.writeHead(404).end(),
      /scan\.nii\.gz: it is no longer at its address/,
    ],
    ['a failing server', (response) => response.writeHead(503).end(), /answered HTTP 503/],
    ['one changed byte', (response) => response.end(BYTES.with(1234, 255)), /SHA-256 checksum differs/],
    ['a short file', (response) => response.end(BYTES.subarray(0, 10)), /has 10 of 300000 bytes/],
    [
      'a long file, before it ends',
      (response) => response.write(Buffer.concat([BYTES, BYTES])),
      /larger than/,
    ],
  ])('refuses %s', async (_, respond, message) => {
    const { origin } = await serve(respond);
    await expectRefusal(downloadPinned(pinnedAt(origin), {}), message);
  });

  it('says so when offline', async () => {
    const { origin, stop } = await serve(() => {});
    await stop();
    await expectRefusal(downloadPinned(pinnedAt(origin), {}), /you are offline/);
  });

  it('says so when the connection drops', async () => {
    const { origin, stop } = await serve((response) => response.write(BYTES.subarray(0, 1000)));
    const onProgress = (_, done) => done > 0 && stop();
    await expectRefusal(downloadPinned(pinnedAt(origin), { onProgress }), /connection was lost/);
  });

  it('says so when the browser cannot compute a checksum', async () => {
    const { origin } = await serve((response) => response.end(BYTES));
    vi.stubGlobal('crypto', {});
    await expectRefusal(downloadPinned(pinnedAt(origin), {}), /HTTPS or localhost/);
  });

  it('stops halfway when cancelled, and that is no input error', async () => {
    const { origin } = await serve((response) => response.write(BYTES.subarray(0, 1000)));
    const controller = new AbortController();
    const onProgress = (_, done) => done > 0 && controller.abort();
    const download = downloadPinned(pinnedAt(origin), { signal: controller.signal, onProgress });
    await expect(download).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('the public scans', () => {
  it.each(REMOTE_SAMPLES)('$id asks for one pinned address, and refuses other bytes', async (sample) => {
    const asked = [];
    await standIn((response, url) => {
      asked.push(url);
      response.end(Buffer.alloc(sample.downloadBytes));
    });
    await expectRefusal(sample.open({}), /checksum differs/);
    expect(asked).toEqual([expect.stringMatching(/^https:\/\/.+\/[0-9a-f]{40}\//)]);
  });
});

describeWithCorpus('the public scans, served from the corpus', () => {
  it('are all in the catalogue and pass their checks', async () => {
    const published = corpusList('public-samples.json');
    await standIn((response, url) => {
      const entry = published.find((candidate) => candidate.url === url);
      if (entry) response.end(readFileSync(corpusPath(entry.copy)));
      else response.writeHead(404).end();
    });
    const files = (await Promise.all(REMOTE_SAMPLES.map((sample) => sample.open({})))).flat();
    const sums = await Promise.all(
      files.map(async ({ blob }) => sha256(new Uint8Array(await blob.arrayBuffer()))),
    );
    expect(sums.sort()).toEqual(published.map((entry) => entry.sha256).sort());
  });
});
