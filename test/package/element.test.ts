import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Blosc, LZ4, Zstd } from 'numcodecs';
import type { Page } from 'playwright-core';
import { beforeAll, expect, inject, it } from 'vitest';
import { NIFTI, VALUES, VOXELS, nrrd, zarrArray, zip } from '../formats/samples.ts';
import { awaited, host, pageFor } from './support/browser.ts';
import { writeFiles } from './support/program.ts';
import { HALVES_GREYS, HALVES_NIFTI, compressedSeries, greyScene, greysOf } from './support/scans.ts';

const { project } = inject('built');
const LIBRARY = './node_modules/voxlume/dist/browser';

beforeAll(() =>
  writeFiles(project, {
    'scan.nii.gz': gzipSync(HALVES_NIFTI),
    'small.nii': NIFTI,
    'unoriented.nrrd': nrrd(),
    'series.zip': zip(compressedSeries('series')),
    'scenes/grey.json': JSON.stringify(greyScene('../scan.nii.gz')),
    'empty.html': `<!doctype html><script type="module" src="${LIBRARY}/element.js"></script><body>`,
  }),
);

/** Runs in the page: it keeps `devices` and the `live` buffers and textures, and adds shortcuts for elements. */
function instrument() {
  const [live, devices] = [new Set(), []];
  const after = (owner, name, note) => {
    const original = owner.prototype[name];
    owner.prototype[name] = function (...args) {
      const result = original.apply(this, args);
      note(result, this);
      return result;
    };
  };
  for (const name of ['createBuffer', 'createTexture']) after(GPUDevice, name, (made) => live.add(made));
  for (const owner of [GPUBuffer, GPUTexture]) after(owner, 'destroy', (_, freed) => live.delete(freed));
  after(GPUAdapter, 'requestDevice', (pending) => pending.then((device) => devices.push(device)));
  const outcomeOf = (element) =>
    new Promise((resolve) => {
      element.onload = () => element.viewer.settled().then(() => resolve('load'));
      element.onerror = ({ message }) => resolve(message);
    });
  const set = (element, properties) => outcomeOf(Object.assign(element, properties));
  const add = (properties) => {
    const element = document.body.appendChild(document.createElement('voxlume-viewer'));
    Object.assign(element.style, { width: '64px', height: '64px' });
    return set(element, properties);
  };
  Object.assign(window, { live, devices, set, add });
}

async function open(path = 'empty.html', options = {}) {
  const address = await host(project, { strict: true });
  const { page, requests } = await pageFor([address], options);
  await page.addInitScript(instrument);
  await page.goto(address + path);
  return { page, requests };
}

const greysOn = async (page: Page, selector: string) => greysOf(await page.locator(selector).screenshot());
const eventually = (page: Page, expression: string) => expect.poll(() => page.evaluate(expression));

it('runs its example from a plain page', async () => {
  const { page } = await open('element.html', { viewport: { width: 120, height: 120 } });
  await eventually(page, 'document.querySelector("voxlume-viewer").viewer?.getScene()?.views').toEqual([
    { mode: 'mip' },
  ]);
  await awaited(page, 'document.querySelector("voxlume-viewer").viewer.settled()');
  expect(Math.max(...(await greysOn(page, 'canvas')))).toBeGreaterThan(150);
});

it('shares one device among several, and frees each one’s memory when it is removed', async () => {
  const { page, requests } = await open();
  expect(await awaited(page, 'add({ id: "one", src: "scenes/grey.json" })')).toBe('load');
  const ofOne = await page.evaluate<number>('live.size');
  expect(await awaited(page, 'add({ id: "two", src: "series.zip", mode: "mip" })')).toBe('load');
  expect(requests.filter((url) => url.endsWith('.wasm'))).not.toEqual([]);
  expect(await awaited(page, 'two.viewer.probe(32, 32)')).toMatchObject({ values: [150] });
  expect(await page.evaluate('live.size')).toBeGreaterThan(ofOne);

  await page.evaluate('window.second = two; two.remove()');
  await eventually(page, 'live.size').toBe(ofOne);
  // Moved, it keeps its viewer.
  await page.evaluate('window.before = one.viewer; document.body.prepend(one)');
  expect(await page.evaluate('[one.viewer === before, devices.length]')).toEqual([true, 1]);
  expect(await greysOn(page, '#one')).toEqual(HALVES_GREYS);

  // This one goes while it is still reading.
  await page.evaluate(
    'void add({ id: "three", src: "series.zip" }); setTimeout(() => (three.remove(), one.remove()))',
  );
  await eventually(page, 'live.size').toBe(0);
  expect(await awaited(page, '(await devices[0].lost).reason')).toBe('destroyed');
  expect(await awaited(page, 'set(document.body.appendChild(second), {})')).toBe('load');
});

