import { existsSync, readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type { Workbench } from '../src/app/workbench.ts';
import type { Vec3 } from '../src/volume/geometry.ts';
import { voxelCount } from '../src/volume/volume.ts';
import { viewerSettled } from './app-page.ts';
import { type Laboratory, OUTPUT, SERVED, buildPages } from './laboratory.ts';
import { WRITERS } from './large-files.ts';
import { type Line, milliseconds, times } from './report.ts';

/** What the page notes of itself. */
interface Watch {
  /** Of textures and buffers. */
  gpuBytes: number;
  mostGpuBytes: number;
  /** On the page's clock. */
  droppedAt?: number;
  shownAt?: number;
}

declare const voxlume: Workbench;
declare const watched: Watch;

const CT: Vec3 = [512, 512, 1000];
const SCANS: readonly (readonly [keyof typeof WRITERS, Vec3])[] = [
  ['NIfTI', [512, 512, 100]],
  ['NIfTI', CT],
  ['gzipped NIfTI', CT],
  ['DICOM series', CT],
  ['NIfTI', [1024, 1024, 2600]],
];

const VIEWPORT = { width: 800, height: 500 };
const PATIENCE_MILLISECONDS = 600_000;
const SAMPLING_MILLISECONDS = 10;
const POLLING = { polling: 200 };

const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MiB`;

/** Drops generated 16-bit CTs on the page: of the usual size, ten times it, and a hundred. */
export async function measureMemory(laboratory: Laboratory): Promise<Line[]> {
  await buildPages('app', ['index.html']);
  const lines: Line[] = [];
  for (const [format, dimensions] of SCANS) {
    const name = `${format}, ${dimensions.join(' x ')}`;
    console.error(`Measuring ${name}`);
    const folder = await mkdtemp(join(tmpdir(), 'voxlume-bench-'));
    const page = await laboratory.browser.newPage({ viewport: VIEWPORT });
    try {
      const path = await WRITERS[format](folder, dimensions);
      lines.push({ Scan: name, ...(await measureLoad(laboratory, page, path, dimensions)) });
      await page.screenshot({ path: `${OUTPUT}/memory-${lines.length}.png` });
    } finally {
      await page.close();
      await rm(folder, { recursive: true });
    }
  }
  return lines;
}

async function measureLoad(
  laboratory: Laboratory,
  page: Page,
  path: string,
  dimensions: Vec3,
): Promise<Line> {
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  await page.addInitScript(startWatching);
  await page.goto(laboratory.addressOf(`${SERVED}/app/`));
  await page.waitForSelector('body[data-state=ready]');
  await viewerSettled(page);
  await page.evaluate(noteNextScan);

  const stop = await watchProcesses(laboratory.browser);
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
  await page.waitForFunction(() => watched.shownAt !== undefined, undefined, POLLING);
  await viewerSettled(page);
  const growth = stop();

  const { mostGpuBytes, droppedAt = NaN, shownAt = NaN } = await page.evaluate(() => watched);
  const held = await page.evaluate(() => voxlume.viewer.views[0].channels[0].scan.volume.dimensions);
  const voxels = voxelCount({ dimensions: held });
  const grown = (type: string): string => {
    const bytes = growth.get(type);
    return bytes === undefined ? 'needs Linux' : `${mebibytes(bytes)}, ${times(bytes / (2 * voxels))}`;
  };
  return {
    File: mebibytes(2 * voxelCount({ dimensions })),
    'Held as': held.join(' x '),
    'To first picture': milliseconds(shownAt - droppedAt),
    'Page and worker, peak': grown('renderer'),
    'Browser process': grown('browser'),
    'GPU process': grown('GPU'),
    'GPU bytes a voxel, peak': (mostGpuBytes / voxels).toFixed(2),
  };
}

/** Samples resident memory until the result is called, which gives the most that each type of process grew by. */
async function watchProcesses(browser: Browser): Promise<() => Map<string, number>> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const sizes = (): Map<string, number> => {
    const byType = new Map<string, number>();
    for (const { id, type } of processInfo.filter((each) => existsSync(`/proc/${each.id}`))) {
      const kibibytes = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1] ?? 0;
      byType.set(type, (byType.get(type) ?? 0) + 1024 * Number(kibibytes));
    }
    return byType;
  };
  const before = sizes();
  const growth = new Map<string, number>();
  const timer = setInterval(() => {
    for (const [type, size] of sizes())
      growth.set(type, Math.max(growth.get(type) ?? 0, size - (before.get(type) ?? 0)));
  }, SAMPLING_MILLISECONDS).unref();
  return () => {
    clearInterval(timer);
    return growth;
  };
}

/** Runs in the page. */
function noteNextScan(): void {
  const { viewer } = voxlume;
  const before = viewer.scene?.layers[0].source;
  watched.mostGpuBytes = watched.gpuBytes;
  addEventListener('drop', () => (watched.droppedAt = performance.now()), { capture: true });
  viewer.on('frame', () => {
    if (viewer.scene?.layers[0].source !== before) watched.shownAt ??= performance.now();
  });
}

/** Runs in the page, before its own scripts. */
function startWatching(): void {
  const watched: Watch = { gpuBytes: 0, mostGpuBytes: 0 };
  Object.assign(window, { watched });
  for (const method of ['createTexture', 'createBuffer'] as const) {
    GPUDevice.prototype[method] = new Proxy(Reflect.get(GPUDevice.prototype, method), {
      apply(create, device, descriptor) {
        const made = Reflect.apply(create, device, descriptor) as GPUTexture | GPUBuffer;
        const [, channels = 'rgba', bits = 8] =
          /^([rgba]+)(\d+)/.exec('format' in made ? made.format : '') ?? [];
        let bytes =
          'format' in made
            ? (made.width * made.height * made.depthOrArrayLayers * channels.length * Number(bits)) / 8
            : made.size;
        watched.mostGpuBytes = Math.max(watched.mostGpuBytes, (watched.gpuBytes += bytes));
        made.destroy = new Proxy(made.destroy.bind(made), {
          apply(destroy) {
            watched.gpuBytes -= bytes;
            bytes = 0;
            destroy();
          },
        });
        return made;
      },
    }) as never;
  }
}
