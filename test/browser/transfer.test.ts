import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { writeNifti } from '../support/nifti-writer.ts';
import { downloadOf, dropPaths, openPage, pictureOf, sceneOf, settled } from '../support/page.ts';
import { distance, phantom } from '../support/phantoms.ts';
import { touchDrag } from '../support/touch.ts';
import { RUST, VP, XML } from '../transfer/files-samples.ts';
import { accessibilityFaults } from './user.ts';

/** A ball of bone in a ball of soft tissue, in air. */
const { dimensions, frames, worldFromVoxel } = phantom((at) =>
  distance(at) < 3 ? 1000 : distance(at) < 7 ? 40 : -1000,
);
const FILES = {
  'ball.nii': writeNifti({ dimensions, values: frames[0], type: 'int16', sform: worldFromVoxel }),
};

/** Bone is solid green, and the rest is clear. */
const GREEN = {
  color: [[0, 0, 1, 0]],
  opacity: [
    [400, 0],
    [800, 1],
  ],
  unitDistance: 1,
};
const CAMERA = {
  projection: 'orthographic',
  position: [0, 50, 0],
  target: [0, 0, 0],
  up: [0, 0, 1],
  height: 20,
};

const folder = mkdtempSync(join(tmpdir(), 'voxlume-'));
let page: Page;

beforeAll(async () => {
  page = await openPage({
    files: FILES,
    viewport: { width: 1000, height: 720 },
    hasTouch: true,
    presets: true,
  });
});
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await page.close();
});

const show = (layer, rest = {}) =>
  page.evaluate(
    ([layer, rest]) =>
      voxlume.edit(({ layers: [{ source }] }) => ({ layers: [{ source, ...layer }], ...rest })),
    [layer, { camera: CAMERA, sampling: { imageDistance: 8 }, shading: { enabled: false }, ...rest }],
  );
beforeEach(() => show({ transferFunction: GREEN }));

const button = (name: string) => page.getByRole('button', { name, exact: true });
const slider = (name: string) => page.getByRole('slider', { name, exact: true });
const layer = async () => (await sceneOf(page)).layers[0];
const opacity = async () => (await layer()).transferFunction.opacity;

/** The colours seen through the bone, and through soft tissue alone. */
async function colors() {
  const { at } = await pictureOf(page);
  return { bone: at(0.5, 0.5).slice(0, 3), soft: at(0.5, 0.25).slice(0, 3) };
}

async function placeOn(locator, x = 0.5, y = 0.5) {
  await locator.scrollIntoViewIfNeeded();
  const box = await locator.boundingBox();
  return { x: box.x + x * box.width, y: box.y + y * box.height };
}

/** The axis reaches from 2% below the scan's values to 10% above them. */
const onPlot = (value: number, level: number) =>
  placeOn(page.locator('.transfer-plot'), (value + 1040) / 2240, 1 - Math.sqrt(level));
const near = (value: number) => expect.toSatisfy((found) => Math.abs(found - value) < 15);

async function drag(from, to, release = true) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 2 });
  if (release) await page.mouse.up();
}

async function type(name: string, text: string) {
  await page.locator('.transfer-editor').getByRole('spinbutton', { name }).fill(text);
  await page.keyboard.press('Enter');
}

async function drop(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  await dropPaths(page, [join(folder, name)]);
}

