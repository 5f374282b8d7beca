import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { sceneOfLink } from '../../src/app/keeping/link.ts';
import { FACETS, binaryStl, read } from '../mesh/files.ts';
import { extentOf, volumeOf } from '../mesh/support.ts';
import { expectNear } from '../support/arbitraries.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import { downloadOf, newPage, pictureOf, sceneOf, settled, site } from '../support/page.ts';
import { LEFT, marked, niftiOf, onDisk } from './scans.ts';
import {
  SMALL_WINDOW,
  accessibilityFaults,
  button,
  centreOf,
  changing,
  chooseFromMenu,
  drop,
  pickFromMenu,
  type,
} from './user.ts';

/** Its ball of bone has a radius of 7 mm, about (-10, 0, 7). */
const scan = niftiOf(marked(LEFT));
const isBlue = ([red, , blue]) => blue > red + 20;
const isBone = ([red, , blue]) => red > blue && red > 20;

let page: Page;
let saved: Buffer;
const notice = (text: RegExp) => page.locator('.notice', { hasText: text });
const meshes = async () => (await sceneOf(page)).meshes;
const facts = () =>
  page
    .getByRole('dialog')
    .getByText(/triangles ·/)
    .textContent();

beforeAll(async () => {
  const scene = {
    layers: [{ source: 'ct.nii', threshold: 500 }],
    views: [{ mode: 'first-hit' }],
    camera: {
      projection: 'orthographic',
      position: [0, 200, 0],
      target: [0, 0, 0],
      up: [0, 0, 1],
      height: 60,
    },
  };
  page = await newPage({
    ...SMALL_WINDOW,
    files: { 'ct.nii': scan, 'part.stl': binaryStl(), 'scene.json': JSON.stringify(scene) },
  });
  await page.goto(`${site}?scene=scans/scene.json`);
  await page.getByRole('tab', { name: 'Layers' }).click();
  await settled(page);
});

test('the dialog measures the surface that it saves, and explains a threshold that nothing reaches', async () => {
  await chooseFromMenu(page, 'Export', 'Surface…');
  const dialog = page.getByRole('dialog');
  await type(dialog, 'Threshold, HU', 2000);
  expect(await page.getByRole('alert').textContent()).toBe('No voxel reaches 2000.');
  await type(dialog, 'Threshold, HU', 500);
  const shown = (await facts()).match(/[\d.]+/g).map(Number);
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'LPS').click();
  const { name, bytes } = await downloadOf(page, () => button(page, 'Save').click());
  const mesh = await read((saved = bytes));
  expect([name, mesh.space]).toEqual(['voxlume.stl', 'lps']);
  expectNear(extentOf(mesh), [3, -7, 0, 17, 7, 14], 1.25);
  expectNear(shown.slice(0, 2), [mesh.triangles.length / 3, volumeOf(mesh) / 1000], 0.001);
});

test('dropped back in, it covers what it was made from, and read as RAS it is on the other side', async () => {
  const bone = centreOf(await pictureOf(page), isBone);
  await changing(page, () => drop(page, { 'Doe.stl': saved }));
  await changing(page, () => button(page, 'Hide ct.nii').click());
  const back = centreOf(await pictureOf(page), isBlue);
  expectNear([back.x, back.y], [bone.x, bone.y], 0.002);
  expectNear(back.count / bone.count, 1, 0.04);
  expect(await page.locator('.notice').count()).toBe(0);
  expect(await accessibilityFaults(page)).toEqual([]);

  await changing(page, () => button(page, 'RAS').click());
  expectNear(centreOf(await pictureOf(page), isBlue).x, 1 - bone.x, 0.005);
});

test('an assumed space and a mesh outside the scan are told of, a bad file loses nothing, and undo works', async () => {
  const before = await meshes();
  const far = binaryStl(FACETS.map((facet) => facet.map(([x, y, z]) => [x + 90, y, z])));
  await changing(page, () => drop(page, { far, 'cut.stl': far.subarray(0, 100) }));
  for (const text of [
    /cut\.stl: The file is cut short/,
    /far: .*RAS millimetres were assumed/,
    /far: .*wholly outside the scan/,
  ])
    await notice(text).waitFor();
  await changing(page, () => button(page, 'Read as LPS').click());
  expect((await meshes()).map(({ space }) => space)).toEqual(['ras', 'lps']);

  await changing(page, () => button(page, 'Remove Doe.stl').click());
  for (let step = 0; step < 3; step++) await changing(page, () => button(page, 'Undo').click());
  expect(await meshes()).toEqual(before);
});