it('follows its attributes and the mouse, and shows errors and warnings as text', async () => {
  const { page, requests } = await open();
  await awaited(page, 'add({ id: "one", src: "scenes/grey.json" })');
  const { x, y } = await page.locator('#one').boundingBox();
  await page.mouse.move(x, y + 32);
  await page.mouse.down();
  await page.mouse.move(x + 64, y + 32);
  await page.mouse.up();
  expect(await awaited(page, 'set(one, { mode: "minip" })')).toBe('load');
  expect(await greysOn(page, '#one')).toEqual(HALVES_GREYS.toReversed());
  expect(requests.filter((url) => url.endsWith('scan.nii.gz'))).toHaveLength(1);
  await awaited(page, 'set(one, { labels: "small.nii" })');
  expect(await greysOn(page, '#one')).toEqual(HALVES_GREYS.toReversed());
  await awaited(page, 'set(one, { labels: "" })');

  const alert = page.getByRole('alert');
  await awaited(page, 'set(one, { preset: "<b>bone</b>" })');
  expect(await alert.textContent()).toContain('There is no preset "<b>bone</b>"');
  expect(await awaited(page, 'set(one, { preset: "", mode: "mipp" })')).toContain('must be one of');
  await awaited(page, 'set(one, { mode: "mip", src: "gone.nii" })');
  expect(await alert.textContent()).toContain('gone.nii was not found');
  expect(await page.evaluate('one.viewer.getScene().views')).toEqual([{ mode: 'minip' }]);

  expect(await awaited(page, 'set(one, { src: "unoriented.nrrd" })')).toBe('load');
  expect([await alert.count(), await page.locator('details').textContent()]).toEqual([
    0,
    expect.stringContaining('no orientation'),
  ]);

  await awaited(page, 'set(one, { src: "scenes/grey.json", mode: "minip" })');
  await page.evaluate('devices[0].destroy()');
  await page.getByRole('status').filter({ hasText: 'Drawing goes on with a new one' }).waitFor();
  await awaited(page, 'one.viewer.settled()');
  await page.locator('[part=message]').evaluate((message) => (message.hidden = true));
  expect(await greysOn(page, '#one')).toEqual(HALVES_GREYS);

  await page.evaluate('navigator.gpu.requestAdapter = async () => null; devices[1].destroy()');
  expect(await page.locator('[role=alert]').textContent()).toContain('no other could be had');
});

it('decodes each Zarr codec under a policy that forbids compiling JavaScript', async () => {
  const { page } = await open();
  for (const codec of [Blosc, LZ4, Zstd]) {
    const compressor = { id: codec.codecId };
    writeFiles(join(project, `${compressor.id}.zarr`), {
      '.zarray': zarrArray({ compressor, chunks: [2, 2, 2] }),
      '0.0.0': await codec.fromConfig(compressor).encode(VOXELS),
    });
    const volume = `await (await import('${LIBRARY}/index.js')).readVolume('${compressor.id}.zarr')`;
    expect(await awaited(page, `[...(${volume}).voxels[0]]`)).toEqual(VALUES);
  }
});

it('says so when there is no WebGPU', async () => {
  const { page } = await open();
  await page.evaluate('delete Navigator.prototype.gpu');
  await awaited(page, 'add({ src: "small.nii" })');
  expect(await page.getByRole('alert').textContent()).toBe('This browser does not offer WebGPU.');
});

