import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from 'mediabunny';
import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { sceneOfLink } from '../../src/app/keeping/link.ts';
import { downloadOf, openPage, pictureOf, readPng, sceneOf, settled, site } from '../support/page.ts';
import { LEFT, dicomOf, marked, niftiOf } from './scans.ts';
import {
  SMALL_WINDOW,
  accessibilityFaults,
  button,
  centreOf,
  changing,
  chooseFromMenu,
  drag,
  drop,
  largestDifference,
  pixelsOf,
  type,
} from './user.ts';

const PATIENT = 'Doe_Jane';
const ct = niftiOf(marked(LEFT));
const study = dicomOf(`${PATIENT} 1970`, marked(LEFT), { PatientName: 'Doe^Jane' });

let page: Page;
const captions = () => page.locator('.caption button[aria-pressed]');
const savePng = () => downloadOf(page, () => button(page, 'Save PNG').click());
const modesOf = async () => (await sceneOf(page)).views.map(({ mode }) => mode);

beforeAll(async () => {
  const permissions = ['clipboard-read', 'clipboard-write'];
  page = await openPage({ ...SMALL_WINDOW, permissions, files: { [`${PATIENT}.nii`]: ct } });
});

test('one click compares five modes, and a press selects a view', async () => {
  await button(page, 'Compare').click();
  expect(await captions().allTextContents()).toEqual([
    'Composite',
    'MIP',
    'Average',
    'First hit',
    'Two-level',
  ]);
  const picture = await pictureOf(page);
  const { placements } = await page.evaluate<{ placements }>('voxlume.viewer.layout');
  const sums = placements.map(({ area: { x, y, width, height } }) => {
    const view = { ...picture, width, height, pixel: (column, row) => picture.pixel(x + column, y + row) };
    return pixelsOf(view).reduce((sum, [red]) => sum + red, 0);
  });
  expect(Math.min(...sums)).toBeGreaterThan(10_000);
  expect(new Set(sums).size).toBe(5);

  const { x, y, width, height } = placements[1].area;
  await page.locator('#picture').click({ position: { x: x + width / 2, y: y + height / 2 } });
  await page.getByLabel('Own transfer function').check();
  expect((await sceneOf(page)).views.map(({ transferFunction }) => !!transferFunction)).toEqual([
    false,
    true,
    false,
    false,
    false,
  ]);
  expect(await captions().nth(1).textContent()).toBe('MIP · edited');
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('the exported comparison equals the screen but for its captions, and restores its settings', async () => {
  const [scene, screen] = [await sceneOf(page), await pictureOf(page)];
  await chooseFromMenu(page, 'Export', 'Picture…');
  await page.getByLabel('Captions').uncheck();
  expect(await accessibilityFaults(page)).toEqual([]);
  const plain = await savePng();
  expect(largestDifference(readPng(plain.bytes), screen)).toBeLessThanOrEqual(1);
  expect(plain.name + plain.bytes.toString('latin1')).not.toContain(PATIENT);

  await chooseFromMenu(page, 'Export', 'Picture…');
  const captioned = readPng((await savePng()).bytes);
  const corner = (picture) =>
    pixelsOf({ ...picture, width: 80, height: 30 }).filter(([red]) => red > 150).length;
  expect([corner(screen), corner(captioned) > 20]).toEqual([0, true]);

  await button(page, 'Single').click();
  expect(await modesOf()).toEqual(['mip']);
  await changing(page, () => drop(page, { 'picture.png': plain.bytes }));
  expect((await sceneOf(page)).views).toEqual(scene.views);
});

test('one view is exported at another size, with straight alpha', async () => {
  await chooseFromMenu(page, 'Export', 'Picture…');
  await page.getByLabel('Views').selectOption('1: Composite');
  await page.getByLabel('Captions').uncheck();
  await page.getByLabel('Transparent background').check();
  await type(page, 'Pixels wide', 9000);
  expect(await page.getByLabel('Pixels wide').inputValue()).toBe('8192');
  await type(page, 'Pixels wide', 150);
  await type(page, 'Pixels high', 120);
  const picture = readPng((await savePng()).bytes);
  expect([picture.width, picture.height, picture.pixel(0, 0)[3]]).toEqual([150, 120, 0]);
  expect(centreOf(picture, (pixel) => pixel[3] > 200).x).toBeGreaterThan(0.55);
  // Premultiplied colour never exceeds its alpha.
  expect(pixelsOf(picture).some(([red, , , alpha]) => alpha > 0 && red > alpha + 10)).toBe(true);
});

test('a wipe shows one view on each side of a divider that can be dragged', async () => {
  await captions().first().click();
  await button(page, 'Wipe').click();
  expect(await modesOf()).toEqual(['composite', 'mip']);
  const water = async () => (await pictureOf(page)).at(0.6, 0.7)[0];
  const inMip = await water();
  const { x, y, width, height } = await page.getByRole('slider', { name: 'Wipe position' }).boundingBox();
  await drag(page, [x + width / 2, y + height / 2], [104, 0]);
  expect((await sceneOf(page)).wipe).toBeCloseTo(0.75, 1);
  expect([inMip > 0, await water()]).toEqual([true, 0]);
  await button(page, 'Single').click();
});

test('a large export can be cancelled, and a small one copied', async () => {
  await chooseFromMenu(page, 'Export', 'Picture…');
  await button(page, 'Largest').click();
  await button(page, 'Save PNG').click();
  await button(page, 'Cancel').click();
  await button(page, 'Screen').click();
  await button(page, 'Copy').click();
  await page.getByText('The picture is on the clipboard.').waitFor();
  const copied = await page.evaluate(async () => {
    const [item] = await navigator.clipboard.read();
    return [...new Uint8Array(await (await item.getType('image/png')).arrayBuffer())];
  });
  expect(largestDifference(readPng(Uint8Array.from(copied)), await pictureOf(page))).toBeLessThanOrEqual(1);
});

test('a turntable video goes once round', async () => {
  await chooseFromMenu(page, 'Export', 'Turntable video…');
  for (const choice of ['240', '12']) await button(page, choice).click();
  await type(page, 'Seconds a turn', 1);
  const { bytes } = await downloadOf(page, () => button(page, 'Save video').click());
  const track = await new Input({
    source: new BufferSource(bytes),
    formats: ALL_FORMATS,
  }).getPrimaryVideoTrack();
  const chunks = [];
  for await (const { type, data, timestamp } of new EncodedPacketSink(track).packets())
    chunks.push({ type, data, timestamp: 1e6 * timestamp });

  const stills = await page.evaluate(
    async ({ config, chunks }) => {
      const pngs: Promise<Blob>[] = [];
      function output(frame: VideoFrame) {
        const canvas = new OffscreenCanvas(frame.displayWidth, frame.displayHeight);
        canvas.getContext('2d').drawImage(frame, 0, 0);
        frame.close();
        pngs.push(canvas.convertToBlob());
      }
      const decoder = new VideoDecoder({ output, error: reportError });
      decoder.configure(config);
      for (const chunk of chunks) decoder.decode(new EncodedVideoChunk(chunk));
      await decoder.flush();
      return Promise.all(pngs.map(async (png) => new Uint8Array(await (await png).arrayBuffer())));
    },
    { config: await track.getDecoderConfig(), chunks },
  );
  const [start, halfway] = [stills[0], stills[6]].map(readPng);
  expect([stills.length, start.height]).toEqual([12, 240]);
  expect(centreOf(start).x).toBeGreaterThan(0.55);
  expect(centreOf(halfway).x).toBeLessThan(0.45);
});

test("a saved scene shows a file's name first, and leaves it out on request", async () => {
  await chooseFromMenu(page, 'Export', 'Save scene');
  await page.locator('dialog li', { hasText: `${PATIENT}.nii` }).waitFor();
  await page.getByLabel('Keep the names').uncheck();
  const { bytes } = await downloadOf(page, () =>
    page.locator('dialog').getByText('Save', { exact: true }).click(),
  );
  expect(JSON.parse(bytes.toString())).toMatchObject({ version: 1, views: [{ mode: 'composite' }] });
  expect(bytes.toString()).not.toContain(PATIENT);
});

test("a DICOM folder's name reaches no scene, link or storage, and its settings survive a reload", async () => {
  await changing(page, () => drop(page, study));
  await button(page, 'MIP').first().click();
  const saved = await downloadOf(page, () => chooseFromMenu(page, 'Export', 'Save scene'));
  await chooseFromMenu(page, 'Export', 'Link…');
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  const linked = await sceneOfLink(link);
  expect(linked.views).toEqual([{ mode: 'mip' }]);

  await page.goto(`${site}?url=scans/missing.nii`);
  await page.getByRole('alert').waitFor();
  const stored = await page.evaluate('JSON.stringify(localStorage)');
  expect(stored).toContain('mip');
  expect([saved.name, saved.bytes, link, JSON.stringify(linked), stored].join()).not.toMatch(
    /Doe|Jane|1970\//,
  );
  await changing(page, () => drop(page, study));
  expect(await modesOf()).toEqual(['mip']);

  await page.keyboard.press('Control+z');
  expect((await sceneOf(page)).views).toBeUndefined();
  await changing(page, () => page.goto(page.url() + new URL(link).hash));
  await settled(page);
  expect([await modesOf(), page.url()]).toEqual([['mip'], site]);
});
