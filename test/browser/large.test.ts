import { expect, onTestFinished, test } from 'vitest';
import { linkTo } from '../../src/app/keeping/link.ts';
import { HALVES_NIFTI, greyScene } from '../package/support/scans.ts';
import { newPage, pictureOf, settled, site } from '../support/page.ts';
import { SPACING, serveVirtualZarr } from '../support/virtual-zarr.ts';
import { accessibilityFaults, button, changing, drop } from './user.ts';

const WINDOW = { viewport: { width: 760, height: 300 } };

test('a 4096³ store shows its coarsest level first, and zooming reaches single voxels', async () => {
  const store = await serveVirtualZarr({ chunk: 32, levels: 7 });
  const page = await newPage(WINDOW);
  onTestFinished(() => page.close().then(store.close));
  await page.route(`${new URL(store.url()).origin}/**`, (route) => route.continue());
  const line = page.getByRole('status', { name: 'Resolution' });

  // The slice through the centre, where only the finest level has a voxel of 255. Grey is the value.
  const [x, y, z] = [2048, 2048, 2048].map((index) => index * SPACING);
  const { layers } = greyScene(store.url());
  const camera = { position: [x, y, z + 500], target: [x, y, z], up: [0, 1, 0], height: 8192 * SPACING };
  const views = [{ mode: 'slice', transferFunction: layers[0].transferFunction }];
  store.faults.stalls = ({ level }) => level < 6;
  await page.goto(
    await linkTo(site, { layers, views, camera, sampling: { interpolation: 'nearest' } } as never),
  );
  await page.waitForSelector('body[data-state=ready]');
  await expect.poll(() => line.textContent()).toBe('Reduced 64× · loading detail…');
  expect(store.traffic.bytes).toBeLessThan(10e6);
  store.resume();
  await settled(page);
  expect(await line.textContent()).toBe('Reduced 64× · 32× in view');

  // The store goes away, and comes back.
  store.faults.failing = { count: Infinity, status: 400 };
  await page.locator('#picture').focus();
  await page.evaluate(`for (let press = 0; press < 44; press++)
    voxlume.viewer.canvas.dispatchEvent(new KeyboardEvent('keydown', { key: '+', cancelable: true }))`);
  expect((await pictureOf(page)).at(0.5, 0.5)[0]).toBe(store.valueAt(5, 64, 64, 64));
  expect(await line.textContent()).toContain('detail could not be read');
  await page.getByText(/Finer voxels could not be read.*400/).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  store.reset();
  await button(page, 'Try again').click();

  const picture = await pictureOf(page);
  expect(await line.textContent()).toBe('Reduced 64× · full resolution in view');
  const voxelsHigh = 8192 / 1.15 ** 44;
  const offsets = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
  const greys = offsets.map((offset) => picture.at(0.5, 0.5 - offset / voxelsHigh)[0]);
  expect(greys).toEqual(offsets.map((offset) => store.valueAt(0, 2048, 2048 + offset, 2048)));
  expect(greys[4]).toBe(255);

  const box = await page.locator('#picture').boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await expect
    .poll(() => page.getByRole('status', { name: 'Probe' }).textContent())
    .toMatch(/^255.*voxel 2048, 2048, 2048/);
});

test('the page holds one scan and the files of nine, however many it has opened', async () => {
  const page = await newPage({ ...WINDOW, files: { 'first.nii': HALVES_NIFTI } });
  onTestFinished(() => page.close());
  await page.goto(
    await linkTo(site, { ...greyScene(`${site}scans/first.nii`), views: [{ mode: 'slice' }] } as never),
  );
  await settled(page);
  await page.evaluate(`{
    window.made = { scans: [], files: [] };
    const { viewer } = voxlume;
    const addFiles = viewer.library.addFiles.bind(viewer.library);
    viewer.library.addFiles = (name, files) => (made.files.push(new WeakRef(files[0].blob)), addFiles(name, files));
    viewer.on('change', () => made.scans.push(new WeakRef(viewer.views[0].scans[0].volume)));
  }`);
  const scene = JSON.stringify({ layers: [{ source: 'next.nii' }], views: [{ mode: 'slice' }] });
  for (let turn = 0; turn < 12; turn++)
    await changing(page, () => drop(page, { 'scene.json': scene, 'next.nii': HALVES_NIFTI }));
  const survivors = async () => {
    await page.requestGC();
    return page.evaluate(
      'Object.values(made).map((all) => new Set(all.flatMap((one) => one.deref() ?? [])).size)',
    );
  };
  await expect.poll(survivors).toEqual([1, 9]);
});
