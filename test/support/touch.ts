import type { Page } from 'playwright-core';
import type { Point } from '../../src/scene/layout.ts';

/** Puts a finger on each of `from`, moves them to `to` and lifts them. The page needs `hasTouch`. */
export async function touchDrag(page: Page, from: Point[], to: Point[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const send = (type, fingers: Point[]) =>
    session.send('Input.dispatchTouchEvent', { type, touchPoints: fingers.map((at, id) => ({ ...at, id })) });
  await send('touchStart', from);
  await send('touchMove', to);
  await send('touchEnd', []);
  await session.detach();
}
