import type { Page, Route } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { dropPaths, newPage, pictureOf, sceneOf, settled, site } from '../support/page.ts';
import { LEFT, RIGHT, dicomOf, marked, niftiOf, onDisk } from './scans.ts';
import {
  COARSE_WINDOW,
  accessibilityFaults,
  button,
  centreOf,
  changing,
  drop,
  largestDifference,
  pickFromMenu,
  type,
} from './user.ts';

const MARKUP = '<img src=x onerror=hacked=1>';
const [left, right] = [LEFT, RIGHT].map((side) => niftiOf(marked(side)));
const series = dicomOf('disc', marked(LEFT));

let page: Page;
const title = () => page.locator('.scan-title').textContent();
const alert = () => page.getByRole('alert').textContent();

beforeAll(async () => {
  const scene = JSON.stringify({ layers: [{ source: 'ct.nii' }], background: [0, 1, 0] });
  page = await newPage({
    ...COARSE_WINDOW,
    files: { ...series, 'case/scene.json': scene, 'case/ct.nii': left },
  });
});

test('an address that fails is explained, and the page offers other ways in', async () => {
  await page.goto(`${site}?url=scans/missing.nii`);
  expect(await alert()).toMatch(/missing\.nii was not found/);
  expect(await accessibilityFaults(page)).toEqual([]);
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'Open files…').click(),
  ]);
  await changing(page, () => chooser.setFiles(onDisk({ 'picked.nii': left })));
  expect([await title(), page.url()]).toEqual(['picked.nii', site]);
});

test("a dropped DICOM folder and a NIfTI file show the patient's left on the right of the screen", async () => {
  await changing(page, () => drop(page, series));
  const [fromDicom, camera] = [await pictureOf(page), await page.evaluate('voxlume.viewer.cameraOf(0)')];
  expect(centreOf(fromDicom).x).toBeGreaterThan(0.55);
  expect(centreOf(fromDicom).y).toBeLessThan(0.45);

  await changing(page, () => drop(page, { 'right.nii': right }));
  expect(centreOf(await pictureOf(page)).x).toBeLessThan(0.45);

  await changing(page, () => drop(page, { 'left.nii': left }));
  await page.evaluate(`voxlume.viewer.setCamera(0, ${JSON.stringify(camera)})`);
  expect(largestDifference(await pictureOf(page), fromDicom)).toBeLessThanOrEqual(4);
});

test('a file that cannot be used is named with the cause, and the scan stays', async () => {
  const [scene, picture] = [await sceneOf(page), await pictureOf(page)];
  for (const [name, content, message] of [
    ['cut.nii', left.subarray(0, 2000), /cut\.nii.*(short|ends)/],
    ['new.json', '{"version": 99, "layers": []}', /"version" is 99/],
    ['typo.json', '{"layers": [{"source": "a", "treshold": 1}]}', /"layers\[0\]" has no field "treshold"/],
    ['table.txt', '1 liver 1 2 3 255', /Add the map first/],
  ] as const) {
    await drop(page, { [name]: content });
    await expect.poll(alert).toMatch(message);
  }
  expect(await sceneOf(page)).toEqual(scene);
  expect(largestDifference(await pictureOf(page), picture)).toBe(0);
});

test('several series are offered with their pictures, and markup in names stays text', async () => {
  const other = { SeriesInstanceUID: '2.25.8', SeriesNumber: 2, SeriesDescription: MARKUP };
  await pickFromMenu(
    page,
    'Open',
    'Folder…',
    onDisk({ ...dicomOf('study/a', marked(LEFT)), ...dicomOf('study/b', marked(RIGHT), other) }),
  );
  const card = page.locator('dialog .card', { hasText: MARKUP });
  await card.locator('canvas').waitFor();
  expect(await card.textContent()).toContain('20 × 20 × 20 voxels');
  expect(await accessibilityFaults(page)).toEqual([]);
  await changing(page, () => card.click());
  expect(await title()).toContain(MARKUP);
  expect(centreOf(await pictureOf(page)).x).toBeLessThan(0.45);

  await drop(page, { [`${MARKUP}.nii`]: '' });
  expect(await alert()).toContain(MARKUP);
  expect(await page.evaluate('[window.hacked, document.querySelectorAll("img[onerror]").length]')).toEqual([
    undefined,
    0,
  ]);
});

test('raw voxels open through a form that has guessed their layout, and the assumption is shown', async () => {
  await drop(page, { 'cube_20x20x20_int16.raw': left.subarray(352) });
  await page.getByText('This accounts for all 16,000 bytes.').waitFor();
  await type(page, 'Voxels z', 21);
  const open = page.locator('dialog').getByRole('button', { name: 'Open' });
  expect(await open.isDisabled()).toBe(true);
  await type(page, 'Voxels z', 20);
  await type(page, 'Spacing, mm x', 2);
  await changing(page, () => open.click());
  expect((await sceneOf(page)).layers[0].raw).toMatchObject({
    dimensions: [20, 20, 20],
    type: 'int16',
    spacing: [2, 1, 1],
  });
  expect(await page.locator('.notice.warning').textContent()).toMatch(/orientation/);
});

