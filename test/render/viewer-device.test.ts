import { expect, onTestFinished, test, vi } from 'vitest';
import { NoDeviceError, createRenderer, createVolume } from '../../src/api/index.ts';
import { claimDevice } from '../../src/gpu/device-claim.ts';
import { Graphics } from '../../src/viewer/graphics.ts';
import { HALVES, HALVES_GREYS, HALVES_NIFTI, greyScene, greysOf } from '../package/support/scans.ts';
import { chequeredNifti, chequeredSlice, greysIn } from './support/chequered.ts';
import { SIZE } from './support/draw.ts';
import { deviceRig, viewerOnTexture } from './support/viewer.ts';

test('a viewer that loses its device in a frame, an export and a pick comes back each time, then with lower limits', async () => {
  const { viewer, rig, events, add, shown } = await viewerOnTexture();
  // Its 2 MiB fit until the memory is halved.
  viewer.memory = 4 * 2 ** 20;
  await viewer.open(chequeredSlice(add(chequeredNifti()), 128));
  await viewer.settled();

  rig.loseMidFrame();
  const scene = chequeredSlice('scan.nii');
  viewer.setScene(scene);
  expect(greysIn(await shown())).toEqual([100, 200]);
  expect([events, viewer.scene, viewer.resolutions]).toEqual([['recovered'], scene, []]);

  rig.loseMidFrame();
  expect(greysIn(await viewer.render(SIZE))).toEqual([100, 200]);
  await viewer.settled();
  expect(events).toEqual(['recovered', 'recovered, lower']);
  expect(viewer.resolutions).toMatchObject([{ dimensions: [128, 128, 128], inView: [1, 1, 1] }]);

  rig.loseMidFrame();
  const [sight] = await viewer.pick(0, [{ x: 8, y: 16 }]);
  expect([sight.position[0], rig.devices.length]).toEqual([expect.closeTo(4), 4]);
});

test('a loss during an opening is made good, and with no device left every call ends', async () => {
  const { viewer, rig, events, add, shown } = await viewerOnTexture();
  rig.loseMidFrame();
  await viewer.open(greyScene(add(HALVES_NIFTI)) as never);
  expect(greysOf(await shown())).toEqual(HALVES_GREYS);

  rig.hasAdapter = false;
  rig.loseMidFrame();
  const calls = [
    viewer.render(SIZE),
    viewer.pick(0, [{ x: 16, y: 16 }]),
    viewer.open(greyScene(add(HALVES_NIFTI)) as never),
  ];
  for (const outcome of await Promise.allSettled(calls))
    expect(outcome).toMatchObject({ reason: expect.any(NoDeviceError) });
  await viewer.settled();
  expect(events).toEqual([
    'recovered',
    'gone: The graphics device was lost, and no other could be had. There is no adapter.',
  ]);
});

test('losses far apart lower nothing, and the fifth in a row is the last', async () => {
  const rig = deviceRig();
  const graphics = await Graphics.open(async () => claimDevice({ device: await rig.device(), adapter: '' }));
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  async function cautionAfterLoss(minutes: number) {
    vi.setSystemTime(Date.now() + minutes * 60_000);
    rig.devices.at(-1).destroy();
    await rig.devices.at(-1).lost;
    return graphics.run(async () => graphics.caution).catch(({ message }) => message);
  }
  const outcomes = [];
  for (const minutes of [0, 60, 1, 1, 1, 1]) outcomes.push(await cautionAfterLoss(minutes));
  expect(outcomes).toEqual([1, 1, 2, 4, 8, expect.stringContaining('5 times in a row')]);
});

test('a renderer asks its host for another device, and finishes the picture', async () => {
  const rig = deviceRig();
  const renderer = await createRenderer({ device: rig.device });
  const mine = createVolume({
    voxels: Uint8Array.from(HALVES.values),
    dimensions: [8, 8, 8],
    affine: [0, 1, 2, 3].map((row) => HALVES.sform.filter((_, index) => index % 4 === row)),
  });
  rig.loseMidFrame();
  const picture = await renderer.render(greyScene('mine') as never, { ...SIZE, volumes: { mine } });
  expect([greysOf(picture), rig.devices.length]).toEqual([HALVES_GREYS, 2]);
  await renderer.dispose();
});

test('an error that no scope catches lowers the budget or is reported, and spoils no later picture', async () => {
  const { viewer, rig, events, add, shown } = await viewerOnTexture();
  const [device] = rig.devices;
  device.addEventListener('uncapturederror', (event) => event.preventDefault());
  const createTexture = device.createTexture.bind(device);
  /** The device really refuses the next table of transfer functions. */
  function spoilTable(change) {
    device.createTexture = (descriptor) => {
      if (descriptor.format !== 'rgba32float') return createTexture(descriptor);
      device.createTexture = createTexture;
      return createTexture({ ...descriptor, ...change });
    };
  }
  const scene = chequeredSlice(add(chequeredNifti()));
  const withWindow = (window) => ({ ...scene, views: [{ ...scene.views[0], window }] });
  await viewer.open(scene);
  await viewer.settled();

  spoilTable({ mipLevelCount: 30 });
  await expect(viewer.render(SIZE, { scene: withWindow(1) })).rejects.toThrow('could not draw it');
  spoilTable({ mipLevelCount: 30 });
  viewer.setScene(withWindow(2));
  expect([greysIn(await shown()), viewer.scene]).toEqual([[100, 200], scene]);
  expect(events.splice(0)).toEqual([expect.stringContaining('error: The graphics device could not draw it')]);

  spoilTable({ size: [8192, 8192, 256] });
  viewer.setScene(withWindow(3));
  expect([greysIn(await shown()), viewer.scene]).toEqual([[100, 200], withWindow(3)]);
  expect(events).toEqual([expect.stringContaining('warning: The graphics card ran out of memory')]);
  rig.faults.length = 0;
});
