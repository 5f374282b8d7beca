import { describe, expect, test } from 'vitest';
import { createRenderer, createVolume } from '../../src/api/index.ts';
import { binaryStl } from '../mesh/files.ts';
import { HALVES, HALVES_GREYS, HALVES_NIFTI, greyScene, greysOf } from '../package/support/scans.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import {
  CHEQUERED,
  TIGHT_MEMORY,
  chequeredNifti,
  chequeredScene,
  chequeredSlice,
  greysIn,
} from './support/chequered.ts';
import { SIZE } from './support/draw.ts';
import { deviceRig, survivorsOf, viewerOnTexture } from './support/viewer.ts';

const sceneOf = (source: string, rest = {}) => ({ ...greyScene(source), ...rest }) as never;

/** A file whose reads can be counted, held up and made to fail. */
function controlled(bytes: Uint8Array) {
  const control = { reads: 0, gate: Promise.resolve(), file: undefined };
  const fileOf = (part: Uint8Array) => ({
    size: part.length,
    slice: (start, end) => fileOf(part.subarray(start, end)),
    async arrayBuffer() {
      control.reads++;
      await control.gate;
      return part.slice().buffer;
    },
  });
  control.file = fileOf(bytes);
  return control;
}

function gateOf(control) {
  let open: () => void;
  control.gate = new Promise<void>((resolve) => (open = resolve));
  return open;
}

describe('no leaks, no races', () => {
  test('fifty scans in turn, and views that come and go, leave the GPU and the heap level', async () => {
    const { viewer, rig, events, add } = await viewerOnTexture({ width: 8, height: 8 });
    const [voxels, files, counts] = [[], [], new Set()];
    async function openAnother() {
      const file = new Blob([HALVES_NIFTI]);
      const source = add(file);
      await viewer.open(sceneOf(source));
      files.push(new WeakRef(file));
      voxels.push(new WeakRef(viewer.library.scanOf({ source }).volume.frames[0]));
      viewer.setScene(sceneOf(source, { views: [{ mode: 'mip' }, { mode: 'mip' }, { mode: 'mip' }] }));
      await new Promise((resolve) => viewer.on('frame', resolve));
      viewer.setScene(sceneOf(source));
      await viewer.settled();
    }
    viewer.limits = { ...viewer.limits, maxImageDistance: 1, maxStepFactor: 1 };
    for (let turn = 0; turn < 50; turn++) {
      await openAnother();
      counts.add(rig.live.size);
    }
    expect([counts.size, await survivorsOf(voxels), await survivorsOf(files), events]).toEqual([
      1,
      1,
      1 + 8,
      [],
    ]);

    // Undo reaches the last eight, and an older one is not taken for an address.
    await viewer.open(sceneOf('scan.nii (42)'));
    await expect(viewer.open(sceneOf('scan.nii (41)'))).rejects.toThrow('Open them again');
    await viewer.dispose();
    await expect.poll(() => rig.live.size).toBe(0);
    expect([await survivorsOf(voxels), await survivorsOf(files)]).toEqual([0, 0]);
  });

  test('a second file that is opened while the first loads is the one that shows; a cancelled one is freed', async () => {
    const { viewer, add, shown } = await viewerOnTexture();
    const slow = controlled(writeNifti({ ...HALVES, values: HALVES.values.toReversed() }));
    const letThrough = gateOf(slow);
    const first = viewer.open(sceneOf(add(slow.file, 'slow.nii'))).catch(({ name }) => name);
    await viewer.open(sceneOf(add(HALVES_NIFTI)));
    letThrough();
    expect([await first, greysOf(await shown())]).toEqual(['AbortError', HALVES_GREYS]);
    expect(viewer.library.isLoaded({ source: 'slow.nii' })).toBe(false);

    const cancelling = new AbortController();
    const source = await viewer.library.load({ source: 'slow.nii' }, cancelling);
    const voxels = [new WeakRef(viewer.library.scanOf(source).volume.frames[0])];
    expect(await survivorsOf(voxels)).toBe(1);
    cancelling.abort();
    expect(await survivorsOf(voxels)).toBe(0);
  });
});

