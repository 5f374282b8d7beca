import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { openPage, pictureOf, sceneOf, settled } from '../support/page.ts';
import { LEFT, RIGHT, marked, niftiOf, onDisk } from './scans.ts';
import {
  COARSE_WINDOW,
  accessibilityFaults,
  button,
  centreOf,
  changing,
  drag,
  drop,
  pickFromMenu,
  type,
} from './user.ts';

let page: Page;
const tab = (name: string) => page.getByRole('tab', { name }).click();
const unfold = (title: string) => page.locator('summary', { hasText: title }).click();
const boneCount = async () => centreOf(await pictureOf(page)).count;

beforeAll(async () => {
  page = await openPage({ ...COARSE_WINDOW, files: { 'ct.nii': niftiOf(marked(LEFT)) } });
});

test('a mode has its own parameters', async () => {
  await button(page, 'First hit').click();
  const bone = await boneCount();
  await type(page, 'Threshold, HU', -500);
  const skin = centreOf(await pictureOf(page), (pixel) => pixel[0] + pixel[1] + pixel[2] > 0);
  expect(skin.count / bone).toBeGreaterThan(6);
  expect(skin.x).toBeCloseTo(0.5, 1);
  await page.keyboard.press('Control+z');
  expect(await boneCount()).toBe(bone);
});

test('a drag is one step of undo, in the view and on a slider', async () => {
  const first = await sceneOf(page);
  await drag(page, [200, 200], [80, 10]);
  const second = await sceneOf(page);
  const { x, y, width, height } = await page.getByRole('slider', { name: 'Threshold, HU' }).boundingBox();
  await drag(page, [x + width / 2, y + height / 2], [width / 4, 0]);
  const third = await sceneOf(page);
  expect(new Set([first, second, third].map((scene) => JSON.stringify(scene))).size).toBe(3);

  for (const [keys, scene] of [
    ['Control+z', second],
    ['Control+z', first],
    ['Control+Shift+Z', second],
    ['Control+y', third],
    ['Control+z', second],
    ['Control+z', first],
  ] as const) {
    await page.keyboard.press(keys);
    expect(await sceneOf(page)).toEqual(scene);
  }
});

test('the advanced settings change nothing by being shown, and are labelled', async () => {
  const scene = await sceneOf(page);
  await tab('Advanced');
  for (const title of ['Camera', 'Crop and clip', 'Quality']) await unfold(title);
  await page.getByLabel('Target, fps').waitFor();
  expect(await sceneOf(page)).toEqual(scene);
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await page.locator('style').count()).toBe(0);

  await type(page, 'Target, fps', 20);
  expect(await page.evaluate('voxlume.viewer.limits.framesPerSecond')).toBe(20);
  await button(page, 'Perspective').click();
  await type(page, 'Field of view, °', 40);
  expect((await sceneOf(page)).camera).toMatchObject({ projection: 'perspective', fov: 40 });
  await button(page, 'Parallel').click();
});

test('crop regions and clip planes cut the side that they name', async () => {
  await page.getByLabel('Crop to a box').check();
  // The bone lies at x < -3, within the box's span of y and mostly of z.
  await type(page, 'From, mm x', 0);
  expect(await boneCount()).toBe(0);
  await button(page, 'Keep left, middle, middle').click();
  expect((await sceneOf(page)).crop.regions).toBe(2 ** 12 + 2 ** 13);
  expect(await boneCount()).toBeGreaterThan(1000);
  await page.getByLabel('Keep', { exact: true }).selectOption('Inverted cross');
  expect((await sceneOf(page)).crop.regions).toBe('inverted-cross');
  await page.getByLabel('Crop to a box').uncheck();

  await button(page, 'Add clip plane').click();
  for (const [axis, value] of Object.entries({ x: 1, y: 0, z: 0 })) await type(page, `Normal ${axis}`, value);
  expect(await boneCount()).toBe(0);
  await button(page, 'Keep the other side').click();
  expect(await boneCount()).toBeGreaterThan(1000);
  await button(page, 'Remove this plane').click();
});

