import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { dropPaths, type readPng, settled } from '../support/page.ts';
import { onDisk } from './scans.ts';

type Pixels = ReturnType<typeof readPng>;

export const SMALL_WINDOW = { viewport: { width: 760, height: 440 } };
/** A quarter of the rays, for tests that look at where things are and not at single pixels. */
export const COARSE_WINDOW = { ...SMALL_WINDOW, deviceScaleFactor: 0.5 };

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });

export async function chooseFromMenu(page: Page, menu: string, item: string) {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: item }).click();
}

export async function pickFromMenu(page: Page, menu: string, item: string, paths: string[]) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), chooseFromMenu(page, menu, item)]);
  await chooser.setFiles(paths);
}

export async function type(page: Page, label: string, value: number | string) {
  const input = page.getByLabel(label, { exact: true }).and(page.locator('input:not([type=range])'));
  await input.fill(String(value));
  await input.press('Enter');
}

export const drop = (page: Page, files: Parameters<typeof onDisk>[0]) => dropPaths(page, onDisk(files));

/** Waits for the scene to change through `action`, and for its picture. */
export async function changing(page: Page, action: () => Promise<unknown>) {
  await page.evaluate('void (window.before = voxlume.viewer.scene)');
  await action();
  await page.waitForFunction(() => window['voxlume'].viewer.scene !== window['before']);
  await settled(page);
}

export async function drag(page: Page, [x, y]: number[], [right, down]: number[]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 4 });
  await page.mouse.up();
}

export function pixelsOf({ width, height, pixel }: Pixels) {
  return Array.from({ length: width * height }, (_, index) =>
    pixel(index % width, Math.floor(index / width)),
  );
}

/** The centre of the pixels that pass, in shares of the picture, and how many they are. */
export function centreOf(picture: Pixels, passes = ([red]: number[]) => red > 100) {
  const places = pixelsOf(picture).flatMap((pixel, index) => (passes(pixel) ? [index] : []));
  const mean = (part: (index: number) => number) =>
    places.reduce((sum, index) => sum + part(index), 0) / places.length;
  return {
    x: mean((index) => index % picture.width) / picture.width,
    y: mean((index) => Math.floor(index / picture.width)) / picture.height,
    count: places.length,
  };
}

/** Infinite if their sizes differ. */
export function largestDifference(a: Pixels, b: Pixels) {
  if (a.width !== b.width || a.height !== b.height) return Infinity;
  let most = 0;
  for (let y = 0; y < a.height; y++) {
    for (let x = 0; x < a.width; x++) {
      const other = b.pixel(x, y);
      a.pixel(x, y).forEach((value, channel) => (most = Math.max(most, Math.abs(value - other[channel]))));
    }
  }
  return most;
}

/** What axe-core finds wrong with the page as it stands. */
export async function accessibilityFaults(page: Page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
