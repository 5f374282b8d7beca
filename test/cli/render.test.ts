import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { decode } from 'fast-png';
import { beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { sceneTextOfPng } from '../../src/scene/png.ts';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import { FACETS, binaryStl } from '../mesh/files.ts';
import { start, writeFiles } from '../package/support/program.ts';
import {
  HALVES,
  HALVES_GREYS,
  HALVES_NIFTI,
  compressedSeries,
  greyScene,
  greysOf,
} from '../package/support/scans.ts';
import { chequeredNifti, chequeredScene, greysIn } from '../render/support/chequered.ts';
import { writeNifti } from '../support/nifti-writer.ts';

const { project, installed } = inject('built');
const folder = join(project, 'render');
const read = (path: string) => new Uint8Array(readFileSync(join(folder, path)));
const begin = (line: string, env = {}, from = installed) =>
  start(process.execPath, [join(from, 'dist/cli/voxlume.js'), 'render', ...line.split(' ')], {
    cwd: folder,
    env: { ...process.env, ...env },
  });
const render = (...args: Parameters<typeof begin>) => begin(...args).ended;
const oneLine = (pattern: string) =>
  expect.stringMatching(new RegExp(`^voxlume: [^\\n]*${pattern}[^\\n]*\\n$`));
/** As in a user's shell, where nothing has pointed Dawn at a software adapter. */
const UNPREPARED = { VK_ICD_FILENAMES: undefined };

beforeAll(() =>
  writeFiles(folder, {
    'Jane Doe/halves.nii': HALVES_NIFTI,
    'halves.nii': HALVES_NIFTI,
    'other/Halves.nii': HALVES_NIFTI,
    'cut.nii': HALVES_NIFTI.subarray(0, 500),
    'scenes/grey.json': JSON.stringify(greyScene('../Jane Doe/halves.nii')),
    'scenes/misspelt.json': '{ "layers": [{ "source": "x", "treshold": 1 }] }',
    // Slicer's format: opaque, and from black at 0 to white at 510.
    'dim.vp': '1\n0\n1\n0\n0\n1\n4 0 1 510 1\n4 0 1 255 1\n8 0 0 0 0 510 1 1 1\n',
    'taken.png/file': '',
    ...compressedSeries('series'),
  }),
);

it('turns a scene whose source is relative to it, and reports each frame', async () => {
  const { status, stdout, stderr } = await render(
    'scenes/grey.json -o turn/t.png --size 32x32 --turntable 2 --json',
    UNPREPARED,
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(JSON.parse(stdout)).toEqual({
    adapter: expect.stringMatching(/\w/),
    frames: ['turn/t-000.png', 'turn/t-001.png'].map((file) => ({ file, milliseconds: expect.any(Number) })),
  });
  expect(readdirSync(join(folder, 'turn'))).toEqual(['t-000.png', 't-001.png']);
  expect(greysOf(read('turn/t-000.png'))).toEqual(HALVES_GREYS);
  expect(greysOf(read('turn/t-001.png'))).toEqual(HALVES_GREYS.toReversed());
  const stored = JSON.parse(sceneTextOfPng(read('turn/t-001.png')));
  expect(stored.layers[0].source).toMatch(/^scan-[\da-f]{8}$/);
  expect(stored.camera.position[1]).toBeCloseTo(-50);
});

it('puts modes side by side, with the transfer function of a file', async () => {
  const result = await render('scenes/grey.json -o row.png --size 32x32 --mode mip,minip --preset dim.vp');
  expect(result).toMatchObject({ status: 0, stdout: 'row.png\n' });
  const { width, height, data } = decode(read('row.png'));
  expect([width, height]).toEqual([64, 32]);
  expect([12, 20, 44, 52].map((x) => data[4 * (16 * 64 + x)])).toEqual([100, 50, 100, 50]);
});

it('draws every kind of input in one run, and goes on past the bad ones', async () => {
  const inputs = 'halves.nii cut.nii other/Halves.nii gone.nii scenes/misspelt.json series sample:brain-mri';
  const { status, stdout, stderr } = await render(`${inputs} -o many --size 16x16 --mode mip`);
  const drawn = ['halves.png', 'Halves.2.png', 'series.png', 'brain-mri.png'];
  expect([status, stdout]).toEqual([1, drawn.map((name) => `${join('many', name)}\n`).join('')]);
  expect(stderr.match(/^voxlume: \S+ was left out/gm)).toEqual(
    ['cut.nii', 'gone.nii', 'scenes/misspelt.json'].map((input) => `voxlume: ${input} was left out`),
  );
  expect(stderr).toContain('has no field "treshold"');
  expect(readdirSync(join(folder, 'many')).sort()).toEqual(drawn.sort());
  expect(Math.max(...greysOf(read('many/brain-mri.png')))).toBeGreaterThan(50);
});

it('leaves the old picture when the input is bad, and nothing when it cannot write', async () => {
  writeFiles(folder, { 'old.png': 'old' });
  const before = readdirSync(folder);
  expect(await render('cut.nii -o old.png --json')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: oneLine('cut short'),
  });
  expect(await render('scenes/grey.json -o taken.png --size 8x8')).toMatchObject({
    status: 1,
    stderr: oneLine('taken.png cannot be written'),
  });
  expect([readdirSync(folder), readFileSync(join(folder, 'old.png'), 'utf8')]).toEqual([before, 'old']);
});

it('stops drawing when it is told to, also in the process that it started', async () => {
  const { child, printed, ended } = begin(
    'scenes/grey.json -o long/t.png --size 64x64 --turntable 9999',
    UNPREPARED,
  );
  await printed(/t-000/);
  child.kill();
  // The output closes only when every process that holds it has ended.
  expect((await ended).signal).toBe('SIGTERM');
  expect(existsSync(join(folder, 'long/t-9998.png'))).toBe(false);
});

it('goes on with another device when one is lost, and gives up plainly when all are', async () => {
  // Destroys as many devices as the environment says, each as soon as it is asked to compile.
  writeFiles(folder, {
    'lose.mjs': `import { globals } from 'webgpu';
      let left = Number(process.env.LOSSES);
      const doomed = new WeakSet();
      const { createShaderModule } = globals.GPUDevice.prototype;
      globals.GPUDevice.prototype.createShaderModule = function (descriptor) {
        if (!doomed.has(this) && left-- > 0) doomed.add(this), this.destroy();
        return createShaderModule.call(this, descriptor);
      };`,
  });
  const losing = (LOSSES: number) =>
    render(`scenes/grey.json -o lost-${LOSSES}.png --size 16x16`, {
      LOSSES,
      NODE_OPTIONS: '--import ./lose.mjs',
    });
  expect(await losing(1)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: .*device was lost.*\n$/),
  });
  expect(greysOf(read('lost-1.png'))).toEqual(HALVES_GREYS);
  const { status, stderr } = await losing(9);
  expect([status, stderr.split('\n').at(-2), existsSync(join(folder, 'lost-9.png'))]).toEqual([
    1,
    'voxlume: The graphics device was lost 5 times in a row, even with lower limits.',
    false,
  ]);
});

