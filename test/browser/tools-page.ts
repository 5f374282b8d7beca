import type { Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { writeNifti } from '../support/nifti-writer.ts';
import { openPage, pictureOf, settled } from '../support/page.ts';
import { distance, phantom, spaced } from '../support/phantoms.ts';

export const RADIUS = 16;
export const MARK = [25, 0, 0];

/** A ball whose value falls through 500 at its radius, and a mark on the patient's right. Stored right to left. */
const { dimensions, frames, worldFromVoxel } = phantom(
  (position) =>
    distance(position, MARK) < 4
      ? 2000
      : Math.min(Math.max(500 + 125 * (RADIUS - distance(position)), 0), 1000),
  { dimensions: [31, 31, 31], axes: spaced(-2, 2, 2) },
);
const files = {
  'marked.nii': writeNifti({ dimensions, values: frames[0], sform: worldFromVoxel }),
  'plain.nii': writeNifti({ dimensions, values: frames[0], spacing: [2, 2, 2] }),
};

export const FRONT = { position: [0, 200, 0], target: [0, 0, 0], up: [0, 0, 1], height: 100 };
const LAYER = { threshold: 500, window: 2000, level: 1000, transferFunction: { color: [[0, 1, 1, 1]] } };

export let page: Page;

/** The ball, flat white, from the front. */
export async function show(settings = {}) {
  const scene = { views: [{ mode: 'first-hit' }], camera: FRONT, shading: { enabled: false }, ...settings };
  await page.evaluate(`voxlume.tool = 'navigate';
    voxlume.edit(({ layers: [{ source }] }) => ({ ...${JSON.stringify(scene)}, layers: [{ source, ...${JSON.stringify(LAYER)} }] }))`);
  await page.locator('#picture').focus();
  await drawn();
}

/** The overlay follows in the next animation frame. */
async function drawn() {
  await settled(page);
  await page.evaluate('new Promise((resolve) => requestAnimationFrame(() => resolve()))');
}

export async function showSlices() {
  await page.getByRole('button', { name: 'Slices', exact: true }).click();
  await drawn();
}

export const over = (view, selector) => page.locator(`.view-overlay [data-view="${view}"] ${selector}`);
export const textsOf = (view, selector) => over(view, `${selector} text`).allTextContents();

/** What is right and up on screen in the view from the front, and in radiological slices. */
const SCREENS = [
  [
    [-1, 0, 0],
    [0, 0, 1],
  ],
  [
    [-1, 0, 0],
    [0, 1, 0],
  ],
  [
    [-1, 0, 0],
    [0, 0, 1],
  ],
  [
    [0, -1, 0],
    [0, 0, 1],
  ],
];

/** Where a world position should be in an orthographic view, on the page and in the picture. */
async function locate(view, position, [right, up] = SCREENS[view]) {
  const { frame, camera, canvas } = await page.evaluate(`({
    frame: voxlume.viewer.layout.placements[${view}].frame,
    camera: voxlume.viewer.cameraOf(${view}),
    canvas: voxlume.viewer.canvas.getBoundingClientRect().toJSON(),
  })`);
  const pixelsAlong = (axis) =>
    (axis.reduce((sum, part, at) => sum + part * (position[at] - camera.target[at]), 0) * frame.height) /
    camera.height;
  const [x, y] = [
    frame.x + frame.width / 2 + pixelsAlong(right),
    frame.y + frame.height / 2 - pixelsAlong(up),
  ];
  return { page: [canvas.x + x, canvas.y + y], picture: [Math.floor(x), Math.floor(y)] };
}

export const pointAt = async (view, position) => (await locate(view, position)).page;
export const click = async (view, position) => page.mouse.click(...(await pointAt(view, position)));

export async function greysAt(view, positions, screen?) {
  const picture = await pictureOf(page);
  const places = await Promise.all(positions.map((position) => locate(view, position, screen)));
  return places.map((place) => picture.pixel(...place.picture)[0]);
}

export async function drag(from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 2 });
  await page.mouse.up();
}

export async function centreOf(locator) {
  await drawn();
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

export const control = (name) => page.getByLabel(name, { exact: true }).first();
export const positions = async () =>
  (await Promise.all([1, 2, 3].map((view) => textsOf(view, '.position')))).map(([first]) => first);
export const until = (read) => expect.poll(read);
export const within = (expected, tolerance) =>
  expected.map((part) =>
    expect.toSatisfy((value) => Math.abs(value - part) <= tolerance, `${part} ± ${tolerance}`),
  );

/** One page for all of a file's tests, each of which starts from the ball. */
export function shareOnePage() {
  beforeAll(async () => {
    page = await openPage({
      files,
      viewport: { width: 1000, height: 500 },
      hasTouch: true,
      deviceScaleFactor: 0.5,
    });
    await page.waitForSelector('.view-overlay svg');
  });
  beforeEach(() => show());
  afterAll(() => page.close());
}