describe('a file over the budget', () => {
  test('is reduced; zooming and cropping bring single voxels back, on screen, in exports and for the probe', async () => {
    const { viewer, events, add, shown } = await viewerOnTexture();
    const control = controlled(chequeredNifti());
    viewer.memory = TIGHT_MEMORY;
    const source = add(control.file);
    await viewer.open(chequeredScene(source, 160));
    expect(greysIn(await shown())).toEqual([150]);
    const { reducedBy } = viewer.resolutions[0];
    expect(viewer.resolutions).toMatchObject([{ source, inView: reducedBy, isLoading: false }]);

    // An export of a view that the screen has not shown reads its own detail.
    expect(greysIn(await viewer.render(SIZE, { scene: chequeredScene(source) }))).toEqual([100, 200]);
    expect(greysIn(await viewer.render(SIZE, { scene: chequeredScene(source), detail: false }))).toEqual([
      150,
    ]);

    viewer.setScene(chequeredScene(source));
    const picture = await shown();
    expect(greysIn(picture)).toEqual([100, 200]);
    expect(viewer.resolutions).toMatchObject([{ reducedBy, inView: [1, 1, 1], isPartial: false }]);
    const scan = viewer.library.scanOf({ source });
    expect([0, 60].map((x) => viewer.finestAt(scan, [x, 0, 0]).volume === scan.volume)).toEqual([
      false,
      true,
    ]);

    // Neither an export nor a change that leaves the region alone reads anything.
    const { reads } = control;
    viewer.setScene(chequeredScene(source, 15.5));
    viewer.setScene(chequeredScene(source));
    expect([...(await viewer.render(SIZE)).data]).toEqual([...picture.data]);
    expect(control.reads).toBe(reads);

    viewer.setScene(chequeredScene(source, 96, { crop: { min: [20, 0, 20], max: [44, 10, 44] } }));
    expect(greysIn(await shown())).toEqual([100, 200]);

    viewer.memory = undefined;
    viewer.setScene(chequeredScene(source, 160));
    expect([greysIn(await shown()), viewer.resolutions, events]).toEqual([[100, 200], [], []]);
  });

  test('widens its default window to the values of its detail, and uploads nothing again for that', async () => {
    const { viewer, rig, add, shown } = await viewerOnTexture();
    viewer.memory = TIGHT_MEMORY;
    // Reduced, its middle is 150 all over, and only a far corner is darker.
    const values = CHEQUERED.values
      .slice()
      .fill(0, 0, 16 * 128 ** 2)
      .fill(10, 0, 8 * 128 ** 2);
    const source = add(writeNifti({ ...CHEQUERED, values, type: 'uint8' }));
    const slice = (height) =>
      chequeredScene(source, height, { layers: [{ source }], views: [{ mode: 'slice' }] });
    const volumeTextures = () => [...rig.live].filter((made: GPUTexture) => made.dimension === '3d');
    await viewer.open(slice(160));
    await viewer.settled();
    const [coarse] = volumeTextures();

    const greys = [expect.closeTo(127.5, -0.1), 255];
    expect(greysIn(await viewer.render(SIZE, { scene: slice(16) }))).toEqual(greys);
    viewer.setScene(slice(16));
    expect(greysIn(await shown())).toEqual(greys);
    expect(viewer.views[0].scans[0].profiles).toMatchObject([{ low: 0, high: 200, max: 200 }]);
    expect(volumeTextures()[0]).toBe(coarse);
  });

  test('shows a label that is too small for its reduced copy once its detail is there', async () => {
    const { viewer, add, shown } = await viewerOnTexture();
    viewer.memory = TIGHT_MEMORY;
    const values = new Uint8Array(128 ** 3).fill(1, 0, 8 * 128 ** 2);
    values[60 * (1 + 128 + 128 ** 2)] = 7;
    const source = add(writeNifti({ ...CHEQUERED, values, type: 'uint8' }));
    const near = chequeredScene(source, 16, { layers: [{ source }], views: undefined });
    await viewer.open({ ...near, crop: { min: [-8, -8, -8], max: [8, 8, 8] } });
    expect(greysIn(await shown())).not.toEqual([]);
    expect(viewer.views[0].scans[0].finerLabels).toEqual([7]);
  });

  test('is read once, however wide its values are, and again if the memory is set while it opens', async () => {
    const { viewer, add } = await viewerOnTexture();
    viewer.memory = 2 ** 20;
    const values = new Float64Array(64 ** 3).map((_, voxel) => voxel / 3);
    const source = add(writeNifti({ dimensions: [64, 64, 64], values, type: 'float64' }));
    const scene = chequeredSlice(source, 4000);
    let reads = 0;
    await viewer.open(scene, {
      onProgress(stage, share) {
        if (stage === 'Reading' && share === 1) reads++;
        if (stage === 'Preparing') queueMicrotask(() => (viewer.memory = 2 ** 23));
      },
    });
    await viewer.settled();
    expect([reads, viewer.resolutions]).toEqual([1, []]);
  });

  test('keeps its coarse picture while detail loads or fails, and says which', async () => {
    const { viewer, events, add, shown } = await viewerOnTexture();
    const control = controlled(chequeredNifti());
    viewer.memory = TIGHT_MEMORY;
    const source = add(control.file);
    const stages = [];
    viewer.on('frame', ({ stage }) => stages.push(stage));
    await viewer.open(chequeredScene(source, 160));
    await viewer.settled();
    // Finding that no detail would help draws nothing.
    expect(stages.filter((stage) => stage === 'finished')).toHaveLength(1);

    const letThrough = gateOf(control);
    viewer.setScene(chequeredScene(source));
    await expect.poll(() => viewer.resolutions[0].isLoading).toBe(true);
    // A view that has moved on does not wait for the read.
    viewer.setScene(chequeredScene(source, 160));
    await expect.poll(() => viewer.resolutions[0].isLoading).toBe(false);
    letThrough();
    // Until the view has rested, what that read brings could still be taken up.
    await viewer.settled();

    control.gate = Promise.reject(new Error('The disk has gone.'));
    control.gate.catch(() => {});
    viewer.setScene(chequeredScene(source));
    expect(greysIn(await shown())).toEqual([150]);
    expect(viewer.resolutions).toMatchObject([
      { failure: expect.stringContaining('scan.nii'), isLoading: false },
    ]);
    await viewer.render(SIZE);
    expect(events).toEqual([expect.stringMatching(/^warning: Finer voxels could not be read/)]);

    control.gate = Promise.resolve();
    viewer.redraw();
    expect([greysIn(await shown()), viewer.resolutions[0].failure]).toEqual([[100, 200], undefined]);
  });
});

