import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, expect, it, vi } from 'vitest';
import { findVolumes } from '../../src/formats/find-volumes.ts';
import type { ReadOptions } from '../../src/formats/reader.ts';
import { inputFromUrls } from '../../src/formats/url-input.ts';
import { type Files, bytes, framesOf, notesOf } from '../support/open-files.ts';
import { NIFTI, VALUES, VOXELS, ZARR, nrrdHeader } from './samples.ts';

const storeAt = (name: string) =>
  Object.fromEntries(Object.entries(ZARR).map(([path, content]) => [path.replace('a.zarr', name), content]));
const FILES: Files = {
  ...ZARR,
  ...storeAt('store'),
  ...storeAt('sparse.zarr'),
  ...storeAt('guarded.zarr'),
  ...storeAt('series.zarr/0'),
  'series.zarr/.zattrs': '{"bioformats2raw.layout": 3}',
  'a.nii': NIFTI,
  'other/a.nii': NIFTI,
  'page.nii': '<!DOCTYPE html><html>',
  'scans/my scan.nhdr': nrrdHeader({ 'data file': 'data/a #1.raw' }),
  'scans/data/a #1.raw': VOXELS,
  'alone.nhdr': nrrdHeader({ 'data file': 'gone.raw' }),
};
const STATUSES: Record<string, number> = {
  'private.nii': 403,
  'broken.nii': 500,
  'sparse.zarr/0/1.0.0': 404,
  'guarded.zarr/0/1.0.0': 403,
};

// Back-off is a random share of its longest wait.
vi.spyOn(Math, 'random').mockReturnValue(0);

const requests: string[] = [];
const server = createServer((request, response) => {
  requests.push(request.url!);
  const path = decodeURIComponent(request.url!.slice(1).split('?')[0]);
  if (path === 'slow.nii' || path === 'dropped.nii') {
    response
      .writeHead(200, { 'content-length': 9999 })
      .write(NIFTI, () => path === 'dropped.nii' && setTimeout(() => response.destroy(), 50));
  } else if (path in STATUSES || !(path in FILES)) {
    response.writeHead(STATUSES[path] ?? 404).end();
  } else {
    response.writeHead(200, { 'content-length': bytes(FILES[path]).length }).end(FILES[path]);
  }
}).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => server.close().closeAllConnections());

const url = (path: string) => `http://127.0.0.1:${(server.address() as AddressInfo).port}/${path}`;
const open = async (path: string, options: ReadOptions = {}) =>
  (await findVolumes(await inputFromUrls([url(path)], options)))[0].read({});

it.each(['a.nii', 'scans/my%20scan.nhdr', 'a.zarr', 'a.zarr/', 'a.zarr/.zattrs', 'store', 'series.zarr'])(
  'opens %s',
  async (path) => {
    expect(framesOf(await open(path))).toEqual([VALUES]);
  },
);

it('keeps apart two files of one name, and reports their progress together', async () => {
  const fractions: number[] = [];
  const input = await inputFromUrls([url('a.nii'), url('other/a.nii')], {
    onProgress: (_, fraction) => fractions.push(fraction),
  });
  expect(input.files.map(({ path }) => path)).toEqual(['a.nii', '2/a.nii']);
  expect(fractions).toEqual([0.5, 1]);
});

it('sends the token in a query along for the partner, and keeps it out of messages', async () => {
  await open('scans/my%20scan.nhdr?token=abc');
  expect(requests.at(-1)).toBe('/scans/data/a%20%231.raw?token=abc');
  await expect(open('gone.nii?token=abc')).rejects.toThrow(`${url('gone.nii')} was not found (404)`);
});

it.each([
  ['gone.zarr', /gone.zarr was not found \(404\)/],
  ['private.nii', /sign-in or permission \(403\)/],
  ['broken.nii', /server answered 500/],
  ['page.nii', /web page, not a scan/],
  ['dropped.nii', /stopped downloading/],
  ['alone.nhdr', /"gone.raw" is missing/],
  ['guarded.zarr', /1.0.0 needs a sign-in/],
])('explains %s', async (path, message) => {
  await expect(open(path)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

it('reads a chunk that is not found as empty', async () => {
  expect(notesOf(await open('sparse.zarr'))).toMatch(/read as empty: 1/);
});

it('explains a refusal by the browser, which looks the same as being offline', async () => {
  vi.stubGlobal('fetch', () => Promise.reject(new TypeError('Failed to fetch')));
  await expect(open('a.nii').finally(vi.unstubAllGlobals)).rejects.toThrow(/offline, or .* \(CORS\)/);
});

it.each(['scan.nii', 'file:///scan.nii'])('refuses %s, which is no web address', async (address) => {
  await expect(inputFromUrls([address])).rejects.toThrow(/not a web address/);
});

it('stops a download when cancelled', async () => {
  const controller = new AbortController();
  await expect(
    open('slow.nii', { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toMatchObject({ name: 'AbortError' });
});
