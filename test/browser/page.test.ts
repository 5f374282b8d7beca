import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { findSample } from '../../datasets/catalogue.ts';
import { linkTo } from '../../src/app/keeping/link.ts';
import { corpusPath, describeWithCorpus } from '../support/corpus.ts';
import { newPage, pictureOf, sceneOf, settled, site } from '../support/page.ts';
import { LEFT, marked, niftiOf } from './scans.ts';
import {
  SMALL_WINDOW,
  accessibilityFaults,
  button,
  centreOf,
  changing,
  drop,
  largestDifference,
} from './user.ts';

const SAMPLE_HOST = 'https://raw.githubusercontent.com/**';

/** Runs in the page. It counts what reaches the GPU, and keeps the device. */
function watchGpu() {
  const watched = Object.assign(window, { submissions: 0, device: undefined });
  const { submit } = GPUQueue.prototype;
  GPUQueue.prototype.submit = function (buffers) {
    watched.submissions++;
    return submit.call(this, buffers);
  };
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    return (watched.device = await requestDevice.call(this, descriptor));
  };
}

/** Runs in the page. The last key is pressed from within the first slice of refinement, so no timing is involved. */
async function countAroundInput() {
  const { viewer } = window['voxlume'];
  const press = () => viewer.canvas.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }));
  const nextFrame = () => new Promise((resolve) => viewer.on('frame', resolve));
  async function submittedUntil(event: Promise<unknown>) {
    const before = window['submissions'];
    await event;
    return window['submissions'] - before;
  }
  // No adapter keeps up with this, so refinement comes in the smallest slices.
  const { limits } = viewer;
  viewer.limits = { ...limits, framesPerSecond: 100_000 };
  press();
  const answering = await submittedUntil(nextFrame());
  const refining = await submittedUntil(viewer.settled());

  press();
  await nextFrame();
  const { submit } = GPUQueue.prototype;
  const answeringWhileRefining = await new Promise((resolve) => {
    GPUQueue.prototype.submit = function (buffers) {
      GPUQueue.prototype.submit = submit;
      submit.call(this, buffers);
      press();
      resolve(submittedUntil(nextFrame()));
    };
  });
  viewer.limits = limits;
  return { answering, refining, answeringWhileRefining };
}

