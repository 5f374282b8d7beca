import { describe, expect, it } from 'vitest';
import { downloadOf, pictureOf, readPng, sceneOf } from '../support/page.ts';
import {
  FRONT,
  MARK,
  RADIUS,
  centreOf,
  click,
  control,
  drag,
  greysAt,
  over,
  page,
  pointAt,
  positions,
  shareOnePage,
  show,
  showSlices,
  textsOf,
  until,
  within,
} from './tools-page.ts';
import { accessibilityFaults, button, chooseFromMenu, pixelsOf, type } from './user.ts';

shareOnePage();

describe('slices', () => {
  it('show the right of the patient on the side that says R, in both conventions', async () => {
    await showSlices();
    for (const view of [1, 2]) {
      expect((await textsOf(view, '.edges')).slice(0, 2)).toEqual(['R', 'L']);
      expect(await greysAt(view, [MARK, [-25, 0, 0]])).toEqual([255, 0]);
    }
    await control('Radiological: swap left and right').click();
    await until(() => textsOf(2, '.edges')).toEqual(['L', 'R', 'S', 'I']);
    expect(await textsOf(1, '.convention')).toEqual(['Neurological']);
    expect(
      await greysAt(
        2,
        [MARK],
        [
          [1, 0, 0],
          [0, 0, 1],
        ],
      ),
    ).toEqual([255]);
  });

  it('follow the crosshair, the wheel and the keys, and the probe follows them', async () => {
    await showSlices();
    await drag(await pointAt(1, [0, 0, 0]), await pointAt(1, [-8, 6, 0]));
    await until(positions).toEqual(['S 0.0 mm', 'A 6.0 mm', 'L 8.0 mm']);
    await page.mouse.move(...(await pointAt(1, [24, 0, 0])));
    await until(() => page.locator('.probe').innerText()).toMatch(/^2000\s+voxel 3, 15, 15/);
    for (let notch = 0; notch < 3; notch++) await page.mouse.wheel(0, 100);
    await until(positions).toEqual(['I 6.0 mm', 'A 6.0 mm', 'L 8.0 mm']);
    await until(() => page.locator('.probe').innerText()).toMatch(/^0\s+voxel 3, 15, 12/);
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('Alt+ArrowLeft');
    await until(positions).toEqual(['I 4.0 mm', 'A 6.0 mm', 'L 6.0 mm']);

    const before = await page.evaluate('voxlume.viewer.cameraOf(1).height');
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -200);
    await page.keyboard.up('Control');
    await until(() => page.evaluate('voxlume.viewer.cameraOf(1).height')).toBeLessThan(before);

    // The ball's surface is at y = 12 there: 6² + 8.7² + 12² = 16².
    await page.mouse.dblclick(...(await pointAt(0, [6, 0, 8.7])));
    await until(positions).toEqual(['S 8.0 mm', 'A 12.0 mm', 'R 6.0 mm']);
  });

  it('show in a thick MIP what lies beside the plane', async () => {
    await showSlices();
    await click(2, [0, 0, 8]);
    expect(await greysAt(1, [MARK])).toEqual([0]);
    await page.keyboard.press('t');
    await page.locator('.options-bar').getByRole('combobox', { name: 'Slab mode' }).selectOption('MIP');
    expect(await greysAt(1, [MARK])).toEqual([255]);
    expect(await textsOf(1, '.position')).toContain('MIP 20.0 mm');
    await control('Slab and slice options').click();
  });

  it('work by touch: a tap moves the crosshair, the bar scrolls, and a pinch only zooms', async () => {
    await showSlices();
    const session = await page.context().newCDPSession(page);
    async function touch(from, to) {
      for (const [type, points] of [
        ['touchStart', from],
        ['touchMove', to],
        ['touchEnd', []],
      ])
        await session.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: points.map(([x, y], id) => ({ x, y, id })),
        });
    }
    const [x, y] = await pointAt(1, [10, -4, 0]);
    await page.touchscreen.tap(x, y);
    await until(positions).toEqual(['S 0.0 mm', 'P 4.0 mm', 'R 10.0 mm']);

    const before = await page.evaluate('voxlume.viewer.cameraOf(1).height');
    await touch(
      [
        [x - 20, y],
        [x + 20, y],
      ],
      [
        [x - 40, y],
        [x + 40, y],
      ],
    );
    await until(() => page.evaluate('voxlume.viewer.cameraOf(1).height')).toBeCloseTo(before / 2, 1);

    const knob = await centreOf(control('Slice of view 3'));
    await touch([knob], [[knob[0], knob[1] - 100]]);
    await until(positions).toEqual(['S 0.0 mm', 'A 30.0 mm', 'R 10.0 mm']);
  });
});

