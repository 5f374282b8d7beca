import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { readTexture } from '../../src/gpu/buffers.ts';
import { layOut } from '../../src/scene/layout.ts';
import { FrameLoop } from '../../src/viewer/frame-loop.ts';
import { viewsOf } from '../support/phantoms.ts';
import { SIZE, draw, withRenderer } from './support/draw.ts';
import { expectPicture } from './support/pictures.ts';
import { BLUE, UNSHADED, from, lumpsScene } from './support/scenes.ts';

const sceneWith = (rest = {}) => lumpsScene('mip', {}, { shading: UNSHADED, ...rest });
const jobOf = (scene) => ({ views: viewsOf(scene), layout: layOut(scene, scene.views.length, SIZE) });
const TURNED = sceneWith({ camera: from([-30, 10, 5]) });

/** Runs `work` with a loop that draws to a texture in place of a canvas. */
const withLoop = (work) =>
  withRenderer(async (renderer) => {
    const { device } = renderer;
    const format = 'rgba8unorm';
    const texture = device.createTexture({
      size: SIZE,
      format,
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC,
    });
    const context = { canvas: {}, configure: vi.fn(), getCurrentTexture: () => texture };
    const [frames, errors] = [[], []];
    const loop = new FrameLoop(renderer, context as never, format, {
      onFrame: (report, job) => frames.push({ ...report, job }),
      onError: (error) => errors.push(error),
    });
    // However fast this machine is, no interactive frame may then be a finished one.
    vi.spyOn(loop.governor, 'qualityFor').mockReturnValue({ imageDistance: 8, distance: 1.5 });
    const shown = async () => ({
      ...SIZE,
      data: await readTexture(device, texture, SIZE.width, SIZE.height),
    });
    try {
      await work({ loop, frames, shown, device, context });
      expect(errors).toEqual([]);
    } finally {
      await loop.dispose();
    }
  });

test('a coarse frame comes first, then the picture that is exported, then no more work', () =>
  withLoop(async ({ loop, frames, shown, device }) => {
    loop.show(jobOf(sceneWith()));
    await loop.settled();
    expect(frames[0]).toMatchObject({ stage: 'interactive', imageDistance: 8 });
    expect(frames.at(-1)).toMatchObject({ stage: 'finished', imageDistance: 1 });
    expectPicture(await shown(), await draw(sceneWith()), { most: 0 });

    const submit = vi.spyOn(device.queue, 'submit');
    await sleep(200);
    expect(submit).not.toHaveBeenCalled();
    submit.mockRestore();
  }));

test('of changes made together only the last is drawn', () =>
  withLoop(async ({ loop, frames }) => {
    const jobs = [sceneWith(), TURNED].map(jobOf);
    for (const job of jobs) loop.show(job);
    await loop.settled();
    expect(new Set(frames.map(({ job }) => jobs.indexOf(job)))).toEqual(new Set([1]));
  }));

test('a change cuts refinement off after one slice', () =>
  withLoop(async ({ loop, frames, shown, device }) => {
    const [first, second] = [sceneWith(), TURNED].map(jobOf);
    loop.show(first);
    await loop.drawn();
    const submit = device.queue.submit.bind(device.queue);
    const spy = vi.spyOn(device.queue, 'submit').mockImplementationOnce((buffers) => {
      submit(buffers);
      loop.show(second);
    });
    await loop.settled();
    spy.mockRestore();
    expect(frames.filter(({ job }) => job === first).map(({ stage }) => stage)).toEqual(['interactive']);
    expectPicture(await shown(), await draw(TURNED), { most: 0 });
  }));

test('a new background or final window keeps the finished rays', () =>
  withLoop(async ({ loop, frames, shown }) => {
    loop.show(jobOf(sceneWith()));
    await loop.settled();
    frames.length = 0;
    const scene = sceneWith({ background: BLUE, finalColor: { window: 0.7 } });
    loop.show(jobOf(scene));
    await loop.settled();
    expect(frames.map(({ stage }) => stage)).toEqual(['finished']);
    expectPicture(await shown(), await draw(scene), { most: 0 });
  }));

test.each(['grid', 'wipe'])('several views in a %s settle on the picture that is exported', (layout) =>
  withLoop(async ({ loop, shown }) => {
    const views = [{ mode: 'mip' }, { mode: 'mip', camera: TURNED.camera }];
    const scene = sceneWith({ layout, views: layout === 'grid' ? [...views, ...views] : views });
    loop.show(jobOf(scene));
    await loop.settled();
    expectPicture(await shown(), await draw(scene), { most: 0 });
  }),
);

test('the canvas is opaque only while the picture is', () =>
  withLoop(async ({ loop, context }) => {
    for (const alpha of [1, 1, 0.5, 1]) {
      loop.show(jobOf(sceneWith({ background: [...BLUE, alpha] })));
      await loop.settled();
    }
    const modes = context.configure.mock.calls.map(([{ alphaMode }]) => alphaMode);
    expect(modes).toEqual(['opaque', 'premultiplied', 'opaque']);
  }));
