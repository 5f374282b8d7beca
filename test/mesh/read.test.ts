import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { BufferAttribute, BufferGeometry, Mesh } from 'three';
import { PLYExporter } from 'three/addons/exporters/PLYExporter.js';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { describe, expect, test } from 'vitest';
import { meshFilesAmong } from '../../src/mesh/read/recognise.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { expectNear, real } from '../support/arbitraries.ts';
import {
  CORNERS,
  FACES,
  FACETS,
  INDICES,
  TETRAHEDRON,
  XYZ,
  binaryStl,
  ply,
  read,
  tetrahedronGlb,
  textStl,
} from './files.ts';
import { areaOf, facetsOf, forAllAsync, normalOf, volumeOf } from './support.ts';

const PLY_FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];
const VOLUME = (1.5 * 2.25 * 30) / 6;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const cornerColors = ({ colors, triangles }) =>
  Array.from(triangles, (vertex) => [...colors.subarray(4 * vertex, 4 * vertex + 4)]);

test('any triangles that three.js writes are read as they were', () => {
  const coordinate = fc.float({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const facets = fc.array(
    fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 3, maxLength: 3 }),
    { minLength: 1 },
  );
  return forAllAsync(
    [facets],
    async (given) => {
      const mesh = new Mesh(
        new BufferGeometry().setAttribute(
          'position',
          new BufferAttribute(Float32Array.from(given.flat(2)), 3),
        ),
      );
      const files = [
        ...[false, true].map((binary) => new STLExporter().parse(mesh, { binary })),
        ...[{}, { binary: true }, { binary: true, littleEndian: true }].map((options) =>
          new PLYExporter().parse(mesh, undefined, options),
        ),
      ];
      for (const file of files) expect(facetsOf(await read(file))).toEqual(given);
    },
    30,
  );
});

