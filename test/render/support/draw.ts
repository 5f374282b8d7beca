import { expect } from 'vitest';
import { loadDawn } from '../../../src/cli/dawn.ts';
import { requestGpu } from '../../../src/gpu/device.ts';
import { renderPicture } from '../../../src/render/render-picture.ts';
import { Renderer } from '../../../src/render/renderer.ts';
import { layOut } from '../../../src/scene/layout.ts';
import { viewsOf } from '../../support/phantoms.ts';
import { refuseUnportableShaders } from './portability.ts';

export const SIZE = { width: 32, height: 32 };

/** As the product asks for it, and with no optional features, the default limits and only core WGSL. */
const DEVICES = {
  full: async (gpu) => (await requestGpu(gpu)).device,
  minimal: async (gpu) => refuseUnportableShaders(await (await gpu.requestAdapter()).requestDevice()),
};

/** `npm run test:minimal` runs every picture test on the least that WebGPU promises. */
const USUAL_DEVICE = process.env.VOXLUME_DEVICE === 'minimal' ? 'minimal' : 'full';

const renderers = new Map<string, Renderer>();

/** Lends the process's renderer, which compiles each shader once. Any WebGPU error in `work` fails the test. */
export async function withRenderer(work, kind: keyof typeof DEVICES = USUAL_DEVICE) {
  if (!renderers.has(kind)) renderers.set(kind, new Renderer(await DEVICES[kind](await loadDawn())));
  const renderer = renderers.get(kind);
  const filters = ['validation', 'internal', 'out-of-memory'] as const;
  for (const filter of filters) renderer.device.pushErrorScope(filter);
  try {
    return await work(renderer);
  } finally {
    const errors = await Promise.all(filters.map(() => renderer.device.popErrorScope()));
    for (const error of errors) if (error) expect.fail(`WebGPU: ${error.message}`);
  }
}

/** The finished picture of a scene whose sources are volumes. */
export function draw(scene, size = SIZE, device: keyof typeof DEVICES = USUAL_DEVICE) {
  const views = viewsOf(scene);
  return withRenderer(
    (renderer) => renderPicture(renderer, views, layOut(scene, views.length, size)),
    device,
  );
}

/** Runs `work` while the scene's views are prepared, as a viewer holds one scene while it draws the next. */
export const whilePrepared = (scene, work) =>
  withRenderer(async (renderer) => {
    const prepared = await renderer.prepare(viewsOf(scene));
    try {
      return await work(prepared.passes[0]);
    } finally {
      prepared.dispose();
    }
  });