describe('the 3D view', () => {
  it.each([
    ['orthographic', FRONT, RADIUS],
    // A ball's outline is where its tangents from the eye pass the pivot.
    [
      'perspective',
      { position: [0, 100, 0], target: [0, 0, 0], fov: 50 },
      (100 * RADIUS) / Math.sqrt(100 ** 2 - RADIUS ** 2),
    ],
  ])('has a scale bar that measures the ball, in %s', async (projection, camera, radius) => {
    await show({ camera });
    const { width, height, pixel } = await pictureOf(page);
    const ball = Array.from({ length: height }, (_, y) => pixel(width >> 1, y)[0] / 255).reduce(
      (sum, part) => sum + part,
    );
    const [label] = await textsOf(0, '.scale-bar');
    const bar = await over(0, '.scale-bar .seen').evaluate((path) => path.getBBox().width);
    expect(label).toMatch(projection === 'perspective' ? /^\d+ mm at the pivot$/ : /^\d+ mm$/);
    expect([(ball / bar) * parseFloat(label)]).toEqual(within([2 * radius], 0.4));
  });

  it('turns to the side that is clicked or typed, and is reset', async () => {
    const xOf = async (name) => (await centreOf(control(`View from ${name}`)))[0];
    expect(await xOf('right')).toBeLessThan(await xOf('left'));
    await page.keyboard.press('p');
    expect(
      await greysAt(
        0,
        [MARK, [-25, 0, 0]],
        [
          [1, 0, 0],
          [0, 0, 1],
        ],
      ),
    ).toEqual([255, 0]);
    expect(await xOf('right')).toBeGreaterThan(await xOf('left'));
    await control('View from superior').click();
    expect((await sceneOf(page)).camera).toMatchObject({
      position: within([0, 0, 200], 1e-6),
      up: [0, 1, 0],
    });
    await control('Reset view').click();
    expect((await sceneOf(page)).camera).toEqual({});
  });

  it('is cropped and clipped by handles and keys, and reset', async () => {
    const places = [
      [0, 0, 10],
      [0, 0, -10],
      [-10, 0, 0],
    ];
    await page.keyboard.press('c');
    const face = await centreOf(control('Crop face: left'));
    await drag(face, await pointAt(0, [-5, 0, 0]));
    await page.keyboard.press('ArrowUp');
    expect((await sceneOf(page)).crop.min).toEqual(within([-7, -31, -31], 0.3));
    expect(await greysAt(0, places)).toEqual([255, 255, 0]);

    await control('Add clip plane').click();
    const tip = await centreOf(control('Tilt clip plane'));
    await drag(tip, [tip[0], tip[1] - 120]);
    expect((await sceneOf(page)).clipPlanes[0].normal).toEqual(within([0, 0, -1], 0.02));
    expect(await greysAt(0, places)).toEqual([0, 255, 0]);
    expect(await accessibilityFaults(page)).toEqual([]);
    await control('Flip clip plane').click();
    const foot = await centreOf(control('Move clip plane'));
    await drag(foot, [foot[0], (await pointAt(0, [0, 0, 12]))[1]]);
    expect(
      await greysAt(0, [
        [0, 0, 14],
        [0, 0, 10],
      ]),
    ).toEqual([255, 0]);

    await control('Reset crop and clip planes').click();
    expect(await greysAt(0, places)).toEqual([255, 255, 255]);
    expect((await sceneOf(page)).camera).toEqual(FRONT);
  });
});

