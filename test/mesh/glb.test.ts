import fc from 'fast-check';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { expect, test } from 'vitest';
import { direction, expectNear, point } from '../support/arbitraries.ts';
import { CORNERS, FACES, FACETS, glb, read, tetrahedronGlb } from './files.ts';
import { facetsOf, facetsOfScene, forAllAsync, volumeOf } from './support.ts';

const upright = (facets) => facets.flat().flatMap(([x, y, z]) => [-x, z, y]);

test("its metres become millimetres, with its up at the head and its front at the patient's", async () => {
  const mesh = await read(tetrahedronGlb());
  expectNear(facetsOf(mesh).flat(2), upright(FACETS), 1e-5);
  expect([mesh.space, mesh.colors, mesh.warnings]).toEqual([undefined, undefined, []]);
});

test('one that would be many metres across is taken as millimetres, and says so', async () => {
  const mesh = await read(tetrahedronGlb({ scale: 1 }));
  expect([facetsOf(mesh), mesh.warnings]).toEqual([
    FACETS,
    [expect.stringMatching(/30 m across.*millimetres/)],
  ]);
});

test('nodes place it as three.js does, and a mirror leaves it wound outwards', () => {
  const factor = fc.constantFrom(-2, 0.5, 1);
  const node = fc.record({
    translation: point(0.1),
    rotation: direction.map((axis) => [...axis, 1].map((part) => part / Math.hypot(...axis, 1))),
    scale: fc.tuple(factor, factor, factor),
  });
  const matrix = [0, 1, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 0.1, 0.2, 0.3, 1];
  return forAllAsync(
    [node, node],
    async (parent, child) => {
      const file = tetrahedronGlb({
        nodes: [{ ...parent, children: [1] }, { matrix, children: [2] }, { ...child, mesh: 0 }, { mesh: 0 }],
      });
      const { scene } = await new GLTFLoader().parseAsync(new Uint8Array(file).buffer, '');
      const mesh = await read(file);
      const isMirrored =
        -Math.sign([...parent.scale, ...child.scale].reduce((product, part) => product * part)) < 0;
      const expected = facetsOfScene(scene).map(([a, b, c]) => (isMirrored ? [b, a, c] : [a, b, c]));
      expectNear(
        facetsOf(mesh).flat(2),
        upright(expected).map((part) => 1000 * part),
        1e-3,
      );
      expect(volumeOf(mesh)).toBeGreaterThan(0);
    },
    20,
  );
});

test('primitives are joined, with linear colours made display values', async () => {
  const primitives = [
    { attributes: { POSITION: 0 }, indices: 1, material: 0 },
    { attributes: { POSITION: 0, COLOR_0: 2 }, mode: 5, material: 1 },
    { attributes: { POSITION: 0 }, mode: 6 },
    { attributes: { POSITION: 0 }, mode: 1 },
  ];
  const mesh = await read(
    tetrahedronGlb({
      meshes: [{ primitives }],
      materials: [
        { pbrMetallicRoughness: { baseColorFactor: [1, 0.2159, 0, 0.5] } },
        {
          alphaMode: 'BLEND',
          pbrMetallicRoughness: { baseColorFactor: [0.2159, 1, 1, 1], baseColorTexture: { index: 0 } },
        },
      ],
      accessors: [{ bufferView: 2, componentType: 5121, normalized: true, type: 'VEC4', count: 4 }],
      arrays: [Uint8Array.from(CORNERS.flatMap(() => [255, 0, 255, 51]))],
    }),
  );
  expect([...mesh.triangles]).toEqual([...FACES.flat(), 4, 5, 6, 6, 5, 7, 8, 9, 10, 8, 10, 11]);
  expect([...mesh.colors]).toEqual(
    [
      [255, 128, 0, 255],
      [128, 0, 255, 51],
      [204, 204, 204, 255],
    ].flatMap((color) => CORNERS.flatMap(() => color)),
  );
  expect(mesh.warnings).toEqual(['Its textures were left out.', 'Its points and lines were left out.']);
});

test('positions may be interleaved, whole numbers and sparse', async () => {
  const sparse = { count: 1, indices: { bufferView: 1, componentType: 5121 }, values: { bufferView: 2 } };
  const description = {
    extensionsRequired: ['KHR_mesh_quantization'],
    nodes: [{ mesh: 0, scale: [0.001, 0.001, 0.001] }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, byteOffset: 2, componentType: 5122, type: 'VEC3', count: 3, sparse }],
    bufferViews: [{ byteStride: 8 }],
  };
  const mesh = await read(
    glb(description, [
      Int16Array.of(9, 1, 2, 3, 9, 0, 0, 0, 9, -7, 8, 9),
      Uint8Array.of(1),
      Int16Array.of(4, 5, -6),
    ]),
  );
  expect([...mesh.positions]).toEqual([-1, 3, 2, -4, -6, 5, 7, 9, 8]);
});