describe('the editor', () => {
  it('shows a dragged point in the picture before it is let go, and undoes the drag as one step', async () => {
    expect(await colors()).toEqual({ bone: [0, 255, 0], soft: [0, 0, 0] });
    await drag(await placeOn(slider('Opacity point 1')), await onPlot(-300, 0.25), false);
    // A move waits for the picture of the one before it.
    await expect.poll(async () => (await opacity())[0]).toEqual([near(-300), expect.closeTo(0.25, 1)]);
    expect((await colors()).soft[1]).toBeGreaterThan(240);
    await page.mouse.up();
    await page.keyboard.press('Control+z');
    expect(await opacity()).toEqual(GREEN.opacity);
  });

  it('adds, nudges, types and deletes points', async () => {
    const { x, y } = await onPlot(0, 0.5);
    await page.mouse.click(x, y);
    expect(await opacity()).toEqual([[near(0), expect.closeTo(0.5, 1)], ...GREEN.opacity]);
    await type('Opacity', '0.3');
    await type('At', '900');
    await slider('Opacity point 3').focus();
    for (const key of ['Shift+ArrowRight', 'ArrowLeft', 'ArrowUp']) await page.keyboard.press(key);
    await type('Opacity', '7');
    expect(await opacity()).toEqual([...GREEN.opacity, [909, 0.31]]);
    await slider('Opacity point 3').press('Delete');
    await slider('Opacity point 1').click({ button: 'right' });
    expect(await opacity()).toEqual([[800, 1]]);
  });

  it('recolours a stop, and shifts and stretches the whole function', async () => {
    await slider('Colour stop 1').click();
    await page.getByLabel('Colour of the stop').fill('#ff0000');
    await type('Level', '-500');
    await type('Window', '200');
    expect((await layer()).transferFunction).toMatchObject({
      color: [[0, 1, 0, 0]],
      opacity: [
        [-600, 0],
        [-400, 1],
      ],
    });
    expect((await colors()).soft).toEqual([255, 0, 0]);
    const bar = await placeOn(slider('Shift the whole function'));
    await drag(bar, { ...bar, x: (await onPlot(500, 0)).x });
    expect(await opacity()).toEqual([
      [near(400), 0],
      [near(600), 1],
    ]);
  });

  it('takes taps, touch drags and pinches, and zooms about the wheel', async () => {
    const tap = await onPlot(-500, 0.5);
    await page.touchscreen.tap(tap.x, tap.y);
    await touchDrag(page, [tap], [await onPlot(0, 1)]);
    await expect.poll(opacity).toEqual([[near(0), expect.closeTo(1, 1)], ...GREEN.opacity]);

    const width = async () => {
      const [low, high] = [
        await placeOn(slider('Opacity point 2')),
        await placeOn(slider('Opacity point 3')),
      ];
      return high.x - low.x;
    };
    const before = await width();
    const fingers = (...values) => Promise.all(values.map((value) => onPlot(value, 0.01)));
    await touchDrag(page, await fingers(-900, -100), await fingers(-500, -100));
    await expect.poll(async () => (await width()) / before).toBeCloseTo(0.5, 1);
    await button('Fit the axis to the scan').click();
    const middle = await onPlot(600, 0.01);
    await page.mouse.move(middle.x, middle.y);
    await page.mouse.wheel(0, -Math.log(2) / 0.002);
    await expect.poll(async () => (await width()) / before).toBeCloseTo(2, 1);
    expect(await opacity()).toHaveLength(3);
    await button('Fit the axis to the scan').click();
  });

  it('clears uniform tissue by gradient', async () => {
    await show({ transferFunction: { ...GREEN, opacity: [[0, 0.1]] } });
    const inAir = async () => (await pictureOf(page)).at(0.22, 0.15)[1];
    expect(await inAir()).toBeCloseTo(255 * (1 - 0.9 ** 16), -1);
    await button('Gradient').click();
    await page.getByLabel('Scale opacity by gradient').check();
    expect(await inAir()).toBe(0);
    await button('Value').click();
  });

  it('picks tissue in a slice, and windows a slice and a 3D view apart, without moving the camera', async () => {
    await show({ transferFunction: GREEN }, { views: [{}, { mode: 'slice' }], layout: 'wipe' });
    await settled(page);
    const picture = page.locator('#picture');
    const [spatial, soft] = [await placeOn(picture, 0.3, 0.3), await placeOn(picture, 0.6, 0.3)];
    await button('Pick tissue in a view').click();
    await page.mouse.click(soft.x, soft.y);
    await expect.poll(opacity).toEqual([[-20, 0], [40, 0.4], [100, 0], ...GREEN.opacity]);

    await button('Drag in a view to set window and level').click();
    await drag(soft, { ...soft, x: soft.x + 250 });
    expect(await layer()).toMatchObject({ window: 800, level: 40 });
    await drag(spatial, { ...spatial, y: spatial.y + 125 });
    await page.keyboard.press('Escape');
    expect((await opacity()).map(([value]) => value)).toEqual([390, 450, 510, 810, 1210]);
    expect((await sceneOf(page)).camera).toEqual(CAMERA);
    expect(await page.evaluate('voxlume.tool')).toBe('navigate');
  });

  it('drags the threshold of a first hit', async () => {
    await show({ transferFunction: GREEN, threshold: 500 }, { views: [{ mode: 'first-hit' }] });
    const mark = await placeOn(slider('Threshold').and(page.locator('.mark')));
    await drag(mark, { ...mark, x: (await onPlot(-500, 0)).x });
    expect((await layer()).threshold).toEqual(near(-500));
    expect((await colors()).soft).toEqual([0, 255, 0]);
  });
});