it('reduces a file to the memory that it is given, and waits for the detail in view', async () => {
  writeFiles(folder, {
    'fine.nii': chequeredNifti(),
    'fine.json': JSON.stringify(chequeredScene('fine.nii')),
  });
  const { status, stderr } = await render('fine.json -o fine.png --size 16x16 --memory 2');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/was reduced by[^]*full resolution in view/)]);
  expect(greysIn(decode(read('fine.png')))).toEqual([100, 200]);
});

it('warns of a mesh outside the scan, and of the space that would put it inside', async () => {
  const moved = (x: number, z: number) =>
    binaryStl(FACETS.map((facet) => facet.map((at) => [at[0] + x, at[1], at[2] + z])));
  const meshes = ['inside.stl', 'mirrored.stl', 'above.stl'].map((source) => ({ source, space: 'ras' }));
  writeFiles(folder, {
    'aside.nii': writeNifti({ ...HALVES, sform: affineFromSpacing([1, 1, 1], [46.5, -3.5, -3.5]) }),
    'inside.stl': moved(50, 0),
    'mirrored.stl': moved(-50, 0),
    'above.stl': moved(50, 90),
    'meshes.json': JSON.stringify({
      ...greyScene('aside.nii'),
      meshes: [...meshes, { ...meshes[2], visible: false }],
    }),
  });
  const { status, stderr } = await render('meshes.json -o meshes.png --size 8x8');
  expect([status, ...stderr.trim().split('\n')]).toEqual([
    0,
    expect.stringMatching(/mirrored\.stl: .*wholly outside the scan\. Read as LPS/),
    expect.stringMatching(/above\.stl: .*wholly outside the scan.*not registered/),
  ]);
});

