import { validateBytes } from 'gltf-validator';
import { Color } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { writeMesh } from '../../src/mesh/write/write-mesh.ts';
import { neutralMeshName } from '../../src/scene/anonymous.ts';
import { expectNear } from '../support/arbitraries.ts';
import { labelMap, spaced } from '../support/phantoms.ts';
import { read } from './files.ts';
import { extract, facetsOf, facetsOfGeometry, facetsOfScene, label, normalOf } from './support.ts';

const NAME = 'rein gauché\nend_header SPACE=LPS';
const volume = labelMap(([x]) => (x < 31 ? 5 : 300), {
  dimensions: [3, 2, 2],
  axes: spaced(-0.7, 1.1, 2.3),
  centre: [31.3, -68.5, 813.21],
});
const { surfaces } = await extract(volume, [label(5, 'liver', [1, 0.4, 0]), label(300, NAME, [0, 0.4, 1])]);
const RAS = surfaces.flatMap(facetsOf);
const FACETS = { ras: RAS, lps: RAS.map((facet) => facet.map(([x, y, z]) => [-x, -y, z])) };
const textOf = (bytes) => Buffer.from(bytes).toString('latin1');

/** Of the first and the last vertex. three.js holds colours as linear values. */
const endColorsOf = ({ attributes: { color } }) =>
  [0, color.count - 1].map((vertex) => new Color().fromBufferAttribute(color, vertex).getHexString());

describe.each(['ras', 'lps'])('in %s, three.js reads', (space) => {
  const mark = `SPACE=${space.toUpperCase()}`;

  test('STL with its normals, and colours to five bits', () => {
    const bytes = writeMesh(surfaces, 'stl', space);
    const geometry = new STLLoader().parse(bytes.buffer);
    expect(facetsOfGeometry(geometry)).toEqual(FACETS[space]);
    const normals = FACETS[space]
      .map(normalOf)
      .map((normal) => normal.map((part) => part / Math.hypot(...normal)));
    expectNear(
      [...geometry.attributes.normal.array],
      normals.flatMap((normal) => [normal, normal, normal]).flat(),
      1e-6,
    );
    expect(endColorsOf(geometry)).toEqual(['ff6300', '0063ff']);
    expect(textOf(bytes.subarray(0, 80))).toMatch(new RegExp(`^Voxlume [ -~]*${mark}`));
  });

  test("PLY with each label's colour, number and name", () => {
    const bytes = writeMesh(surfaces, 'ply', space);
    const loader = new PLYLoader();
    loader.setCustomPropertyNameMapping({ label: ['label'] });
    const geometry = loader.parse(bytes.buffer);
    expect(facetsOfGeometry(geometry)).toEqual(FACETS[space]);
    expect([...new Set(geometry.attributes.label.array)]).toEqual([5, 300]);
    expect(endColorsOf(geometry)).toEqual(['ff6600', '0066ff']);
    expect(textOf(bytes).match(/comment (label|SPACE).*/g)).toEqual([
      `comment ${mark}`,
      'comment label 5 liver',
      'comment label 300 rein gauche end header SPACE LPS',
    ]);
  });

  test('GLB as upright metres, with named and coloured objects, and the validator finds no fault', async () => {
    const bytes = writeMesh(surfaces, 'glb', space);
    expect((await validateBytes(bytes)).issues.messages).toEqual([]);
    const { scene, asset } = await new GLTFLoader().parseAsync(bytes.buffer, '');
    expectNear(
      facetsOfScene(scene).flat(2),
      RAS.flat().flatMap(([r, a, s]) => [-r / 1000, s / 1000, a / 1000]),
      1e-7,
    );
    const objects = scene.children[0].children;
    expect(objects.flatMap(({ geometry }) => facetsOfGeometry(geometry))).toEqual(FACETS[space]);
    expect(objects.map(({ userData, material }) => [userData, material.color.getHexString()])).toEqual([
      [{ name: 'liver', label: 5 }, 'ff6600'],
      [{ name: NAME, label: 300 }, '0066ff'],
    ]);
    expect(asset.extras.coordinates).toContain(mark);
  });
});

test.each(['stl', 'ply', 'glb'].flatMap((format) => ['ras', 'lps'].map((space) => [format, space])))(
  'our own %s in %s comes back in its place, bit for bit',
  async (format, space) => {
    const mesh = await read(writeMesh(surfaces, format, space));
    expect(facetsOf(mesh)).toEqual(FACETS[mesh.space]);
    expectNear([...mesh.colors.subarray(-4)], [0, 102, 255, 255], format === 'stl' ? 4 : 0);
    expect(mesh.warnings).toEqual([]);
  },
);

test("a threshold's surface has no colours, and one neutral name in every format", async () => {
  const plain = (await extract(volume, 100)).surfaces;
  const meshes = await Promise.all(
    ['stl', 'ply', 'glb'].map((format) => read(writeMesh(plain, format, 'ras'))),
  );
  expect(meshes.map(({ colors }) => colors)).toEqual([undefined, undefined, undefined]);
  expect(new Set(meshes.map(neutralMeshName)).size).toBe(1);
  expect(neutralMeshName(meshes[0])).not.toBe(neutralMeshName(surfaces[0]));
});
