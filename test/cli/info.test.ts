import { spawnSync } from 'node:child_process';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  rmSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { build } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { info } from '../../src/cli/info.ts';
import { chooseVolume } from '../../src/cli/input-options.ts';
import { survey } from '../../src/cli/survey.ts';
import { affineFromAxes } from '../../src/volume/geometry.ts';
import { NIFTI, NIFTI_PAIR, VOXELS, ZARR, nrrd, nrrdHeader, zip } from '../formats/samples.ts';
import { writeNifti } from '../support/nifti-writer.ts';

const folder = mkdtempSync(join(tmpdir(), 'voxlume-info-'));
const at = (path: string) => join(folder, path);
const sform = affineFromAxes([0, -2, 0], [1, 0, 0], [0, 0, 3], [10, 20, 30]);
const scan = writeNifti({ dimensions: [2, 2, 1, 2], values: [1, 2, NaN, 6, 9, 9, 9, 9], sform, slope: 10 });
const FILES = {
  ...ZARR,
  'scan.nii': scan,
  'colour.nrrd': nrrd({ dimension: 4, sizes: '4 2 1 1', kinds: 'RGBA-color domain domain domain' }),
  'study/small.nii': NIFTI,
  'study/deep/large.nii': writeNifti({ dimensions: [3, 3, 1], values: Array(9).fill(1) }),
  'pair.hdr': NIFTI_PAIR.hdr,
  'pair.img': NIFTI_PAIR.img,
  'pair.zip': zip({ 'a.hdr': NIFTI_PAIR.hdr, 'a.img': NIFTI_PAIR.img }),
  'cube_2x2x2.raw': VOXELS,
  'links/Real.raw': VOXELS,
  ...Object.fromEntries(
    ['inside', 'outside', 'up/cube_2x2x2', 'real'].map((name, index) => [
      `links/${index}.nhdr`,
      nrrdHeader({ 'data file': `${name}.raw` }),
    ]),
  ),
};

beforeAll(() => {
  for (const [path, content] of Object.entries(FILES)) {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), content);
  }
  mkdirSync(at('empty'));
  symlinkSync('Real.raw', at('links/inside.raw'));
  symlinkSync('../cube_2x2x2.raw', at('links/outside.raw'));
  symlinkSync('..', at('links/up'));
  symlinkSync('.', at('study/loop'));
});
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => void vi.restoreAllMocks());

async function printed(path: string, ...flags: string[]): Promise<string> {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(console, 'error').mockImplementation(() => {});
  await info([at(path), ...flags]);
  return log.mock.lastCall![0];
}
const json = async (path: string, ...flags: string[]) => JSON.parse(await printed(path, '--json', ...flags));

it('reports a volume that cannot be held as exactly as one that can', async () => {
  const { chosen } = await chooseVolume({ source: at('scan.nii') });
  const probes = [
    [1, 1, 0],
    [2, 0, 0],
  ].map((position) => ({ inWorld: false, position }));
  const budget = { side: 1, voxels: 1, bytes: 1 };
  expect(
    await survey(chosen, [{ inWorld: true, position: [10.4, 17.1, 31] }, ...probes], { budget }),
  ).toMatchObject({
    ...{ dimensions: [2, 2, 1], worldFromVoxel: sform, frames: 2, warnings: [] },
    ...{ statistics: { min: 10, max: 60, mean: 30 }, probed: [[20], [60], undefined] },
  });
});

it('reads past the first 4 GiB of a file', async () => {
  const file = openSync(at('sparse.raw'), 'w');
  writeSync(file, VOXELS, 0, 8, 5e9);
  closeSync(file);
  const flags = ['--raw-size=2x2x2', '--raw-type=uint8', '--raw-offset=5000000000'];
  expect(await json('sparse.raw', ...flags)).toMatchObject({ min: 0, max: 7, mean: 3.5 });
});

it('describes the first frame, and answers both kinds of probe in order', async () => {
  const probes = [
    '--probe=10.4,17.1,31',
    '--probe-index=1,1,0',
    '--probe=-50,0,0',
    '--probe-index=0,1,0',
    '--probe-index=-1,0,0',
  ];
  expect(await json('scan.nii', ...probes)).toEqual({
    dimensions: [2, 2, 1],
    spacing: [2, 1, 3],
    affine: [
      [0, 1, 0, 10],
      [-2, 0, 0, 20],
      [0, 0, 3, 30],
      [0, 0, 0, 1],
    ],
    frames: 2,
    components: 1,
    min: 10,
    max: 60,
    mean: 30,
    probes: [20, 60, null, null, null],
    warnings: [],
    oriented: true,
  });
});