it('lets a script drive a viewer on its own canvas and device', async () => {
  const { page } = await open('empty.html', { deviceScaleFactor: 2 });
  await awaited(
    page,
    `await (async () => {
      window.api = await import('${LIBRARY}/index.js');
      window.device = await (await navigator.gpu.requestAdapter()).requestDevice();
      window.canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 32, height: 32 }));
      window.viewer = await api.createViewer(canvas, { device });
      window.changes = [];
      viewer.on('change', (scene) => changes.push(scene));
      window.grey = ${JSON.stringify(greyScene('mine'))};
      const mine = await api.readVolume(await (await fetch('scan.nii.gz')).blob());
      await viewer.setScene(grey, { volumes: { mine } });
      await viewer.settled();
    })()`,
  );
  expect(await greysOn(page, 'canvas')).toEqual(HALVES_GREYS);
  // No style sheet gives it a size, and it has kept the one that it had.
  expect(await page.evaluate('[canvas.clientWidth, canvas.width]')).toEqual([32, 64]);
  const [inside, outside] = await awaited(page, 'Promise.all([viewer.probe(12, 14), viewer.probe(2, 2)])');
  expect([inside, outside]).toEqual([
    {
      position: [expect.closeTo(2, 0), expect.any(Number), expect.closeTo(1, 0)],
      view: 0,
      layer: 0,
      values: [200],
    },
    undefined,
  ]);

  // A failure changes nothing, not even what the name stands for.
  const small = 'volumes: { mine: await api.readVolume("small.nii") }';
  await expect(
    awaited(page, `viewer.setScene({ layers: [{ source: 'mine', frame: 3 }] }, { ${small} })`),
  ).rejects.toThrow('frame');
  await expect(awaited(page, 'viewer.setScene({ ...grey, veiws: [] })')).rejects.toThrow('no field "veiws"');
  expect(await page.evaluate('[viewer.getScene(), changes.length]')).toEqual([greyScene('mine'), 1]);

  // Changes that are not awaited build on each other, and overtake one that has to read first.
  const overtaken = await awaited(
    page,
    `[
      viewer.setScene({ layers: [{ source: 'small.nii' }] }).catch(({ name }) => name),
      viewer.setScene({ ...viewer.getScene(), background: [0.2, 0, 0] }),
      viewer.setScene({ ...viewer.getScene(), views: [{ mode: 'minip' }] }),
    ][0]`,
  );
  expect(overtaken).toBe('AbortError');
  const png = await awaited(page, '[...(await (await viewer.render({ width: 24, height: 24 })).toPng())]');
  expect(greysOf(Uint8Array.from(png))).toEqual([51, 200, 100, 51]);

  // A probe sees the scene that was set just before it.
  const turned = '{ ...grey, camera: { ...grey.camera, position: [0, -50, 0] } }';
  const probed = `[viewer.setScene(${turned}), viewer.probe(12, 14)][1]`;
  expect(await awaited(page, probed)).toMatchObject({ values: [100] });

  // A camera that the user moves while a label map is read stays, unless the call sets another.
  const cameraAfter = (change: string) =>
    awaited(
      page,
      `await (async () => {
        const turn = () => canvas.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }));
        turn();
        const adding = viewer.setScene({ ...viewer.getScene(), ${change} });
        turn();
        const moved = viewer.getScene().camera;
        await adding;
        return [viewer.getScene().camera, moved];
      })()`,
    );
  const [kept, moved] = await cameraAfter(`layers: [{ ...grey.layers[0], labels: { source: 'small.nii' } }]`);
  expect([kept, await page.evaluate('viewer.getScene().layers[0].labels.source')]).toEqual([
    moved,
    'small.nii',
  ]);
  expect((await cameraAfter('...grey'))[0]).toEqual(greyScene('mine').camera);

  await awaited(page, 'viewer.dispose()');
  expect(await page.evaluate('[live.size, canvas.style.cssText]')).toEqual([0, '']);
  expect(
    await awaited(
      page,
      'Promise.race([device.lost, device.queue.onSubmittedWorkDone().then(() => "alive")])',
    ),
  ).toBe('alive');
});