describe('measurements', () => {
  const values = async (view) => (await over(view, '.measurement .value').allTextContents()).map(parseFloat);

  it('lie on the surface that was clicked, are dimmed inside it, and can be dragged and deleted', async () => {
    await page.keyboard.press('d');
    for (const x of [-9.6, 9.6]) await click(0, [x, 0, 0]);
    await until(() => values(0)).toEqual(within([19.2], 0.3));
    // 9.6² + 12.8² = 16²
    expect((await sceneOf(page)).measurements[0].points).toEqual([
      within([-9.6, 12.8, 0], 0.3),
      within([9.6, 12.8, 0], 0.3),
    ]);

    await drag(await centreOf(control('Measurement 1, point 2')), await pointAt(0, [12.8, 0, 0]));
    await until(() => values(0)).toEqual(within([RADIUS * Math.SQRT2], 0.4));
    await page.keyboard.press('Delete');
    await until(() => values(0)).toEqual([]);

    // Behind the ball it is hidden for the ball's width, and in front of it not at all.
    await show({
      measurements: [-20, 20].map((y) => ({
        points: [
          [0, y, -32],
          [0, y, 32],
        ],
      })),
    });
    const lengths = (part) =>
      over(0, `.measurement .${part}`).evaluateAll((paths) => paths.map((path) => path.getTotalLength()));
    const [whole] = (await lengths('seen')).slice(1);
    await until(async () => (await lengths('behind')).map((length) => length / whole)).toEqual(
      within([0.5, 0], 0.04),
    );
  });

  it('can be made and moved by keyboard alone', async () => {
    await showSlices();
    await page.locator('.caption').nth(1).getByRole('button').first().press('Enter');
    await page.locator('#picture').focus();
    for (const key of ['d', 'Enter', 'Alt+ArrowUp', 'Alt+ArrowUp', 'Alt+ArrowUp', 'Enter'])
      await page.keyboard.press(key);
    await until(() => values(1)).toEqual([6]);
    await over(1, '.point').last().press('Shift+ArrowUp');
    const { height } = await page.evaluate('voxlume.viewer.layout.placements[1].frame');
    const longer = 6 + (20 * (await page.evaluate('voxlume.viewer.cameraOf(1).height'))) / height;
    await until(() => values(1)).toEqual(within([longer], 0.06));
  });

  it('are drawn on a slice, and show only there', async () => {
    await showSlices();
    await control('Measure a distance').click();
    await drag(await pointAt(1, [-8, -6, 0]), await pointAt(1, [8, 6, 0]));
    await control('Measure an angle').click();
    await click(1, [0, 0, 0]);
    await page.keyboard.press('Escape');
    for (const position of [
      [20, -12, 0],
      [-4, -12, 0],
      [-16, 0, 0],
    ])
      await click(1, position);
    await until(() => values(1)).toEqual(within([20, 135], 0.3));
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.keyboard.press('PageUp');
    await until(() => values(1)).toEqual([]);
    await page.getByTitle('Show in the slices').first().click();
    await until(() => values(1)).toHaveLength(2);
    await control('Delete measurement 1').click();
    await until(() => values(1)).toEqual(within([135], 0.3));
  });
});

it('reports the frame on request, and does nothing while nothing changes', async () => {
  await show({
    measurements: [
      {
        points: [
          [0, -20, -32],
          [0, -20, 32],
        ],
      },
    ],
  });
  await page.keyboard.press('f');
  await page.mouse.move(...(await pointAt(0, [0, 0, 0])));
  await until(() => page.locator('.frame-report').innerText()).toMatch(
    /^Finished: [\d.]+ ms\s+Rays 1 px apart, steps of 1.00 mm\s+\w+/,
  );
  await until(() => page.locator('.probe').innerText()).toMatch(/^500\s+voxel 15, 23, 15/);
  await until(() => over(0, '.measurement .behind').getAttribute('d')).not.toBe('');
  const work = await page.evaluate(async () => {
    const seen = [];
    const { viewer } = window.voxlume;
    viewer.pick = () => seen.push('pick');
    new MutationObserver(() => seen.push('change')).observe(document.querySelector('#stage'), {
      subtree: true,
      attributes: true,
      childList: true,
    });
    for (let frame = 0; frame < 20; frame++) await new Promise(requestAnimationFrame);
    delete viewer.pick;
    return [...seen];
  });
  expect(work).toEqual([]);
  await page.keyboard.press('f');
});