test('a label map and its table become objects to search, measure and show alone', async () => {
  // 400 columns of 20 voxels, each of 2.5 mm a side: 0.3125 ml a label.
  const labels = niftiOf(
    ([x, , z]) => 1 + Math.round((x + 23.75) / 2.5) + 20 * Math.round((z + 23.75) / 2.5),
  );
  await tab('Layers');
  await pickFromMenu(page, 'Add labels', 'Files…', onDisk({ 'labels.nii': labels }));
  await button(page, 'Remove labels.nii').waitFor();
  await drop(page, { 'names.txt': '205 Liver 0 255 0 255\n9999 Unused 1 2 3 255' });
  await expect
    .poll(async () => (await sceneOf(page)).layers[0].labels.table)
    .toEqual([{ label: 205, name: 'Liver', color: [0, 1, 0] }]);

  await tab('Look');
  await page.getByLabel('Search objects').fill('liv');
  const rows = page.locator('.objects li:visible');
  expect(await rows.allTextContents()).toEqual(['Liver0.313 ml']);
  await button(page, 'Show only Liver').click();
  const picture = await pictureOf(page);
  expect(centreOf(picture, ([red, green]) => green > red + 40).count).toBeGreaterThan(500);
  expect(centreOf(picture, ([red, green]) => red > green).count).toBe(0);

  await rows.locator('.name').click();
  await type(page, 'Importance', 2);
  await type(page, 'Cutaway', 0.5);
  const { layers, views } = await sceneOf(page);
  expect([layers[0].objects[204].importance, views[0].cutaway]).toEqual([2, 0.5]);
  expect(await accessibilityFaults(page)).toEqual([]);

  await button(page, 'Add a range of values').click();
  await page.getByLabel('Search objects').fill('New range');
  await type(page, 'Owns, HU from', 500);
  // The ball of bone has a radius of 7 mm.
  expect(parseFloat(await rows.locator('.hint').textContent())).toBeCloseTo(
    (4 / 3) * Math.PI * 0.7 ** 3,
    0.5,
  );
});

test('frames can be chosen and played', async () => {
  await changing(page, () =>
    drop(page, { 'moving.nii': niftiOf((ras, frame) => marked(frame ? RIGHT : LEFT)(ras), 2) }),
  );
  await type(page, 'Frame', 1);
  expect(centreOf(await pictureOf(page)).x).toBeLessThan(0.45);
  await button(page, 'Play').click();
  for (const frame of [0, 1])
    await page.waitForFunction((wanted) => window['voxlume'].viewer.scene.layers[0].frame === wanted, frame);
  await button(page, 'Pause').click();
  await type(page, 'Frame', 0);
});

test('a second layer is drawn with the first, and can be hidden and removed', async () => {
  const onTheLeftOfTheScreen = async () => {
    const picture = await pictureOf(page);
    return [0.3, 0.35, 0.4].some((x) => picture.at(x, 0.38)[0] > 60);
  };
  expect(await onTheLeftOfTheScreen()).toBe(false);
  await tab('Layers');
  await changing(page, () =>
    pickFromMenu(page, 'Add layer', 'Files…', onDisk({ 'other.nii': niftiOf(marked(RIGHT)) })),
  );
  expect(await onTheLeftOfTheScreen()).toBe(true);
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'Hide other.nii').click();
  expect(await onTheLeftOfTheScreen()).toBe(false);
  await button(page, 'Remove other.nii').click();
  await settled(page);
  expect((await sceneOf(page)).layers).toHaveLength(1);
});

test('three components show as colour, or as channels that can be hidden', async () => {
  const header =
    'NRRD0004\ntype: uint8\ndimension: 4\nsizes: 3 8 8 8\nkinds: RGB-color domain domain domain\nencoding: raw\n\n';
  const voxels = Uint8Array.from({ length: 3 * 8 ** 3 }, (_, index) =>
    index % 3 === 2 && index % 24 > 3 ? 255 : 0,
  );
  await changing(page, () => drop(page, { 'blue.nrrd': Buffer.concat([Buffer.from(header), voxels]) }));
  const middle = async () => (await pictureOf(page)).at(0.5, 0.5);
  const [red, green, blue] = await middle();
  expect(blue - Math.max(red, green)).toBeGreaterThan(100);

  await button(page, 'Channels').click();
  await button(page, 'Hide Channel 3').click();
  expect((await sceneOf(page)).layers[0]).toMatchObject({
    components: 'independent',
    channels: [{}, {}, { visible: false }],
  });
  expect(await page.evaluate('voxlume.viewer.views[0].channels.map(({ component }) => component)')).toEqual([
    0, 1,
  ]);
});