describe('with WebGPU', () => {
  let page: Page;
  const requested: string[] = [];
  const alert = () => page.getByRole('alert').textContent();
  /** Answers for the samples' host, which is never contacted. */
  const standIn = (body?: (url: string) => Buffer) =>
    page.context().route(SAMPLE_HOST, (route) => {
      requested.push(route.request().url());
      const headers = { 'access-control-allow-origin': '*' };
      return body ? route.fulfill({ body: body(route.request().url()), headers }) : route.abort();
    });

  beforeAll(async () => {
    page = await newPage({ viewport: { width: 600, height: 360 }, deviceScaleFactor: 0.5 });
    await page.addInitScript(watchGpu);
    await standIn();
  });

  test('the first screen shows the phantom, after at most 200 kB of script', async () => {
    const scripts: Promise<Buffer>[] = [];
    const collect = (response) => response.url().endsWith('.js') && scripts.push(response.body());
    page.context().on('response', collect);
    await page.goto(site);
    await page.waitForFunction(() => window['voxlume']?.viewer.scene !== undefined);
    page.context().off('response', collect);
    const sizes = (await Promise.all(scripts)).map((body) => gzipSync(body).length);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(200_000);

    const picture = await pictureOf(page);
    expect(centreOf(picture).count / (picture.width * picture.height)).toBeGreaterThan(0.1);
    expect(await page.locator('#panel').getByText('Not a medical device').isVisible()).toBe(true);
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('input cuts refinement off, and an idle page submits nothing', async () => {
    await changing(page, () => drop(page, { 'small.nii': niftiOf(marked(LEFT)) }));
    await page.evaluate(`void (${countAroundInput})().then((result) => (window.counts = result))`);
    const counts = await (await page.waitForFunction(() => window['counts'])).jsonValue();
    expect(counts.refining).toBeGreaterThan(counts.answering + 5);
    expect(counts.answeringWhileRefining).toBe(counts.answering);

    await settled(page);
    const submittedDuring = (frames: number) =>
      page.evaluate(`(async (before) => {
        for (let frame = 0; frame < ${frames}; frame++) await new Promise(requestAnimationFrame);
        return submissions - before;
      })(submissions)`);
    await expect.poll(() => submittedDuring(10)).toBe(0);
    expect(await submittedDuring(40)).toBe(0);
    expect(await page.evaluate('submissions')).toBeGreaterThan(0);
  });

  test('a sample is fetched only on a click, also when a link names it', async () => {
    await page.setViewportSize(SMALL_WINDOW.viewport);
    await button(page, 'Samples').click();
    const card = button(page, /^Head CT angiogram/);
    expect(await card.textContent()).toMatch(/475 kB.*Chris Rorden.*BSD-2-Clause/);
    expect(await accessibilityFaults(page)).toEqual([]);
    expect(requested).toEqual([]);
    await card.click();
    expect(await alert()).toMatch(/you are offline/);

    requested.length = 0;
    await standIn(() => Buffer.alloc(findSample('head-cta').downloadBytes));
    await page.goto(await linkTo(site, { layers: [{ source: 'sample:head-cta' }] }));
    await button(page, 'Download and open').waitFor();
    expect(requested).toEqual([]);
    await button(page, 'Download and open').click();
    expect(await alert()).toMatch(/checksum differs/);
    expect((await sceneOf(page)).layers[0].source).toBe('small.nii');
  });

  describeWithCorpus('and the public scans', () => {
    test("a sample's label map comes along", async () => {
      await standIn((url) =>
        readFileSync(corpusPath(`volumes/ct_abdomen${url.includes('_seg') ? '_labels' : ''}.nii.gz`)),
      );
      await page.setViewportSize({ width: 500, height: 300 });
      await button(page, 'Samples').click();
      await changing(page, () => button(page, /^Abdomen CT/).click());
      expect((await sceneOf(page)).layers[0].labels.source).toBe('sample:abdomen-ct-labels');
      await button(page, 'Show only liver').waitFor({ state: 'attached' });
    });
  });

  test('a device that is lost in a frame is replaced; with no other to be had, a reload brings the settings back', async () => {
    const scene = { layers: [{ source: 'sample:marschner-lobb' }], views: [{ mode: 'mip' }] } as const;
    await changing(page, async () => page.goto(await linkTo(site, scene)));
    const before = await pictureOf(page);
    await page.evaluate(`{
      const { viewer } = voxlume;
      const { scene } = viewer;
      device.queue.submit = function (buffers) {
        GPUQueue.prototype.submit.call(this, buffers);
        device.destroy();
        viewer.setScene(scene);
      };
      viewer.setScene({ ...scene, camera: { height: 1 } });
    }`);
    await page.getByText('Drawing goes on with a new one').waitFor();
    expect(largestDifference(await pictureOf(page), before)).toBe(0);

    await page.evaluate('navigator.gpu.requestAdapter = async () => null; device.destroy()');
    await page.getByRole('heading', { name: 'The graphics device was lost' }).waitFor();
    await Promise.all([page.waitForEvent('load'), button(page, 'Reload').click()]);
    await settled(page);
    expect(await sceneOf(page)).toMatchObject(scene);
    await page.close();
  });
});

test.each([
  ['no WebGPU', 'delete Navigator.prototype.gpu', /needs WebGPU.*does not offer WebGPU.*Chrome/],
  ['no adapter', 'navigator.gpu.requestAdapter = async () => null', /no graphics adapter.*driver/],
  [
    'an insecure address',
    'delete Navigator.prototype.gpu; Object.defineProperty(window, "isSecureContext", { value: false })',
    /secure address.*https/,
  ],
])('a browser with %s is told what to do', async (_, script, advice) => {
  const page = await newPage(SMALL_WINDOW);
  await page.addInitScript(script);
  await page.goto(site);
  expect(await page.getByRole('alert').textContent()).toMatch(advice);
  await page.close();
});
