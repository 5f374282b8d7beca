import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, inject, it, vi } from 'vitest';
import { InputError, NoDeviceError, createRenderer, createVolume, readVolume } from '../../src/api/index.ts';
import { loadDawn } from '../../src/cli/dawn.ts';
import { sceneTextOfPng } from '../../src/scene/png.ts';
import { NIFTI, NIFTI_PAIR, VALUES, VOXELS } from '../formats/samples.ts';
import { host } from './support/browser.ts';
import { start, writeFiles } from './support/program.ts';
import { HALVES, HALVES_GREYS, HALVES_NIFTI, greyScene, greysOf } from './support/scans.ts';

const { project } = inject('built');
const node = (...args: string[]) => start(process.execPath, args, { cwd: project }).ended;
const SIZE = { width: 32, height: 32 };
const centred = (flip = 1) => [
  [flip, 0, 0, -3.5 * flip],
  [0, 1, 0, -3.5],
  [0, 0, 1, -3.5],
  [0, 0, 0, 1],
];
const data = { voxels: Uint8Array.from(HALVES.values), dimensions: [8, 8, 8], affine: centred() } as const;

beforeAll(() => writeFiles(project, { 'halves.nii': HALVES_NIFTI }));

describe('the built package in Node', () => {
  it('exports these names, and importing them or the element leaves no trace', async () => {
    const script = `const before = Reflect.ownKeys(globalThis);
      const modules = [await import('voxlume'), await import('voxlume/element')];
      const added = Reflect.ownKeys(globalThis).filter((key) => !before.includes(key));
      console.log(JSON.stringify([...modules.map(Object.keys), added.map(String)]))`;
    expect(JSON.parse((await node('--input-type=module', '-e', script)).stdout)).toEqual([
      ['InputError', 'NoDeviceError', 'createRenderer', 'createViewer', 'createVolume', 'readVolume'],
      ['VoxlumeViewerElement'],
      [],
    ]);
  });

  it('runs its example', async () => {
    expect(await node('render.mjs', 'halves.nii', 'example.png')).toMatchObject({ status: 0 });
    expect(Math.max(...greysOf(readFileSync(join(project, 'example.png'))))).toBeGreaterThan(50);
  });
});

