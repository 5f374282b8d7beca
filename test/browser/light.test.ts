import { expect, test } from 'vitest';
import { sceneOf, settled } from '../support/page.ts';
import { touchDrag } from '../support/touch.ts';
import { centreOf, drag, greysAt, page, shareOnePage, show, within } from './tools-page.ts';
import { accessibilityFaults, button } from './user.ts';

shareOnePage();

/** How much brighter the ball is on the left of the picture than on the right, and at the top than at the bottom. */
async function leaning() {
  await settled(page);
  const [left, right, top, bottom] = await greysAt(0, [
    [10, 0, 0],
    [-10, 0, 0],
    [0, 0, 10],
    [0, 0, -10],
  ]);
  return [left - right, top - bottom].map((levels) => Math.sign(Math.trunc(levels / 45)) + 0);
}

test('a look switches the light on; the mouse, a finger and the keys move it; undo takes it back', async () => {
  await show({ shading: { enabled: true }, light: { enabled: false, look: 'dramatic', resolution: 24 } });
  expect(await leaning()).toEqual([0, 0]);
  await button(page, 'Studio').click();
  expect(await leaning()).toEqual([1, 1]);

  const lamp = button(page, 'Key light');
  await lamp.scrollIntoViewIfNeeded();
  const [x, y] = await centreOf(page.locator('.light-pad'));
  await drag(await centreOf(lamp), [x + 25, y]);
  expect(await leaning()).toEqual([-1, 0]);
  await touchDrag(page, [{ x: x + 25, y }], [{ x, y: y + 30 }]);
  expect(await leaning()).toEqual([0, -1]);
  for (let press = 0; press < 7; press++) await page.keyboard.press('Shift+ArrowUp');
  expect(await leaning()).toEqual([0, 1]);
  expect(await accessibilityFaults(page)).toEqual([]);

  const [right, up, near] = (await sceneOf(page)).light.direction;
  await page.getByLabel('Turn with the camera').uncheck();
  expect((await sceneOf(page)).light).toMatchObject({
    anchor: 'world',
    direction: within([-right, near, up], 0.002),
  });
  await button(page, 'Off').click();
  expect(await leaning()).toEqual([0, 0]);
  await page.keyboard.press('Control+z');
  expect(await leaning()).toEqual([0, 1]);
});