test("a mesh's name reaches no link or storage, and its file is asked for again", async () => {
  await chooseFromMenu(page, 'Export', 'Link…');
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  expect((await sceneOfLink(link)).meshes).toEqual([
    { source: expect.stringMatching(/^mesh-/), space: 'ras' },
  ]);

  await page.goto(`${site}?url=scans/ct.nii`);
  await page.getByRole('tab', { name: 'Layers' }).click();
  expect(await page.evaluate('JSON.stringify(localStorage)')).not.toContain('Doe');
  await button(page, 'Choose…').click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Files…').click()]);
  await changing(page, () => chooser.setFiles(onDisk({ 'again.stl': saved })));
  expect(await meshes()).toEqual([{ source: 'again.stl', space: 'ras' }]);

  // Among the open meshes it is known by its shape. Otherwise it can be left out.
  const follow = () => page.goto(page.url().replace(/#.*/, '') + new URL(link).hash);
  await changing(page, follow);
  expect(await meshes()).toEqual([{ source: 'again.stl', space: 'ras' }]);
  await changing(page, () => drop(page, { 'other.nii': niftiOf(() => 1), 'part.stl': binaryStl() }));
  expect(await meshes()).toEqual([{ source: 'part.stl' }]);
  await follow();
  await button(page, 'Use the open one').click();
  await changing(page, () => button(page, 'Leave it out').click());
  expect(await meshes()).toBeUndefined();
});

test("a label's surface can join the scene, under its name", async () => {
  await changing(page, () =>
    drop(page, { 'labels.nii': niftiOf((ras) => (marked(LEFT)(ras) + 1000) / 1000) }),
  );
  await chooseFromMenu(page, 'Export', 'Surface…');
  await page.getByLabel('Surface of').selectOption('2: Label 2');
  await button(page, 'Half').click();
  await changing(page, () => button(page, 'Add to scene').click());
  await button(page, 'Remove Label 2').waitFor();
  const positions = await page.evaluate('[...voxlume.viewer.views[0].meshes[0].mesh.positions]');
  expectNear(extentOf({ positions: Float32Array.from(positions) }), [-17, -7, 0, -3, 7, 14], 1.25);
});

test('labels come from the selected frame, and a scan without orientation is warned of', async () => {
  const frames = [1, 2].flatMap((label) =>
    Array.from({ length: 512 }, (_, at) => (at < 64 * label ? label : 0)),
  );
  await changing(page, () =>
    drop(page, { 'series.nii': writeNifti({ dimensions: [8, 8, 8, 2], values: frames, type: 'uint8' }) }),
  );
  await page.evaluate('voxlume.edit((scene) => ({ ...scene, layers: [{ ...scene.layers[0], frame: 1 }] }))');
  await chooseFromMenu(page, 'Export', 'Surface…');
  await page.getByLabel('Surface of').selectOption('2: Label 2');
  expect(await facts()).toContain('0.128 ml');
  expect(await page.getByRole('dialog').textContent()).toContain('may be a mirror image');
});

test('a mesh at an address keeps it', async () => {
  await page.goto(`${site}?url=scans/part.stl&url=scans/ct.nii`);
  await page.getByRole('tab', { name: 'Layers' }).click();
  await settled(page);
  expect(await sceneOf(page)).toMatchObject({
    layers: [{ source: `${site}scans/ct.nii` }],
    meshes: [{ source: `${site}scans/part.stl` }],
  });
});

test('edits that are made while a mesh, a layer or a label map is uploaded stay', async () => {
  async function meanwhile(edit: string, add: () => Promise<unknown>) {
    await page.evaluate(`{
      const { renderer } = voxlume.viewer.graphics;
      renderer.prepare = (...args) => {
        delete renderer.prepare;
        voxlume.edit((scene) => ({ ...scene, ${edit} }));
        window.before = voxlume.viewer.scene;
        return renderer.prepare(...args);
      };
      window.before = undefined;
    }`);
    await add();
    await page.waitForFunction(() => window['before'] && window['voxlume'].viewer.scene !== window['before']);
    await settled(page);
    return sceneOf(page);
  }
  const pick = (menu: string, files) => () => pickFromMenu(page, menu, 'Files…', onDisk(files));
  const slice = JSON.stringify({ layers: [{ source: 'ct.nii' }], views: [{ mode: 'slice' }] });
  await changing(page, () => drop(page, { 'slice.json': slice, 'ct.nii': scan }));

  expect(await meanwhile('background: [0, 0, 1]', () => drop(page, { 'a.stl': binaryStl() }))).toMatchObject({
    background: [0, 0, 1],
    meshes: [{ source: 'a.stl' }],
  });
  // This brings back a mesh that was not in the scene when the upload began, as undo can.
  await changing(page, () => button(page, 'Remove a.stl').click());
  expect(
    await meanwhile('meshes: [{ source: "a.stl" }]', pick('Add layer', { 'more.nii': scan })),
  ).toMatchObject({ meshes: [{ source: 'a.stl' }], layers: [{}, { source: 'more.nii' }] });
  // The labels follow their layer to its new place.
  const labels = { 'ones.nii': niftiOf(() => 1) };
  expect((await meanwhile('layers: scene.layers.slice(1)', pick('Add labels', labels))).layers).toEqual([
    { source: 'more.nii', labels: { source: 'ones.nii' } },
  ]);
});