describe('an exported picture', () => {
  /** 240 × 200 pixels, which makes two a millimetre. */
  async function exported(...toggled: string[]) {
    await chooseFromMenu(page, 'Export', 'Picture…');
    await type(page, 'Pixels wide', 240);
    await type(page, 'Pixels high', 200);
    for (const label of toggled) await page.getByRole('dialog').getByLabel(label).click();
    return readPng((await downloadOf(page, () => button(page, 'Save PNG').click())).bytes);
  }
  const part = (picture, left, top, width, height) =>
    pixelsOf({ ...picture, width, height, pixel: (x, y) => picture.pixel(left + x, top + y) });
  const isLit = ([red]) => red > 120;

  it('has the letters of a slice unless told otherwise, R where the right side is', async () => {
    // R has more ink than L.
    const ink = (picture) => [0, 220].map((left) => part(picture, left, 90, 20, 20).filter(isLit).length);
    await show({ views: [{ mode: 'slice' }] });
    const front = await exported();
    expect([front.pixel(70, 100)[0], front.pixel(170, 100)[0]]).toEqual([255, 0]);
    expect(ink(front)[0]).toBeGreaterThan(ink(front)[1]);
    expect(ink(front)[1]).toBeGreaterThan(5);
    expect(ink(await exported('Orientation letters'))).toEqual([0, 0]);

    await show({ views: [{ mode: 'slice' }], camera: { ...FRONT, position: [0, -200, 0] } });
    const back = await exported();
    expect(back.pixel(170, 100)[0]).toBe(255);
    expect(ink(back)[1]).toBeGreaterThan(ink(back)[0]);
  });

  it('can have a scale bar and measurements, true to its own size and dashed where hidden', async () => {
    const across = (y, z) => ({
      points: [
        [-40, y, z],
        [40, y, z],
      ],
    });
    await show({ measurements: [across(30, 10), across(-30, -10)] });
    const picture = await exported('Scale bar', 'Measurements');
    // 20 mm, and its round ends.
    const barLengths = [190, 191, 192].map((y) => part(picture, 0, y, 240, 1).filter(isLit).length);
    expect([Math.max(...barLengths)]).toEqual(within([41], 2));
    const amberIn = (left, y, width) =>
      part(picture, left, y, width, 1).filter(([red, , blue]) => red > blue + 50).length;
    // Each runs from x = 40 to 200, and has the ball between 95 and 145.
    expect([amberIn(0, 80, 30), amberIn(50, 80, 140), amberIn(210, 80, 30)]).toEqual([0, 140, 0]);
    expect(amberIn(160, 120, 30)).toBe(30);
    expect(amberIn(100, 120, 40)).toBeLessThan(30);
  });
});

it('names no anatomical direction for a file without orientation', async () => {
  await page.evaluate(
    `voxlume.viewer.open({ layers: [{ source: new URL('scans/plain.nii', location).href }] })`,
  );
  await showSlices();
  await click(1, [30, 30, 30]);
  await until(() => textsOf(1, '.edges')).toEqual(['−X', '+X', '−Y', '+Y']);
  await until(() => page.locator('.probe').innerText()).toMatch(/X [\d.]+, Y [\d.]+, Z [\d.]+ mm/);
  const words = await page.locator('.view-overlay :is(text, title)').allTextContents();
  expect(words).toContain('No orientation');
  expect(words.filter((word) => /\b[RLAPSI]\b|logical|left|right|erior/.test(word))).toEqual([]);
});