test('opening can be cancelled, and a second open overtakes the first', async () => {
  const held: Route[] = [];
  await page.context().route(`${site}slow/*`, (route) => void held.push(route));
  const slowScene = { 'slow.json': JSON.stringify({ layers: [{ source: `${site}slow/scan.nii` }] }) };
  const scene = await sceneOf(page);
  await drop(page, slowScene);
  await expect.poll(() => held.length).toBe(1);
  await button(page, 'Cancel').click();
  await settled(page);
  expect(await sceneOf(page)).toEqual(scene);

  await drop(page, slowScene);
  await expect.poll(() => held.length).toBe(2);
  await changing(page, () => drop(page, { 'second.nii': right }));
  await Promise.allSettled(held.map((route) => route.fulfill({ body: Buffer.from(left) })));
  expect(centreOf(await pictureOf(page)).x).toBeLessThan(0.45);
  expect([await title(), await page.locator('.notice').count()]).toEqual(['second.nii', 0]);
});

test('undo brings back the scan before', async () => {
  await changing(page, () => button(page, 'Undo').click());
  expect(await title()).toBe('cube_20x20x20_int16.raw');
});

test('a scene asks for its file by name', async () => {
  const scene = { layers: [{ source: 'wanted.nii', opacity: 0.9 }], background: [0, 0, 1] };
  await drop(page, { 'scene.json': JSON.stringify(scene) });
  const row = page.getByRole('group', { name: 'Scan: wanted.nii' });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), row.getByText('Files…').click()]);
  await changing(page, () => chooser.setFiles(onDisk({ 'wanted.nii': left })));
  expect((await pictureOf(page)).at(0.02, 0.02)).toEqual([0, 0, 255, 255]);

  const together = onDisk({ 'scene.json': JSON.stringify({ layers: [{ source: 'disc' }] }), ...series });
  await changing(page, () => dropPaths(page, together));
  expect(await title()).toBe('disc');
});

test('a scan and its labels open together, and labels that come alone are offered for the scan before', async () => {
  const labels = niftiOf((ras) => (marked(LEFT)(ras) > -500 ? 1 : 0));
  await drop(page, { 'labels.nii': labels, 'ct.nii': left });
  const layers = async () => (await sceneOf(page)).layers;
  await button(page, 'Open all together').click();
  await expect.poll(layers).toMatchObject([{ series: 'ct.nii', labels: { series: 'labels.nii' } }]);

  await drop(page, { 'alone.nii': labels });
  await button(page, 'Show it on the scan before').click();
  await expect.poll(layers).toMatchObject([{ series: 'ct.nii', labels: { source: 'alone.nii' } }]);
});

test('after a reload the last scene is offered, and ?scene= finds its sources beside it', async () => {
  await page.goto(site);
  await button(page, 'Restore…').click();
  await page.getByRole('group', { name: 'Label map', exact: true }).waitFor();

  await page.goto(`${site}?scene=scans/case/scene.json`);
  expect((await pictureOf(page)).at(0.02, 0.02)).toEqual([0, 255, 0, 255]);
  expect(await title()).toBe('ct.nii');
  expect(await button(page, 'Restore them').isVisible()).toBe(true);
  await page.evaluate('localStorage.clear()');
});

test('repeated ?url= opens the files together', async () => {
  await page.goto(
    `${site}?${Object.keys(series)
      .map((path) => `url=scans/${path}`)
      .join('&')}`,
  );
  expect(centreOf(await pictureOf(page)).x).toBeGreaterThan(0.55);
  expect(await page.evaluate('voxlume.viewer.views[0].scans[0].volume.dimensions')).toEqual([20, 20, 20]);
});

test.each([
  ['its first picture is drawn', 1],
  ['its earlier settings are prepared', 2],
])('a change to a scan while %s stays, and those settings are offered', async (_, opening) => {
  await page.goto(`${site}?url=scans/case/ct.nii`);
  await settled(page);
  await page.evaluate('voxlume.edit((scene) => ({ ...scene, background: [0, 0, 1] }))');
  await page.goto(`${site}?url=scans/missing.nii`);
  await alert();
  await page.evaluate(`{
    const { viewer } = voxlume, open = viewer.open.bind(viewer);
    const edit = () => voxlume.edit((scene) => ({ ...scene, background: [1, 0, 0] }));
    let count = 0;
    viewer.open = (...given) => {
      const opened = open(...given);
      if (++count !== ${opening}) return opened;
      return viewer.scene ? (edit(), opened) : opened.then(edit);
    };
  }`);
  await drop(page, { 'again.nii': left });
  await button(page, 'Restore them').waitFor();
  expect((await sceneOf(page)).background).toEqual([1, 0, 0]);
  await changing(page, () => button(page, 'Restore them').click());
  expect((await sceneOf(page)).background).toEqual([0, 0, 1]);
});
