import { once } from 'node:events';
import { chmodSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Blosc } from 'numcodecs';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { findVolumes } from '../../src/formats/find-volumes.ts';
import { inputFromUrls } from '../../src/formats/url-input.ts';
import { readMeshAt } from '../../src/viewer/mesh-origin.ts';
import { sourcesOf } from '../../src/scene/sources.ts';
import { fetchScene } from '../../src/viewer/scene-file.ts';
import { NIFTI, NIFTI_PAIR, VALUES, VOXELS, ZARR, nrrdHeader, zarrArray } from '../formats/samples.ts';
import { binaryStl } from '../mesh/files.ts';
import { FEW_PIXELS, layersOf, pageFor } from '../package/support/browser.ts';
import { start, writeFiles } from '../package/support/program.ts';
import { HALVES_NIFTI, compressedSeries } from '../package/support/scans.ts';

const { project, installed } = inject('built');
const folder = join(project, 'serve');
const SERIES = compressedSeries('Series ü');
/** As a slice, whose shader is the quickest to compile: the page is ready only once it has drawn. */
const scene = (...layers: object[]) => JSON.stringify({ layers, views: [{ mode: 'slice' }] });
const begin = (args: string[], env = {}) =>
  start(process.execPath, [join(installed, 'dist/cli/voxlume.js'), ...args], {
    cwd: folder,
    env: { ...process.env, ...env },
  });
const serve = async (...paths: string[]) =>
  new URL(await begin([...paths, '--port', '0', '--no-open']).address());
const urlsOf = (address: URL) => address.searchParams.getAll('url').map((url) => new URL(url, address).href);

/** What the page's reader finds at these addresses: the values of each volume, by its id. */
async function volumesAt(urls: string[]) {
  const found = await findVolumes(await inputFromUrls(urls));
  return Object.fromEntries(
    await Promise.all(found.map(async ({ id, read }) => [id, Array.from((await read({})).frames[0])])),
  );
}

/** Unlike `fetch`, this sends the path and the Host header as they are given. */
async function statusOf({ port }: URL, path: string, options = {}) {
  const [response] = await once(request({ host: '127.0.0.1', port, path, ...options }).end(), 'response');
  return response.resume().statusCode;
}

beforeAll(async () =>
  writeFiles(folder, {
    ...ZARR,
    ...SERIES,
    'blosc.zarr/.zarray': zarrArray({ compressor: { id: 'blosc' }, chunks: [2, 2, 2] }),
    'blosc.zarr/0.0.0': await Blosc.fromConfig({ id: 'blosc' }).encode(VOXELS),
    ...Object.fromEntries(
      Object.entries(ZARR).map(([path, content]) => [path.replace('a.zarr', 'store.v2'), content]),
    ),
    'a #1 & 50%.nii': NIFTI,
    'private.txt': 'not for the page',
    'pair.hdr': NIFTI_PAIR.hdr,
    'pair.img': NIFTI_PAIR.img,
    'detached.nhdr': nrrdHeader({ 'data file': 'data/voxels.bin' }),
    'data/voxels.bin': VOXELS,
    'study/small.nii': NIFTI,
    'study/large.nii': HALVES_NIFTI,
    'scenes/three.json': scene(
      { source: '../Series ü' },
      { source: '../study', series: 'small.nii' },
      { source: '../blosc.zarr' },
    ),
    'scenes/others.json': scene(
      { source: '../a.zarr', series: 'Zarr store', labels: { source: join(folder, 'detached.nhdr') } },
      { source: 'scan-0123abcd' },
      { source: 'sample:head-ct' },
    ),
    implant: binaryStl(),
    'scenes/meshed.json': JSON.stringify({
      layers: [{ source: '../pair.hdr' }],
      meshes: [{ source: '../implant' }],
    }),
    'scenes/broken.json': scene({ source: 'gone.nii' }),
  }),
);