const TEXT_FORMS = {
  'Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
  'old Macintosh line ends': (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  capitals: (text) => text.toUpperCase(),
  'tabs and empty lines': (text) => `\n${text.replaceAll(' ', ' \t').replaceAll('\n', ' \n\n  ')}`,
  'decimal commas': (text) => text.replaceAll('.', ','),
  exponents: (text) => text.replaceAll('-2.25', '-2.250000E+000').replaceAll('30', '+.3e2'),
  'a DOS ending': (text) => `${text}\x1a`,
  gzip: gzipSync,
};

test.each(Object.entries(TEXT_FORMS))('text with %s is read the same', async (_, change) => {
  for (const text of [textStl(), String(ply('ascii', TETRAHEDRON))]) {
    const mesh = await read(change(text));
    expect([facetsOf(mesh), mesh.warnings]).toEqual([FACETS, []]);
  }
});

test.each([
  ['lps', binaryStl(FACETS, { header: '3D Slicer output. SPACE=LPS' })],
  ['ras', textStl(FACETS, '3D Slicer output. SPACE=RAS')],
  ['lps', ply('binary_little_endian', TETRAHEDRON, { comments: ['VTK generated PLY File', 'SPACE=LPS'] })],
  [undefined, binaryStl(FACETS, { header: 'WORKSPACE=LPS' })],
])('a header gives the space %s, and the numbers stay', async (space, file) => {
  const mesh = await read(file);
  expect([mesh.space, facetsOf(mesh)]).toEqual([space, FACETS]);
});

describe('STL', () => {
  test('corners in one place become one vertex, whatever the sign of zero', async () => {
    const facets = FACETS.with(1, FACETS[1].with(0, [-0, 0, -0]));
    expect((await read(binaryStl(facets))).positions).toHaveLength(12);
  });

  test.each([
    ['a binary header that begins with "solid"', binaryStl(FACETS, { header: 'solid facet normal' }), []],
    ['a count that was never filled in', binaryStl(FACETS, { count: 0 }), []],
    ['a line break after the triangles', [binaryStl(), '\r\n'], []],
    [
      'more triangles than it counts',
      binaryStl([...FACETS, ...FACETS], { count: 4 }),
      [expect.stringMatching(/200 bytes after the 4 triangles/)],
    ],
    [
      'several solids, named by any words',
      textStl(FACETS.slice(0, 1), 'vertex 1 2 3') + textStl(FACETS.slice(1), 'endloop'),
      [],
    ],
    ['normals that are no numbers', textStl().replaceAll('normal 0 0 0', 'normal nan -1.#IND00 inf'), []],
    ['no last line', textStl().replace(/endsolid.*/, ''), [expect.stringMatching(/may be cut short/)]],
  ])('with %s', async (_, file, warnings) => {
    const mesh = await read(file, 'part.STL');
    expect([facetsOf(mesh), mesh.warnings, mesh.colors]).toEqual([FACETS, warnings, undefined]);
  });

  test.each([
    [
      'Materialise',
      'COLOR=\x01\x02\x03\xff',
      [31, 0x8000],
      [
        [255, 0, 0, 255],
        [1, 2, 3, 255],
      ],
    ],
    [
      'VisCAM',
      '',
      [0x8000 + 31, 0],
      [
        [0, 0, 255, 255],
        [204, 204, 204, 255],
      ],
    ],
  ])("%s's colours are read", async (_, header, words, expected) => {
    const colors = cornerColors(await read(binaryStl(FACETS.slice(0, 2), { header, words })));
    expect(colors).toEqual(expected.flatMap((color) => [color, color, color]));
  });
});

describe.each(PLY_FORMATS)('PLY in %s', (format) => {
  test.each(['\n', '\r\n'])(
    'passes over other elements and properties, with lines that end in %j',
    async (lineEnd) => {
      // The first byte after the header is a line feed.
      const elements = {
        camera: [
          ['uint8 lens', 'list uint16 float64 path'],
          [10, [0.5, 2]],
        ],
        face: [
          ['int16 flags', 'list uint32 uint16 vertex_index', 'list uint8 float32 texcoord'],
          ...FACES.map((face) => [-7, face, [0.25]]),
        ],
        vertex: [
          ['float64 z', 'int8 quality', 'float32 y', 'float64 x'],
          ...CORNERS.map(([x, y, z]) => [z, -1, y, x]),
        ],
      };
      const mesh = await read(ply(format, elements, { lineEnd }));
      expect([facetsOf(mesh), mesh.warnings]).toEqual([FACETS, []]);
    },
  );

  test.each([
    ['uint8', [255, 51, 0, 102], [255, 51, 0, 102]],
    ['uint8', [255, 51, 0, 0], [255, 51, 0, 255]],
    ['float32', [1, 0.2, 0, 1], [255, 51, 0, 255]],
    ['float32', [255, 51, 0, 255], [255, 51, 0, 255]],
    ['uint16', [65535, 13107, 0, 65535], [255, 51, 0, 255]],
  ])('has colours of %s, such as %j', async (type, given, expected) => {
    const properties = [...XYZ, ...['red', 'green', 'blue', 'alpha'].map((name) => `${type} ${name}`)];
    const { colors } = await read(
      ply(format, {
        ...TETRAHEDRON,
        vertex: [properties, ...CORNERS.map((corner) => [...corner, ...given])],
      }),
    );
    expect([...colors]).toEqual(CORNERS.flatMap(() => expected));
  });

  test("has faces' colours", async () => {
    const face = [
      [INDICES, 'uint8 red', 'uint8 green', 'uint8 blue'],
      ...FACES.map((corners, place) => [corners, place, 8, 9]),
    ];
    const mesh = await read(ply(format, { ...TETRAHEDRON, face }));
    expect([facetsOf(mesh), cornerColors(mesh)]).toEqual([
      FACETS,
      FACES.flatMap((corners, place) => corners.map(() => [place, 8, 9, 255])),
    ]);
  });

  test('has strips', async () => {
    const mesh = await read(
      ply(format, {
        vertex: TETRAHEDRON.vertex,
        tristrips: [['list int32 int32 vertex_indices'], [[0, 1, 2, 3, 0, -1, 0, 3, 1]]],
      }),
    );
    expectNear([mesh.triangles.length, volumeOf(mesh)], [12, VOLUME]);
  });
});

test('a polygon is covered once and keeps its winding, convex or not', () =>
  forAllAsync(
    [fc.array(real(0.2, 9), { minLength: 4, maxLength: 9 }), fc.nat(2), fc.constantFrom(1, -1)],
    async (radii, axis, turn) => {
      const step = (2 * Math.PI) / radii.length;
      const points = radii.map((radius, place) => {
        const flat = [5, radius * Math.cos(place * step), turn * radius * Math.sin(place * step)];
        return [0, 1, 2].map((part) => flat[(part - axis + 3) % 3]);
      });
      const mesh = await read(
        ply('ascii', { vertex: [XYZ, ...points], face: [[INDICES], [[...points.keys()]]] }),
      );
      const area = radii.reduce(
        (sum, radius, place) => sum + (radius * radii.at(place - 1) * Math.sin(step)) / 2,
        0,
      );
      const facing = facetsOf(mesh).reduce((sum, facet) => sum + normalOf(facet)[axis] / 2, 0);
      expectNear([areaOf(mesh), facing], [area, turn * area], 1e-3);
    },
  ));

test.each([
  ['a.stl', '', /^a\.stl: The file is empty/],
  ['a.stl', binaryStl().subarray(0, 200), /cut short.*its 4 triangles/],
  ['a.stl', binaryStl([]), /no triangles/],
  ['a.stl', binaryStl([[[NaN, 0, 0], ...CORNERS.slice(2)]]), /not a finite number/],
  ['a.stl', textStl().slice(0, 58), /cut short/],
  ['a.stl', textStl().replace('1.5', '1,000.5'), /Line 5 has "1,000.5" where a number should be/],
  ['a.stl', textStl().replace('1.5', '1 5'), /Line 5 has "0" where "vertex" or "endloop" should be/],
  ['a.stl', textStl([CORNERS.slice(2)]), /Line 6 ends a facet that has fewer than three corners/],
  ['a.stl', '<!DOCTYPE html><html>', /web page/],
  ['a.stl', 'version https://git-lfs.github.com/spec/v1', /git lfs pull/],
  ['a.obj', 'v 0 0 0', /STL, PLY and GLB/],
  ['a.gltf', '{"asset": {}}', /Export it as GLB/],
  ['a.ply', ply('ascii', { vertex: TETRAHEDRON.vertex }), /points but no faces/],
  [
    'a.ply',
    ply('ascii', { ...TETRAHEDRON, face: [[INDICES], [[0, 1, 4]]] }),
    /vertex 4, but there are only 4/,
  ],
  [
    'a.ply',
    ply('ascii', { ...TETRAHEDRON, face: [[INDICES], [[0, 1, 1.5]]] }),
    /1.5 where a count or a vertex's index/,
  ],
  ['a.ply', ply('binary_big_endian', TETRAHEDRON).subarray(0, -1), /cut short.*its faces/],
  [
    'a.ply',
    String(ply('ascii', TETRAHEDRON)).replace('vertex 4', 'vertex 4000000000'),
    /cut short.*its vertices/,
  ],
  [
    'a.ply',
    String(ply('ascii', TETRAHEDRON)).replace('float32', 'half'),
    /"property half x", which is not understood/,
  ],
  ['a.glb', tetrahedronGlb().subarray(0, -1), /cut short/],
  ['a.glb', tetrahedronGlb().fill(1, 4, 5), /glTF 1, and only glTF 2/],
  [
    'a.glb',
    tetrahedronGlb({ extensionsRequired: ['KHR_draco_mesh_compression'] }),
    /KHR_draco_mesh_compression.*without compression/,
  ],
  ['a.glb', tetrahedronGlb({ buffers: [{ uri: 'other.bin' }] }), /outside its binary part/],
  ['a.glb', tetrahedronGlb({ bufferViews: [{ byteLength: 44 }] }), /buffer view 0 is shorter/],
  ['a.glb', tetrahedronGlb({ nodes: [{ children: [0] }] }), /node 0 has more than one place/],
  ['a.glb', tetrahedronGlb({ nodes: [{ mesh: 3 }] }), /mesh 3, which it does not have/],
  ['a.glb', tetrahedronGlb({ nodes: [{ mesh: 0, scale: [1] }] }), /damaged at "nodes.0.scale"/],
])('bad input %# (%s) is refused with its cause', async (path, content, message) => {
  await expect(read(content, path)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a damaged file gives a sound mesh, or an error that was foreseen', () => {
  const files = [
    Buffer.from(textStl()),
    binaryStl(),
    ...PLY_FORMATS.map((format) => ply(format, TETRAHEDRON)),
    tetrahedronGlb(),
  ];
  const byte = fc.oneof(fc.nat(255), fc.integer({ min: 48, max: 57 }));
  return forAllAsync(
    [fc.constantFrom(...files), fc.array(fc.tuple(fc.nat(), byte), { maxLength: 3 }), fc.option(fc.nat())],
    async (file, changes, end) => {
      const damaged = Uint8Array.from(file);
      for (const [place, value] of changes) damaged[place % file.length] = value;
      const mesh = await read(
        damaged.subarray(0, end !== null && end % 3 === 0 ? end % file.length : undefined),
        'a.stl',
      ).catch((error) => {
        expect([error instanceof InputError, error.cause]).toEqual([true, undefined]);
      });
      if (mesh) expect(facetsOf(mesh).flat(2).every(Number.isFinite)).toBe(true);
    },
    1500,
  );
});

test('meshes are told from scans by their content, or by a name that they only claim', async () => {
  const contents = {
    a: binaryStl(),
    b: textStl(),
    c: ply('ascii', TETRAHEDRON),
    d: tetrahedronGlb(),
    'e.obj': '',
    IM1: new Uint8Array(84 + 50),
    'f.txt': 'solid tumour',
    '._g.stl': '',
  };
  const found = await meshFilesAmong(
    Object.entries(contents).map(([path, content]) => ({ path, blob: new Blob([content]) })),
  );
  expect(found.map(({ path }) => path)).toEqual(['a', 'b', 'c', 'd', 'e.obj']);
});