test('a refused allocation lowers the budget, when opening and later; if nothing fits, the open scan stays', async () => {
  const { viewer, rig, events, add, shown } = await viewerOnTexture();
  rig.mostVoxels = 64 ** 3;
  await viewer.open(chequeredSlice(add(chequeredNifti()), 160));
  expect([greysIn(await shown()), viewer.resolutions.length]).toEqual([[150], 1]);
  expect(events.splice(0)).toEqual([expect.stringContaining('ran out of memory')]);

  // The user insists.
  viewer.memory = 2 ** 30;
  expect([greysIn(await shown()), viewer.resolutions.length]).toEqual([[150], 1]);
  expect(new Set(events.splice(0))).toEqual(new Set([expect.stringContaining('ran out of memory')]));

  await viewer.open(sceneOf(add(HALVES_NIFTI, 'small.nii')));
  rig.mostVoxels = 8 ** 3;
  await expect(viewer.open(chequeredSlice('scan.nii'))).rejects.toThrow('too little memory');
  expect([greysOf(await shown()), viewer.resolutions, events]).toEqual([HALVES_GREYS, [], []]);
});

test('a host’s volume that is longer than the device takes is reduced, and its detail comes from memory', async () => {
  const renderer = await createRenderer({ device: deviceRig().device });
  const mine = createVolume({
    voxels: Uint8Array.from({ length: 3000 * 16 }, (_, voxel) => (voxel % 2 ? 200 : 100)),
    dimensions: [3000, 4, 4],
    affine: [
      [1, 0, 0, -1499.5],
      [0, 1000, 0, -1500],
      [0, 0, 1000, -1500],
      [0, 0, 0, 1],
    ],
  });
  const draw = (height) => renderer.render(chequeredSlice('mine', height), { ...SIZE, volumes: { mine } });
  const [far, near] = [await draw(4000), await draw(16)];
  expect([greysIn(far), greysIn(near)]).toEqual([[150], [100, 200]]);
  expect(far.warnings).toEqual([expect.stringContaining('reduced by 2 × 1 × 1')]);
  expect(near.resolutions).toMatchObject([{ source: 'mine', reducedBy: [2, 1, 1], inView: [1, 1, 1] }]);
  await renderer.dispose();
});

test('a label map with several frames shows the labels of the frame that is asked for', async () => {
  const renderer = await createRenderer({ device: deviceRig().device });
  const frameOf = (label) => Uint8Array.from(HALVES.values, (value) => (value === 100 ? 0 : label));
  const affine = [0, 1, 2, 3].map((row) => HALVES.sform.filter((_, index) => index % 4 === row));
  const mine = createVolume({ voxels: [frameOf(1), frameOf(2).reverse()], dimensions: [8, 8, 8], affine });
  const objects = [1, 2].map((label) => ({ labels: [label], color: [0.4 * label, 0, 0] }));
  const reds = [];
  for (const frame of [0, 1]) {
    const layers = [{ source: 'mine', frame, objects }];
    const scene = sceneOf('mine', { layers, views: [{ mode: 'slice', slice: { labelOpacity: 1 } }] });
    reds.push(greysOf(await renderer.render(scene, { ...SIZE, volumes: { mine } })));
  }
  expect(reds).toEqual([
    [0, 102, 0, 0],
    [0, 0, 204, 0],
  ]);
  await renderer.dispose();
});

test('the library draws a scene’s mesh, and keeps its address out of the file', async () => {
  const renderer = await createRenderer({ device: deviceRig().device });
  const mine = createVolume({ voxels: new Uint8Array(8), dimensions: [2, 2, 2] });
  // It covers the patient's right, which is on the left of the picture.
  const facet = [
    [0, 0, -99],
    [0, 0, 99],
    [99, 0, 0],
  ];
  const source = `data:model/stl;base64,${binaryStl([facet]).toString('base64')}`;
  const scene = sceneOf('mine', {
    layers: [{ source: 'mine', visible: false }],
    views: undefined,
    meshes: [{ source, space: 'ras', color: [1, 0, 0] }],
  });
  const picture = await renderer.render(scene, { ...SIZE, volumes: { mine } });
  expect(greysOf(picture).map((red) => red > 100)).toEqual([true, true, false, false]);
  expect(Buffer.from(await picture.toPng()).includes(source.slice(0, 20))).toBe(false);
  await renderer.dispose();
});