it('gives an array for several components', async () => {
  expect((await json('colour.nrrd', '--probe-index=1,0,0', '--probe-index=2,0,0')).probes).toEqual([
    [4, 5, 6, 7],
    null,
  ]);
});

it('prints for people without --json', async () => {
  expect(await printed('scan.nii', '--probe-index=1,0,0')).toMatch(
    /Spacing +2 × 1 × 3 mm[^]*Values +10 to 60, mean 30[^]*At voxel +1, 0, 0: 20/,
  );
});

it('describes the largest volume of a folder, lists the others and opens one by name', async () => {
  expect(await json('study')).toMatchObject({
    dimensions: [3, 3, 1],
    otherSeries: [{ id: 'small.nii', dimensions: [2, 2, 2] }],
  });
  expect(await printed('study')).toContain('(--series "small.nii")');
  expect(await json('study', '--series', 'small.nii')).toMatchObject({ dimensions: [2, 2, 2] });
  await expect(json('study', '--series', 'x')).rejects.toThrow(
    'The input holds "deep/large.nii", "small.nii"',
  );
});

it.each(['pair.hdr', 'pair.img', 'pair.zip', 'a.zarr', 'links/0.nhdr', 'links/3.nhdr'])(
  'finds the partners of %s',
  async (path) => {
    expect(await json(path)).toMatchObject({ dimensions: [2, 2, 2], mean: 3.5 });
  },
);

it.each([
  ['links/1.nhdr', /outside its folder/],
  ['links/2.nhdr', /outside its folder/],
  ['gone.nii', /no such file/],
  ['empty', /folder is empty/],
])('refuses %s', async (path, message) => {
  await expect(json(path)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

it('suggests flags for a raw file, and reads it with them', async () => {
  await expect(json('cube_2x2x2.raw')).rejects.toThrow('--raw-size 2x2x2 --raw-type uint8');
  const flags =
    '--raw-size 3x1x1 --raw-type uint16 --raw-endian big --raw-offset 2 --raw-spacing 1,2,0.5'.split(' ');
  expect(await json('cube_2x2x2.raw', ...flags)).toMatchObject({
    spacing: [1, 2, 0.5],
    min: 0x0203,
    max: 0x0607,
  });
});

it.each([
  '--probe=1,2',
  '--probe=1,,3',
  '--probe-index=0.5,0,0',
  '--raw-size=2x2x2',
  '--raw-size=2x2x0 --raw-type=uint8',
  '--raw-size=2x2x2 --raw-type=text',
  'second.nii',
])('takes %s as wrong usage', async (flags) => {
  await expect(json('scan.nii', ...flags.split(' '))).rejects.toMatchObject({ name: 'UsageError' });
});

describe('the built program', () => {
  // Below the project, so that it finds its dependencies.
  const outDir = resolve('test-output/info-cli');
  beforeAll(() =>
    build({ configFile: 'vite.cli.config.ts', logLevel: 'silent', build: { outDir } }).then(() => {}),
  );
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [join(outDir, 'voxlume.js'), ...args], { encoding: 'utf8', cwd: folder });

  it('keeps warnings apart from results', () => {
    const { status, stdout, stderr } = run('info', 'a.zarr', '--json');
    expect([status, JSON.parse(stdout).max]).toEqual([0, 7]);
    expect(stderr).toMatch(/^warning: The file has no orientation[^\n]*\n$/);
  });

  it.each([
    [1, 'info gone.nii'],
    [2, 'info'],
    [2, 'info scan.nii --nonsense'],
  ])('exits with %d and one line for "%s"', (status, line) => {
    expect(run(...line.split(' '))).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(/^voxlume: [^\n]+\n$/),
    });
  });

  it('prints its help and version', () => {
    expect(run('--help').stdout).toContain('voxlume info PATH');
    expect(run('info', '--help').stdout).toContain('--raw-size');
    expect(run('--version').stdout).toMatch(/^\d+\.\d+\.\d+/);
  });
});