describe('readVolume', () => {
  const padded = new Uint8Array([9, ...NIFTI, 9]);

  it.each([
    ['an ArrayBuffer', NIFTI.buffer],
    ['a view into a larger buffer', padded.subarray(1, -1)],
    ['a gzipped Blob', new Blob([gzipSync(NIFTI)])],
    ['a header and its data', [new File([NIFTI_PAIR.img], 'a.img'), new File([NIFTI_PAIR.hdr], 'a.hdr')]],
  ])('reads %s', async (_, input) => {
    expect(Array.from((await readVolume(input)).voxels[0])).toEqual(VALUES);
  });

  it('reads an address, and tells values by position', async () => {
    const volume = await readVolume(new URL('halves.nii', await host(project)));
    expect(volume).toMatchObject({
      dimensions: [8, 8, 8],
      spacing: [1, 1, 1],
      affine: centred(),
      oriented: true,
    });
    expect([-4.1, -0.1, 0.1].map((x) => volume.valuesAt([x, 0, 0]))).toEqual([undefined, [100], [200]]);
    expect(() => volume.valuesAt([0, 0, 0], 1)).toThrow('no frame 1');
  });

  it('takes the largest volume or the named one, and lists the others', async () => {
    const files = [new File([NIFTI], 'small.nii'), new File([HALVES_NIFTI], 'large.nii')];
    expect((await readVolume(files)).otherSeries).toMatchObject([{ id: 'small.nii', dimensions: [2, 2, 2] }]);
    expect((await readVolume(files, { series: 'small.nii' })).dimensions).toEqual([2, 2, 2]);
    await expect(readVolume(files, { series: 'x' })).rejects.toThrow('holds "large.nii", "small.nii"');
  });

  it('reads raw voxels, and warns that they have no orientation', async () => {
    const volume = await readVolume(VOXELS, { raw: { dimensions: [4, 2, 1], type: 'uint8' } });
    expect(volume).toMatchObject({ dimensions: [4, 2, 1], oriented: false });
    expect(volume.warnings).toContainEqual(expect.stringContaining('no orientation'));
  });

  it('is at full resolution unless it is asked to reduce, and then says so', async () => {
    const voxels = new Uint8Array(4100).map((_, index) => index % 200);
    const raw = { dimensions: [4100, 1, 1], type: 'uint8' } as const;
    const full = await readVolume(voxels, { raw });
    expect([full.voxels, full.whole]).toEqual([[voxels], undefined]);

    const reduced = await readVolume(voxels, { raw, reduce: true });
    expect(reduced).toMatchObject({
      spacing: [3, 1, 1],
      whole: { dimensions: [4100, 1, 1], affine: full.affine },
    });
    expect(reduced.warnings).toContainEqual(expect.stringContaining('reduced by 3 × 1 × 1'));

    const part = await readVolume(voxels, { raw, region: { min: [4001, 0, 0], max: [4003, 1, 1] } });
    expect([...part.voxels[0], part.valuesAt([4002, 0, 0])]).toEqual([1, 2, [2]]);
    await expect(readVolume(voxels, { raw, region: { min: [0.5] } as never })).rejects.toThrow('"region"');
  });

  it('refuses what it could only reduce', async () => {
    const header = 'NRRD0005\ntype: uchar\ndimension: 3\nsizes: 1300 1300 1300\nencoding: gzip\n\n';
    await expect(readVolume(new Blob([header, new Uint8Array(2 ** 22)]))).rejects.toThrow(
      /too large to hold/,
    );
  });

  it('says what is wrong, and can be cancelled', async () => {
    await expect(readVolume(NIFTI.subarray(0, -2), { name: 'cut.nii' })).rejects.toThrow(
      /cut\.nii.*cut short/,
    );
    for (const input of [[], null, 5, ['a.nii'], 'a.nii'])
      await expect(readVolume(input as never)).rejects.toThrow(InputError);
    await expect(readVolume(NIFTI, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });
});

describe('createVolume', () => {
  it('keeps the array, and scales its values', () => {
    const volume = createVolume({ ...data, slope: 2, intercept: -1000 });
    expect(volume.voxels[0]).toBe(data.voxels);
    expect(volume.valuesAt([1, 0, 0])).toEqual([-600]);
    expect(createVolume({ ...volume, slope: 1 }).valuesAt([1, 0, 0])).toEqual([-800]);
  });

  it.each([
    [{ dimensions: [8, 64] }, '"dimensions"'],
    [{ dimensions: [8, 8, 9] }, 'holds 512 values, but its size asks for 576'],
    [{ voxels: HALVES.values }, 'typed array'],
    [{ voxels: new BigInt64Array(512) }, 'typed array'],
    [{ voxels: [new Uint8Array(512), new Int16Array(512)] }, 'of one type'],
    [{ affine: centred().flat() }, 'four rows'],
    [{ affine: centred().map((_, row) => centred().map((column) => column[row])) }, 'four rows'],
    [{ affine: centred(0) }, 'do not span'],
    [{ spacing: [1, 1, 2] }, 'disagrees'],
    [{ affine: undefined, spacing: [1, -1, 1] }, '"spacing"'],
    [{ modality: 'MRI' }, '"modality"'],
    [{ slope: 0 }, 'slope'],
  ])('refuses fault %#', (change, complaint) => {
    expect(() => createVolume({ ...data, ...change } as never)).toThrow(complaint);
  });
});

describe('createRenderer', () => {
  const newDevice = async () => (await (await loadDawn()).requestAdapter()).requestDevice();
  let device: GPUDevice;
  beforeAll(async () => void (device = await newDevice()));
  afterAll(() => device.destroy());
  const scene = greyScene('mine') as never;

  it('draws the host’s array on the host’s device, uploads it once, and gives everything back', async () => {
    const made = [vi.spyOn(device, 'createBuffer'), vi.spyOn(device, 'createTexture')];
    const freed = [vi.spyOn(GPUBuffer.prototype, 'destroy'), vi.spyOn(GPUTexture.prototype, 'destroy')];
    const destroy = vi.spyOn(device, 'destroy');
    const uploads = () => made[1].mock.calls.filter(([{ dimension }]) => dimension === '3d').length;
    const renderer = await createRenderer({ device });

    const picture = await renderer.render(scene, { ...SIZE, volumes: { mine: createVolume(data) } });
    const png = await picture.toPng();
    expect([greysOf(picture), greysOf(png)]).toEqual([HALVES_GREYS, HALVES_GREYS]);
    expect(JSON.parse(sceneTextOfPng(png))).toMatchObject(greyScene(expect.stringMatching(/^scan-/)));

    const before = uploads();
    expect(greysOf(await renderer.render(scene, { width: 16, height: 16 }))).toEqual(HALVES_GREYS);
    expect([before > 0, uploads()]).toEqual([true, before]);
    const mirrored = createVolume({ ...data, affine: centred(-1) });
    expect(greysOf(await renderer.render(scene, { ...SIZE, volumes: { mine: mirrored } }))).toEqual(
      HALVES_GREYS.toReversed(),
    );

    const interrupted = renderer.render(scene, SIZE).catch(({ name }) => name);
    await renderer.dispose();
    expect(await interrupted).toBe('AbortError');
    await expect
      .poll(() => freed.map((spy) => new Set(spy.mock.contexts).size))
      .toEqual(made.map((spy) => spy.mock.calls.length));
    expect(destroy).not.toHaveBeenCalled();
    await expect(renderer.render(scene, SIZE)).rejects.toThrow('disposed');
    vi.restoreAllMocks();
  });

  it('names what is wrong with a request', async () => {
    const renderer = await createRenderer({ device });
    const volume = createVolume(data);
    await expect(renderer.render({ layers: [] }, SIZE)).rejects.toThrow(
      '"layers" must have at least 1 entry',
    );
    await expect(renderer.render(volume, { width: 0.5, height: 1 })).rejects.toThrow('"width" and "height"');
    await expect(renderer.render(scene, { ...SIZE, volumes: { mine: { ...volume } } })).rejects.toThrow(
      'was not made by',
    );
    await renderer.dispose();
  });

  it('reports a device that is lacking or lost', async () => {
    await expect(createRenderer()).rejects.toThrow('Pass a "device"');
    const doomed = await newDevice();
    const renderer = await createRenderer({ device: doomed });
    doomed.destroy();
    await expect(renderer.render(createVolume(data), SIZE)).rejects.toThrow(NoDeviceError);
    await expect(createRenderer({ device: doomed })).rejects.toThrow('device was lost');
    await renderer.dispose();
  });
});
