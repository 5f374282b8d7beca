import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, vi } from 'vitest';
import { loadDawn } from '../../../src/cli/dawn.ts';
import { readTexture } from '../../../src/gpu/buffers.ts';
import { claimDevice } from '../../../src/gpu/device-claim.ts';
import { Graphics } from '../../../src/viewer/graphics.ts';
import { Viewer } from '../../../src/viewer/viewer.ts';
import { SIZE } from './draw.ts';

/** Hands out devices with default limits, counts what lives on them, and makes them fail when told to. */
export function deviceRig() {
  const rig = {
    devices: [] as GPUDevice[],
    /** Buffers and textures. */
    live: new Set<GPUBuffer | GPUTexture>(),
    /** A volume texture of more voxels is refused. */
    mostVoxels: Infinity,
    hasAdapter: true,
    /** Errors that no scope has caught. None may be left when the test ends. */
    faults: [] as string[],
    /** Called after each submission. */
    onSubmit: undefined as (() => void) | undefined,
    /** Destroys the device right after its next submission. */
    loseMidFrame() {
      rig.onSubmit = () => {
        rig.onSubmit = undefined;
        rig.devices.at(-1).destroy();
      };
    },
    async device() {
      if (!rig.hasAdapter) throw new Error('There is no adapter.');
      const device = await (await (await loadDawn()).requestAdapter()).requestDevice();
      instrument(device);
      rig.devices.push(device);
      return device;
    },
  };

  function instrument(device: GPUDevice) {
    let isRefused = false;
    const after = (owner, name, change) => {
      const original = owner[name].bind(owner);
      owner[name] = (...args) => change(original(...args), ...args);
    };
    const count = (made) => {
      after(made, 'destroy', () => rig.live.delete(made));
      rig.live.add(made);
      return made;
    };
    after(device, 'createBuffer', count);
    after(device, 'createTexture', (made) => {
      isRefused =
        made.dimension === '3d' && made.width * made.height * made.depthOrArrayLayers > rig.mostVoxels;
      return count(made);
    });
    after(device, 'popErrorScope', (popped) =>
      isRefused ? popped.then(() => new Error('Out of memory')) : popped,
    );
    after(device.queue, 'submit', () => rig.onSubmit?.());
    device.addEventListener('uncapturederror', ({ error }: GPUUncapturedErrorEvent) =>
      rig.faults.push(error.message),
    );
  }
  onTestFinished(() => {
    for (const device of rig.devices) device.destroy();
    expect(rig.faults).toEqual([]);
  });
  return rig;
}

/** A viewer for one test, with a texture in place of its canvas. `events` lists what it has told its user. */
export async function viewerOnTexture(size = SIZE) {
  const rig = deviceRig();
  vi.stubGlobal('devicePixelRatio', 1);
  vi.stubGlobal('navigator', { gpu: { getPreferredCanvasFormat: () => 'rgba8unorm' } });
  vi.stubGlobal(
    'ResizeObserver',
    class {
      observe() {}
      disconnect() {}
    },
  );
  let texture: GPUTexture | undefined;
  const context = {
    canvas: {},
    configure({ device, format }) {
      const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
      texture?.destroy();
      texture = device.createTexture({ size, format, usage });
    },
    unconfigure: () => texture?.destroy(),
    getCurrentTexture: () => texture,
  };
  const canvas = { getContext: () => context, getBoundingClientRect: () => size };
  const graphics = await Graphics.open(async () => claimDevice({ device: await rig.device(), adapter: '' }));
  const viewer = new Viewer(canvas as never, graphics);
  const events = [];
  viewer.on('error', ({ message }) => events.push(`error: ${message}`));
  viewer.on('warning', (text) => events.push(`warning: ${text}`));
  graphics.on('recovered', ({ hasLowerLimits }) =>
    events.push(hasLowerLimits ? 'recovered, lower' : 'recovered'),
  );
  graphics.on('gone', ({ message }) => events.push(`gone: ${message}`));
  onTestFinished(async () => {
    await viewer.dispose();
    graphics.dispose();
    vi.unstubAllGlobals();
  });

  return {
    viewer,
    rig,
    events,
    /** Gives the name of the source. */
    add: (bytes, name = 'scan.nii') =>
      viewer.library.addFiles(name, [
        { path: name, blob: bytes instanceof Uint8Array ? new Blob([bytes as never]) : bytes },
      ]),
    async shown() {
      await viewer.settled();
      return { ...size, data: await readTexture(rig.devices.at(-1), texture, size.width, size.height) };
    },
  };
}

/** How many of these objects anything still holds. */
export async function survivorsOf(references: WeakRef<object>[]) {
  setFlagsFromString('--expose-gc');
  // A WeakRef holds its object until the end of the turn in which it was used.
  await nextTurn();
  runInNewContext('gc')();
  return references.filter((reference) => reference.deref()).length;
}
