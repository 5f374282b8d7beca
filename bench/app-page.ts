import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';
import type { Workbench } from '../src/app/workbench.ts';
import type { Point } from '../src/scene/layout.ts';
import type { FrameReport } from '../src/viewer/frame-loop.ts';
import { type Laboratory, OUTPUT, SERVED, buildPages } from './laboratory.ts';
import { BONE, SHADING, STEP } from './looks.ts';
import { storeFile } from './scans.ts';

/** What happened in the page. Times are on its own clock. */
export interface Log {
  readonly frames: (FrameReport & { readonly time: number })[];
  /** When each move of the pointer was made, and when the page came to handle it. */
  readonly moves: { readonly made: number; readonly handled: number }[];
  /** The durations of the main thread's tasks. Chromium reports those of 50 ms or more. */
  readonly longTasks: number[];
}

export interface Script {
  readonly bytes: Uint8Array;
  readonly isWorker: boolean;
}

declare const voxlume: Workbench;
declare const log: Log;

const VIEWPORT = { width: 1280, height: 720 };
const PATIENCE_MILLISECONDS = 300_000;
const POLLING = { polling: 100 };

/** The product's page, built as it is released and used through real input. */
export class AppPage {
  readonly page: Page;
  /** Fetched up to the first picture of a first visit. */
  readonly firstScripts: readonly Script[];
  #load?: Promise<Log>;

  constructor(page: Page, firstScripts: readonly Script[]) {
    this.page = page;
    this.firstScripts = firstScripts;
  }

  static async open(laboratory: Laboratory): Promise<AppPage> {
    const mainScripts = await buildPages('app', ['index.html']);
    const page = await laboratory.browser.newPage({ viewport: VIEWPORT });
    page.setDefaultTimeout(PATIENCE_MILLISECONDS);
    await page.addInitScript(startLog);
    const requests = new Map<string, number>();
    page.on('requestfinished', (request) => {
      const path = new URL(request.url()).pathname.slice(1);
      if (path.endsWith('.js') && !requests.has(path)) requests.set(path, request.timing().startTime);
    });
    await page.goto(laboratory.addressOf(`${SERVED}/app/`));
    await settled(page);
    const firstPicture = await page.evaluate(() => performance.timeOrigin + log.frames[0].time);
    const scripts = [...requests]
      .filter(([, start]) => start < firstPicture)
      .map(async ([path]) => ({ bytes: await readFile(path), isWorker: !mainScripts.includes(path) }));
    return new AppPage(page, await Promise.all(scripts));
  }

  /** What happened between dropping the skull on the page, which is done once, and its finished picture. */
  loadSkull(): Promise<Log> {
    return (this.#load ??= storeFile('ct_skull_phantom').then((path) => this.record(() => this.#drop(path))));
  }

  /** Shows the skull with the bone look of the other tables, and gives the target time of a frame. */
  async showBone(): Promise<number> {
    await this.loadSkull();
    await this.page.evaluate(
      ([transferFunction, shading, distance]) =>
        voxlume.edit(({ layers: [{ source }] }) => ({
          layers: [{ source, transferFunction }],
          views: [{ mode: 'composite' }],
          shading,
          sampling: { distance },
        })),
      [BONE, SHADING, STEP] as const,
    );
    await settled(this.page);
    await this.page.screenshot({ path: `${OUTPUT}/page.png` });
    return this.page.evaluate(() => 1000 / voxlume.viewer.limits.framesPerSecond);
  }

  /** Presses the pointer on `handle`, and has `gesture` move it by offsets from there. */
  async drag(
    handle: Locator,
    gesture: (moveBy: (offset: Point) => Promise<void>) => Promise<void>,
  ): Promise<Log> {
    const { mouse } = this.page;
    await handle.scrollIntoViewIfNeeded();
    const box = await handle.boundingBox();
    if (!box) throw new Error('What was to be dragged is not in sight.');
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    await mouse.move(x, y);
    await mouse.down();
    const recorded = await this.record(() => gesture((offset) => mouse.move(x + offset.x, y + offset.y)));
    await mouse.up();
    return recorded;
  }

  async record(action: () => Promise<void>): Promise<Log> {
    await this.page.evaluate(() => Object.assign(log, { frames: [], moves: [], longTasks: [] }));
    await action();
    await settled(this.page);
    return this.page.evaluate(() => log);
  }

  async #drop(path: string): Promise<void> {
    const session = await this.page.context().newCDPSession(this.page);
    const before = await this.page.evaluate(() => voxlume.viewer.scene?.layers[0].source);
    const data = { items: [], files: [resolve(path)], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
      await session.send('Input.dispatchDragEvent', {
        type,
        x: VIEWPORT.width / 3,
        y: VIEWPORT.height / 2,
        data,
      });
    await this.page.waitForFunction((old) => voxlume.viewer.scene?.layers[0].source !== old, before, POLLING);
  }
}

async function settled(page: Page): Promise<void> {
  const hasPicture = (): boolean => document.body.dataset.state === 'ready' && log.frames.length > 0;
  await page.waitForFunction(hasPicture, undefined, POLLING);
  await viewerSettled(page);
  // Long tasks are reported a moment after they end.
  await sleep(POLLING.polling);
}

/** By polling, because Chromium may collect a promise that only its debugger waits for. */
export async function viewerSettled(page: Page): Promise<void> {
  await page.evaluate(
    'window.isSettled = false; void voxlume.viewer.settled().then(() => (isSettled = true))',
  );
  await page.waitForFunction(() => (window as { isSettled?: boolean }).isSettled, undefined, POLLING);
}

/** Runs in the page, before its own scripts. */
function startLog(): void {
  const log: Log = { frames: [], moves: [], longTasks: [] };
  Object.assign(window, { log });
  Object.defineProperty(window, 'voxlume', {
    configurable: true,
    set(workbench: Workbench) {
      Object.defineProperty(window, 'voxlume', { value: workbench });
      workbench.viewer.on('frame', (report) => log.frames.push({ ...report, time: performance.now() }));
    },
  });
  addEventListener(
    'pointermove',
    ({ timeStamp }) => log.moves.push({ made: timeStamp, handled: performance.now() }),
    { capture: true },
  );
  new PerformanceObserver((tasks) => {
    log.longTasks.push(...tasks.getEntries().map(({ duration }) => duration));
  }).observe({ type: 'longtask' });
}