it('puts --light in place of a view’s own', async () => {
  const views = [{ mode: 'slice', light: { look: 'dramatic' } }];
  writeFiles(folder, { 'lit.json': JSON.stringify({ ...greyScene('halves.nii'), views }) });
  await render('lit.json -o lit.png --size 8x8 --light soft');
  const stored = JSON.parse(sceneTextOfPng(read('lit.png')));
  expect([stored.light, stored.views]).toEqual([{ look: 'soft' }, [{ mode: 'slice' }]]);
});

it.each([
  ['halves.nii -o a.png --memory 2G', '--memory'],
  ['halves.nii -o a.png --light dim', 'not "dim"'],
  ['halves.nii', 'needs -o'],
  ['halves.nii -o a.jpg', '.png'],
  ['halves.nii cut.nii -o a.png', 'names a folder'],
  ['halves.nii -o a.png --size 0x8', '--size'],
  ['halves.nii -o a.png --mode mipp', 'not "mipp"'],
  ['halves.nii -o a.png --turntable 1.5', '--turntable'],
  ['scenes/grey.json -o a.png --series x', 'is a scene'],
])('takes "%s" for wrong usage', async (line, complaint) => {
  expect(await render(line)).toMatchObject({ status: 2, stdout: '', stderr: oneLine(complaint) });
});

describe('on a machine that lacks something', () => {
  /** A copy of the program that finds every package but these. */
  function installedWithout(...missing: string[]) {
    const copy = mkdtempSync(join(tmpdir(), 'voxlume-without-'));
    onTestFinished(() => rmSync(copy, { recursive: true }));
    for (const part of ['dist/cli', 'package.json'])
      cpSync(join(installed, part), join(copy, part), { recursive: true });
    mkdirSync(join(copy, 'node_modules'));
    for (const name of readdirSync('node_modules').filter((other) => !missing.includes(other)))
      symlinkSync(resolve('node_modules', name), join(copy, 'node_modules', name), 'junction');
    return copy;
  }

  it('says how to get Dawn', async () => {
    const result = await render('halves.nii -o a.png', { NODE_PATH: undefined }, installedWithout('webgpu'));
    expect(result).toMatchObject({ status: 1, stderr: oneLine('npm install webgpu') });
  });

  // Elsewhere Dawn does not go through Vulkan, so a real GPU cannot be hidden from it.
  it.runIf(process.platform === 'linux')('says how to get an adapter', async () => {
    const env = {
      VK_ICD_FILENAMES: join(folder, 'none.json'),
      VOXLUME_CHROME: join(folder, 'dim.vp'),
      NODE_PATH: undefined,
    };
    const result = await render('halves.nii -o a.png', env, installedWithout('@sparticuz'));
    expect(result).toMatchObject({ status: 1, stderr: oneLine('no GPU.*npm install @sparticuz/chromium') });
  });
});
