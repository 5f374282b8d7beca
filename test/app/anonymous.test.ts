import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameFiles } from '../../src/app/opening/local-files.ts';
import { anonymous, neutralMeshName, neutralName } from '../../src/scene/anonymous.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { partOf } from '../../src/volume/read-part.ts';
import { analyse } from '../../src/volume/scan.ts';
import { scanOfValues } from './scans.ts';

const scan = scanOfValues((voxel) => voxel);
const NEUTRAL = neutralName(scan);
const leaving = (layer, disclosure?) => anonymous({ layers: [layer] }, () => scan, disclosure);
const ALL = { addresses: true, fileNames: true };

test.each([
  ['sample:head-ct', 'sample:head-ct', 'sample:head-ct', 'sample:head-ct'],
  ['Doe.nii.gz', NEUTRAL, NEUTRAL, 'Doe.nii.gz'],
  ['Doe.nii (2)', NEUTRAL, NEUTRAL, 'Doe.nii'],
  ['Doe/ct.nii', NEUTRAL, NEUTRAL, NEUTRAL],
  ['C:\\Doe\\ct.nii', NEUTRAL, NEUTRAL, NEUTRAL],
  ['Doe.dcm', NEUTRAL, NEUTRAL, NEUTRAL],
  ['Doe.zip', NEUTRAL, NEUTRAL, NEUTRAL],
  ['blob:https://a.example/1.nii', NEUTRAL, NEUTRAL, NEUTRAL],
  ['http://127.0.0.1:8080/Doe/ct.nii?key=1', NEUTRAL, NEUTRAL, 'ct.nii'],
  ['http://localhost/my%20ct.nii', NEUTRAL, NEUTRAL, 'my ct.nii'],
  ['http://localhost/Doe%2Fct.nii', NEUTRAL, NEUTRAL, 'ct.nii'],
  ['http://localhost/Doe.zip', NEUTRAL, NEUTRAL, NEUTRAL],
  [
    'https://me:secret@a.example/ct.nii;jsessionid=1?token=2#3',
    NEUTRAL,
    'https://a.example/ct.nii',
    'https://a.example/ct.nii',
  ],
])('%s is %s in a picture, %s in a link and %s in a saved scene', (source, ...expected) => {
  const disclosures = [{}, { addresses: true }, ALL];
  expect(disclosures.map((disclosure) => leaving({ source }, disclosure).layers[0].source)).toEqual(expected);
});

test.each([
  ['liver_1.nii.gz', 'liver_1.nii.gz (2)'],
  ['http://localhost/images/1.nii', 'http://localhost/labels/1.nii'],
  ['https://a.example/download?id=1', 'https://a.example/download?id=2'],
])('%s and %s stay two scans', (source, labels) => {
  const mask = scanOfValues((voxel) => voxel % 2);
  const scanOf = (asked) => (asked.source === source ? scan : mask);
  const [layer] = anonymous({ layers: [{ source, labels: { source: labels } }] }, scanOf, ALL).layers;
  expect([layer.source, layer.labels.source]).toEqual([NEUTRAL, neutralName(mask)]);
});

test('a series is kept only where it is a number, or a name that may be disclosed', () => {
  const seriesOf = (series, disclosure?) =>
    leaving({ source: 'local files', series }, disclosure).layers[0].series;
  expect([
    seriesOf('series-3-2'),
    seriesOf('Doe.nii'),
    seriesOf('t1.nii', ALL),
    seriesOf('Doe/t1.nii', ALL),
  ]).toEqual(['series-3-2', undefined, 't1.nii', undefined]);
});

test('no local name reaches a link, from a layer or from its labels', () => {
  const name = fc
    .tuple(fc.string(), fc.constantFrom('', '.nii', '.dcm', '/a.nrrd'))
    .map(([start, end]) => `x${start}Patient${end}`);
  fc.assert(
    fc.property(name, name, name, (source, series, labels) => {
      const text = JSON.stringify(
        leaving({ source, series, labels: { source: labels, series } }, { addresses: true }),
      );
      expect(text).not.toContain('Patient');
      expect(parseScene(JSON.parse(text)).version).toBe(1);
    }),
    { seed: 1 },
  );
});

test('the neutral name follows the values, not the object', () => {
  expect(neutralName(scanOfValues((voxel) => voxel))).toBe(NEUTRAL);
  expect(neutralName(scanOfValues((voxel) => voxel ** 2))).not.toBe(NEUTRAL);
});

test.each([
  [['Doe/1.dcm', 'Doe/a/2.dcm'], { name: 'local files', title: 'Doe', paths: ['1.dcm', 'a/2.dcm'] }],
  [['Doe.dcm'], { name: 'local files', title: 'Doe.dcm' }],
  [['a.nii', 'b.nii'], { name: 'local files', title: '2 files' }],
  [['a.img', 'a.hdr'], { name: 'a.hdr' }],
  [['a.raw', 'a.mhd'], { name: 'a.mhd' }],
  [['a.raw'], { name: 'a.raw' }],
])('the files %j are named %j', (paths, naming) => expect(nameFiles(paths)).toMatchObject(naming));

const meshAt = (x) => ({
  positions: Float32Array.of(x, 0, 0, 0, 1, 0, 0, 0, 1),
  triangles: Uint32Array.of(0, 1, 2),
});
const meshesLeaving = (sources, disclosure) =>
  anonymous(
    { layers: [{ source: 'sample:a' }], meshes: sources.map((source) => ({ source, space: 'lps' })) },
    () => scan,
    {
      ...disclosure,
      meshOf: ({ source }) => meshAt(sources.indexOf(source)),
    },
  ).meshes;

test.each([
  ['Doe.stl', undefined, 'Doe.stl'],
  ['Doe.glb (2)', undefined, 'Doe.glb'],
  ['Doe/implant.ply', undefined, undefined],
  ['http://127.0.0.1:8080/Doe/implant.stl', undefined, 'implant.stl'],
  ['https://a.example/implant.stl?token=1', 'https://a.example/implant.stl', 'https://a.example/implant.stl'],
])('the mesh %s is unnamed in a picture, %s in a link and %s in a saved scene', (source, ...named) => {
  expect([{}, { addresses: true }, ALL].flatMap((disclosure) => meshesLeaving([source], disclosure))).toEqual(
    [undefined, ...named].map((name) => ({ source: name ?? neutralMeshName(meshAt(0)), space: 'lps' })),
  );
});

test('two meshes of one name stay two', () => {
  const [first, second] = meshesLeaving(['a.stl', 'a.stl (2)'], ALL).map(({ source }) => source);
  expect([first, second]).toEqual([0, 1].map((x) => neutralMeshName(meshAt(x))));
  expect(first).not.toBe(second);
});

test('a reduced scan has one neutral name, whatever it is reduced to', () => {
  const [coarse, coarser] = [2, 1].map((side) =>
    analyse(partOf(scan.volume, { budget: { side, voxels: 1e9, bytes: 1e9 } })),
  );
  expect(coarse.volume.dimensions).not.toEqual(coarser.volume.dimensions);
  expect(neutralName(coarse)).toBe(neutralName(coarser));
});