describe('what the page is given', () => {
  const SLICES = Array(32 * 32 * 8).fill(150);

  it.each([
    [['a #1 & 50%.nii'], [VALUES]],
    [['pair.img'], [VALUES]],
    [['detached.nhdr'], [VALUES]],
    [['store.v2'], [VALUES]],
    [
      ['a #1 & 50%.nii', 'study/small.nii'],
      [VALUES, VALUES],
    ],
    [
      ['Series ü', 'pair.hdr', 'pair.img', 'a.zarr', 'study/small.nii'],
      [SLICES, VALUES, VALUES, VALUES],
    ],
  ])('opens %j', async (paths, values) => {
    expect(Object.values(await volumesAt(urlsOf(await serve(...paths))))).toEqual(values);
  });

  it('gives each source of a scene an address, and leaves those that are not files', async () => {
    const address = await serve('scenes/others.json');
    const [store, labels, ...rest] = sourcesOf(
      await fetchScene(new URL(address.searchParams.get('scene'), address)),
    );
    expect(await volumesAt([store.source])).toEqual({ [store.series]: VALUES });
    expect(await volumesAt([labels.source])).toEqual({ 'detached.nhdr': VALUES });
    expect(rest.map(({ source }) => source)).toEqual(['scan-0123abcd', 'sample:head-ct']);
  });

  it('gives a mesh an address of its own, beside a scan or in a scene', async () => {
    const [scan, mesh] = urlsOf(await serve('implant', 'pair.img'));
    expect(Object.values(await volumesAt([scan]))).toEqual([VALUES]);
    expect(mesh).toMatch(/implant\.stl$/);
    const address = await serve('scenes/meshed.json');
    const { meshes } = await fetchScene(new URL(address.searchParams.get('scene'), address));
    for (const url of [mesh, meshes[0].source])
      expect((await readMeshAt(url, {})).triangles).toHaveLength(12);
    expect(await begin(['implant']).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Name the scan too'),
    });
  });

  it('sends a range of a file alone, and all of it if the range holds nothing', async () => {
    const [url] = urlsOf(await serve('a #1 & 50%.nii'));
    const size = NIFTI.length;
    for (const [range, start, end] of [
      ['4-9', 4, 10],
      ['350-', 350, size],
      ['-3', size - 3, size],
      ['5-99999', 5, size],
      ['99999-'],
      ['1-2,4-5'],
    ]) {
      const response = await fetch(url, { headers: { range: `bytes=${range}` } });
      expect([response.status, response.headers.get('content-range')]).toEqual(
        end ? [206, `bytes ${start}-${end - 1}/${size}`] : [200, null],
      );
      expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([...NIFTI.subarray(start, end)]);
    }
  });

  it('opens a folder of over 4 GiB without sending all of it, and follows its changes', async () => {
    writeFiles(folder, { 'huge/a.bin': '', 'huge/z.nii': HALVES_NIFTI });
    truncateSync(join(folder, 'huge/a.bin'), 5 * 2 ** 30);
    const urls = urlsOf(await serve('huge'));
    writeFiles(folder, { 'huge/z.nii': NIFTI });
    expect(await volumesAt(urls)).toEqual({ 'huge.zip/z.nii': VALUES });
    rmSync(join(folder, 'huge'), { recursive: true });
  });

  it('follows a file that changes or goes', async () => {
    writeFiles(folder, { 'changing.nii': HALVES_NIFTI });
    const urls = urlsOf(await serve('changing.nii'));
    writeFiles(folder, { 'changing.nii': NIFTI });
    expect(await volumesAt(urls)).toEqual({ 'changing.nii': VALUES });
    rmSync(join(folder, 'changing.nii'));
    await expect(volumesAt(urls)).rejects.toThrow('was not found');
  });

  it('shows a scene of a DICOM folder, one file of a folder and a store in a browser', async () => {
    const { href } = await serve('scenes/three.json');
    const { page } = await pageFor([href], FEW_PIXELS);
    await page.goto(href);
    expect(await layersOf(page)).toEqual([
      [32, 32, 8, 150],
      [2, 2, 2, VALUES[0]],
      [2, 2, 2, VALUES[0]],
    ]);
  });
});

it('serves the page and the given files, only by this machine’s name', async () => {
  const address = await serve('detached.nhdr');
  const given = new URL(urlsOf(address)[0]).pathname;
  const beside = (name: string) => given.replace('detached.nhdr', name);
  const expected = {
    '/': 200,
    '/licences.txt': 200,
    [given]: 200,
    [beside('data/voxels.bin')]: 200,
    [beside('private.txt')]: 404,
    [beside('data/../private.txt')]: 404,
    [beside('')]: 404,
    [given.replace(/files\/[^/]+/, 'files/guess')]: 404,
    '/../../package.json': 404,
    '/%2e%2e%2fcli/voxlume.js': 404,
    '/%': 400,
  };
  for (const [path, status] of Object.entries(expected))
    expect(await statusOf(address, path), path).toBe(status);
  expect(await statusOf(address, given, { headers: { host: 'localhost:9000' } })).toBe(200);
  for (const host of ['example.org', `127.0.0.1.example.org:${address.port}`])
    expect(await statusOf(address, given, { headers: { host } })).toBe(403);
  expect(await statusOf(address, given, { method: 'PUT' })).toBe(405);
  expect(
    Object.fromEntries((await fetch(new URL(given, address), { method: 'HEAD' })).headers),
  ).toMatchObject({
    'content-type': 'application/octet-stream',
    'cross-origin-resource-policy': 'same-origin',
  });

  const second = await begin(['--port', address.port, '--no-open']).ended;
  expect(second).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Port ${address.port} is in use`),
  });
});

it.each([
  [1, ['gone.nii'], 'no such file'],
  [1, ['scenes/broken.json'], 'gone.nii'],
  [2, ['scenes/three.json', 'pair.hdr'], 'only by itself'],
  [2, ['--port', '70000'], '--port'],
])('exits with %d for %j', async (status, args, complaint) => {
  const stderr = expect.stringContaining(complaint);
  expect(await begin([...args, '--no-open']).ended).toMatchObject({ status, stdout: '', stderr });
});

describe.runIf(process.platform === 'linux')('the browser', () => {
  it('is given the address', async () => {
    writeFiles(folder, { browser: '#!/bin/sh\necho "$1" > opened\n', opened: '' });
    chmodSync(join(folder, 'browser'), 0o755);
    const address = await begin(['pair.hdr', '--port=0'], { BROWSER: join(folder, 'browser') }).address();
    await expect.poll(() => readFileSync(join(folder, 'opened'), 'utf8')).toBe(`${address}\n`);
  });

  it('is not needed', async () => {
    const { address, output } = begin(['--port=0'], { BROWSER: '', DISPLAY: '', WAYLAND_DISPLAY: '' });
    expect(await (await fetch(await address())).text()).toContain('<title>Voxlume</title>');
    expect(output.stderr).toBe('No browser could be started. Open the address in one.\n');
  });
});