describe('presets', () => {
  const tile = (name: string) => page.locator('.preset', { hasText: new RegExp(`^${name}$`) });

  it('bring their mode and shading', async () => {
    await tile('X-ray').click();
    expect(await sceneOf(page)).toMatchObject({
      layers: [{ transferFunction: 'ct-x-ray' }],
      views: [{ mode: 'additive' }],
    });
    expect((await sceneOf(page)).shading).toBeUndefined();
    expect(await tile('X-ray').getAttribute('aria-pressed')).toBe('true');
  });

  it('are imported from a dropped file, chosen by search, and refused with a cause', async () => {
    await drop('cut.vp', VP.slice(0, -6));
    await page.getByText('cut.vp: The colorTransfer announces 8 numbers').waitFor();
    expect((await layer()).transferFunction).toEqual(GREEN);
    await drop('presets.xml', XML.replace('"Rust"', '"&lt;b>Rust"'));
    await page.getByRole('searchbox').fill('<b>ru');
    expect(await page.locator('.preset-choices button:visible').allTextContents()).toEqual(['<b>Rust']);
    await page.keyboard.press('Enter');
    expect(await sceneOf(page)).toMatchObject({
      layers: [{ transferFunction: RUST.transferFunction }],
      shading: RUST.shading,
    });
  });

  it('are exported in both formats', async () => {
    const exported = async (format: string) => {
      await button('Export the transfer function').click();
      await page.getByRole('textbox', { name: 'Name' }).fill('Green');
      const { name, bytes } = await downloadOf(page, () => button(format).click());
      return [name, JSON.parse(String(bytes))];
    };
    expect(await exported('For Voxlume')).toMatchObject([
      'Green.voxlume.json',
      {
        version: 1,
        presets: [{ name: 'Green', mode: 'composite', transferFunction: GREEN, shading: { enabled: false } }],
      },
    ]);
    expect(await exported('For 3D Slicer')).toMatchObject([
      'Green.vp.json',
      {
        volumeProperties: [
          {
            components: [
              {
                shade: false,
                scalarOpacity: {
                  points: [
                    { x: 400, y: 0 },
                    { x: 800, y: 1 },
                  ],
                },
              },
            ],
          },
        ],
      },
    ]);
  });

  it('are saved with a thumbnail of the scan, outlive the page, and are deleted', async () => {
    expect(await accessibilityFaults(page)).toEqual([]);
    await button('Save as a preset').click();
    await page.getByRole('textbox', { name: 'Name' }).fill('<i>Mine');
    await page.keyboard.press('Enter');
    const thumbnail = () =>
      tile('<i>Mine')
        .locator('canvas')
        .evaluate((canvas) => [
          ...canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data,
        ]);
    await expect.poll(thumbnail).toEqual([0, 255, 0, 255]);

    await show({ transferFunction: 'ct-bone' });
    await page.reload();
    await button('Saved').click();
    await tile('<i>Mine').click();
    expect((await layer()).transferFunction).toEqual(GREEN);
    await button('Rename or delete <i>Mine').click();
    await button('Delete').click();
    await page.getByText('Presets that you save appear here').waitFor();
  });
});
