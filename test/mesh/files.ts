import { readMesh } from '../../src/mesh/read/read-mesh.ts';
import { encodeValues } from '../support/values.ts';

export const read = (content, path = 'mesh') => readMesh({ path, blob: new Blob([content].flat()) });

/** Wound outwards, and unlike its mirror image. */
export const CORNERS = [
  [0, 0, 0],
  [1.5, 0, 0],
  [0, -2.25, 0],
  [0, 0, 30],
];
export const FACES = [
  [0, 1, 2],
  [0, 3, 1],
  [1, 3, 2],
  [0, 2, 3],
];
export const FACETS = FACES.map((face) => face.map((corner) => CORNERS[corner]));

export const textStl = (facets = FACETS, name = 'part') =>
  [
    `solid ${name}`,
    ...facets.flatMap((facet) => [
      'facet normal 0 0 0',
      'outer loop',
      ...facet.map((point) => `vertex ${point.join(' ')}`),
      'endloop',
      'endfacet',
    ]),
    `endsolid ${name}\n`,
  ].join('\n');

export function binaryStl(facets = FACETS, { header = '', count = facets.length, words = [] } = {}) {
  return Buffer.concat([
    Buffer.from(header.padEnd(80, '\0'), 'latin1'),
    encodeValues([count], 'uint32'),
    ...facets.flatMap((facet, place) => [
      encodeValues([0, 0, 0, ...facet.flat()], 'float32'),
      encodeValues([words[place] ?? 0], 'uint16'),
    ]),
  ]);
}

/** Each element is its properties, such as 'float32 x' or 'list uint8 int32 vertex_indices', and then its rows. */
export function ply(format, elements, { comments = [], lineEnd = '\n' } = {}) {
  const lines = Object.entries(elements).flatMap(([name, [properties, ...rows]]) => [
    `element ${name} ${rows.length}`,
    ...properties.map((property) => `property ${property}`),
  ]);
  const header = [
    'ply',
    `format ${format} 1.0`,
    ...comments.map((text) => `comment ${text}`),
    ...lines,
    'end_header',
    '',
  ];
  const body = Object.values(elements).flatMap(([properties, ...rows]) =>
    rows.flatMap((row) => {
      const parts = row.flatMap((value, place) => {
        const types = properties[place].split(' ');
        return types[0] === 'list'
          ? [
              [[value.length], types[1]],
              [value, types[2]],
            ]
          : [[[value], types[0]]];
      });
      if (format === 'ascii') return Buffer.from(parts.flatMap(([values]) => values).join(' ') + lineEnd);
      return parts.map(([values, type]) => encodeValues(values, type, format === 'binary_big_endian'));
    }),
  );
  return Buffer.concat([Buffer.from(header.join(lineEnd)), ...body]);
}

export const XYZ = ['float32 x', 'float32 y', 'float32 z'];
export const INDICES = 'list uint8 int32 vertex_indices';
export const TETRAHEDRON = { vertex: [XYZ, ...CORNERS], face: [[INDICES], ...FACES.map((face) => [face])] };

/** Each array becomes the buffer view of its place. */
export function glb(description, arrays) {
  const padded = (bytes, filler) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
  const parts = arrays.map((array) => padded(Buffer.from(array.buffer), 0));
  const binary = Buffer.concat(parts);
  const bufferViews = arrays.map(({ byteLength }, place) => ({
    buffer: 0,
    byteOffset: Buffer.concat(parts.slice(0, place)).length,
    byteLength,
    ...description.bufferViews?.[place],
  }));
  const whole = {
    asset: { version: '2.0' },
    buffers: [{ byteLength: binary.length }],
    ...description,
    bufferViews,
  };
  const json = padded(Buffer.from(JSON.stringify(whole)), ' ');
  const words = (...values) => encodeValues(values, 'uint32');
  return Buffer.concat([
    Buffer.from('glTF'),
    words(2, 28 + json.length + binary.length, json.length),
    Buffer.from('JSON'),
    json,
    words(binary.length),
    Buffer.from('BIN\0'),
    binary,
  ]);
}

/** The tetrahedron in metres, unless `scale` says otherwise. */
export const tetrahedronGlb = ({
  primitive = {},
  accessors = [],
  arrays = [],
  scale = 0.001,
  ...description
} = {}) =>
  glb(
    {
      scenes: [{ nodes: [0] }],
      nodes: [{ mesh: 0 }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, ...primitive }] }],
      accessors: [
        { bufferView: 0, componentType: 5126, type: 'VEC3', count: 4 },
        { bufferView: 1, componentType: 5121, type: 'SCALAR', count: 12 },
        ...accessors,
      ],
      ...description,
    },
    [Float32Array.from(CORNERS.flat(), (part) => scale * part), Uint8Array.from(FACES.flat()), ...arrays],
  );
