import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { mesh } from '../../src/cli/mesh.ts';
import { readMeshes, readScene } from '../../src/cli/open-scene.ts';
import { UsageError } from '../../src/cli/usage-error.ts';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { writeFiles } from '../package/support/program.ts';
import { expectNear } from '../support/arbitraries.ts';
import { writeSeries } from '../support/dicom-writer.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import { serveVirtualZarr } from '../support/virtual-zarr.ts';
import { binaryStl, read } from './files.ts';
import { extentOf, facetsOf, volumeOf } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'voxlume-mesh-'));
const at = (path) => join(folder, path);

/** A bar from (9, 19, 29) to (17, 21, 31). */
const bar = (...frames) =>
  writeNifti({
    dimensions: [4, 1, 1, frames.length],
    values: frames.flat(),
    type: 'int16',
    sform: affineFromSpacing([2, 2, 2], [10, 20, 30]),
  });
const table = [{ label: 7, name: 'Left kidney', color: [0, 1, 0] }];
const series = writeSeries({
  columns: 2,
  rows: 2,
  positions: [0, 1],
  value: () => 500,
  attributes: { PatientName: 'Doe^Jane' },
});
writeFiles(folder, {
  'bar.nii': bar([-600, -400, -200, 0], [0, 0, -600, -600]),
  'grey.nii': bar([0, 5, 9, 14]),
  'labels.nii': bar([3, 3, 0, 7]),
  ...Object.fromEntries(series.map(({ name, bytes }) => [`Doe/${name}`, bytes])),
  'scenes/part.stl': binaryStl(),
  'scenes/a.json': JSON.stringify({
    layers: [{ source: '../bar.nii', frame: 1, labels: { source: '../labels.nii', table } }],
    meshes: [{ source: 'part.stl' }],
    crop: { min: [9.5, 0, 0] },
  }),
});
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

async function run(input, output, flags) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(console, 'error').mockImplementation(() => {});
  await mesh([
    input.startsWith('http') ? input : at(input),
    '-o',
    at(output),
    ...flags.split(' ').filter(Boolean),
  ]);
  return log.mock.calls.join('\n');
}
const written = (path) => read(readFileSync(at(path)));

test.each([
  ['bar.nii', '--threshold -250', 'ras', [13.5, 19, 29, 17, 21, 31]],
  ['bar.nii', '--threshold=-250 --space lps', 'lps', [-17, -21, 29, -13.5, -19, 31]],
  ['bar.nii', '--threshold -300 --frame 1', 'ras', [9, 19, 29, 13, 21, 31]],
  ['bar.nii', '--threshold -250 --crop -99,0,0,15,99,99', 'ras', [13.5, 19, 29, 15, 21, 31]],
  ['scenes/a.json', '--threshold -300', 'ras', [9.5, 19, 29, 13, 21, 31]],
  ['scenes/a.json', '--label left_kidney', 'ras', [15, 19, 29, 17, 21, 31]],
  ['labels.nii', '--label 3', 'ras', [9, 19, 29, 13, 21, 31]],
])('%s %s', async (input, flags, space, extent) => {
  await run(input, 'out/a.stl', flags);
  const result = await written('out/a.stl');
  expect(result.space).toBe(space);
  expectNear(extentOf(result), extent, 1e-3);
  expect(volumeOf(result)).toBeGreaterThan(0);
});

test('of a scan too large to hold, the crop is read at full resolution', async () => {
  const store = await serveVirtualZarr({ side: 4096 });
  onTestFinished(() => store.close());
  // Only the finest level has the bright voxel at 102.4 mm.
  await run(store.url('0.4'), 'centre.stl', '--threshold 250 --crop 102,102,102,103,103,103');
  expectNear(extentOf(await written('centre.stl')), Array(6).fill(102.4), 0.005);
  expect(console.error.mock.calls.join()).not.toMatch(/too large/);
});

test('it prints the size of what it wrote', async () => {
  const printed = await run('labels.nii', 'all.GLB', '--label all');
  expect(printed).toBe(
    `${at('all.GLB')}: ${facetsOf(await written('all.GLB')).length} triangles, 0.024 ml, 0.64 cm²`,
  );
});

test('labels can go in a file each, with the names and colours of the scene', async () => {
  const { files } = JSON.parse(await run('scenes/a.json', 'organ.ply', '--label 7,3 --split --json'));
  expect(files.map(({ file }) => file)).toEqual([at('organ-7.ply'), at('organ-3.ply')]);
  expect(files[0].surfaces).toMatchObject([
    { label: 7, name: 'Left kidney', volume: expect.closeTo(8), area: expect.closeTo(24) },
  ]);
  expect([...(await written('organ-7.ply')).colors.subarray(0, 4)]).toEqual([0, 255, 0, 255]);
});

test.each(['stl', 'ply', 'glb'])('%s holds nothing of the patient', async (format) => {
  expect(readFileSync(at(`Doe/${series[0].name}`), 'latin1')).toContain('Doe^Jane');
  await run('Doe', `Doe.${format}`, '--threshold 0');
  expect(readFileSync(at(`Doe.${format}`), 'latin1')).not.toMatch(/Doe|Jane/);
});

test.each([
  ['x.stl', '', UsageError, /either --threshold V or --label N/],
  ['x.stl', '--threshold 1 --label 3', UsageError, /either/],
  ['x.obj', '--label 3', UsageError, /\.stl, \.ply or \.glb/],
  ['x.stl', '--threshold bone', UsageError, /--threshold takes a number, not "bone"/],
  ['x.stl', '--label 1.5', UsageError, /--label takes whole numbers/],
  ['x.stl', '--label 3 --space lia', UsageError, /ras or lps/],
  ['x.stl', '--label 3 --simplify 50', UsageError, /above 0 and up to 1/],
  ['x.stl', '--label 3 --crop 1,2,3', UsageError, /two corners/],
  ['x.stl', '--threshold 1 --split', UsageError, /needs --label/],
  ['x.stl', '--threshold 8', InputError, /No voxel reaches 8/],
  ['x.stl', '--label 3,4', InputError, /no label 4\. The map holds 3, 7\./],
  ['x.stl', '--label 3 --frame 1', InputError, /no frame 1/],
])('-o %s %s is refused, and writes nothing', async (output, flags, kind, message) => {
  const error = await run('labels.nii', output, flags).catch((thrown) => thrown);
  expect([error.constructor, error.message, existsSync(at(output))]).toEqual([
    kind,
    expect.stringMatching(message),
    false,
  ]);
});

test('grey values that are taken for labels are warned of', async () => {
  await run('scenes/a.json', 'x.ply', '--label 3');
  expect(console.error.mock.calls.join()).not.toContain('look like labels');
  await run('grey.nii', 'x.ply', '--label 5');
  expect(console.error.mock.calls.join()).toContain('grey.nii: Its values do not look like labels.');
});

test('a mesh in place of a scan is called one', () =>
  expect(run('scenes/part.stl', 'x.stl', '--threshold 1')).rejects.toThrow('This is a mesh, not a scan.'));

test("a scene's mesh is found beside it, and an assumed space is warned of", async () => {
  const warn = vi.spyOn(console, 'error').mockImplementation(() => {});
  const scene = await readScene(at('scenes/a.json'), {});
  expect((await readMeshes(scene))(scene.meshes[0]).triangles).toHaveLength(12);
  await readMeshes({ ...scene, meshes: [{ ...scene.meshes[0], space: 'lps' }] });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/part\.stl: .*RAS was assumed/)]]);
});
