import { concatenate } from '../../formats/bytes/source.ts';
import { boxOf } from '../../scene/meshes.ts';
import { multiply } from '../../volume/geometry.ts';
import type { MeshSpace } from '../../volume/mesh.ts';
import { linearFromDisplay } from '../gamma.ts';
import { GLB } from '../layouts.ts';
import { lengthAt, writeVertexNormals } from '../measure.ts';
import { GLTF_FROM_RAS, RAS_FROM_LPS, spaceMark } from '../space.ts';
import type { Surface } from '../surface.ts';

const [FLOAT, UNSIGNED_INT] = [5126, 5125];
const [VERTEX_DATA, INDEX_DATA] = [34962, 34963];

/**
 * The vertices stay the scan's millimetres, bit for bit. The root node turns and scales them into the upright metres
 * that glTF prescribes. Each surface is a named node below it.
 */
export function writeGlb(surfaces: readonly Surface[], space: MeshSpace): Uint8Array<ArrayBuffer> {
  const arrays = surfaces.flatMap((surface) => [
    surface.positions,
    unitNormalsOf(surface),
    surface.triangles,
  ]);
  let byteLength = 0;
  const bufferViews = arrays.map((array) => ({
    buffer: 0,
    byteOffset: (byteLength += array.byteLength) - array.byteLength,
    byteLength: array.byteLength,
    target: array instanceof Uint32Array ? INDEX_DATA : VERTEX_DATA,
  }));
  const names = surfaces.map(({ label }) => label?.name ?? 'Surface');
  const description = {
    asset: {
      version: '2.0',
      generator: 'Voxlume',
      extras: {
        coordinates: `Vertices are in millimetres, ${spaceMark(space)}. The root node makes them metres with y up.`,
      },
    },
    scene: 0,
    scenes: [{ nodes: [surfaces.length] }],
    nodes: [
      ...surfaces.map(({ label }, mesh) => ({
        name: names[mesh],
        mesh,
        extras: label && { label: label.value },
      })),
      {
        name: `${space.toUpperCase()} millimetres`,
        matrix: space === 'ras' ? GLTF_FROM_RAS : multiply(GLTF_FROM_RAS, RAS_FROM_LPS),
        children: [...surfaces.keys()],
      },
    ],
    meshes: names.map((name, index) => ({
      name,
      primitives: [
        {
          attributes: { POSITION: 3 * index, NORMAL: 3 * index + 1 },
          indices: 3 * index + 2,
          material: index,
        },
      ],
    })),
    materials: surfaces.map(({ label }, index) => ({
      name: names[index],
      pbrMetallicRoughness: {
        baseColorFactor: label && [...label.color.map(linearFromDisplay), 1],
        metallicFactor: 0,
        roughnessFactor: 0.6,
      },
    })),
    accessors: surfaces.flatMap((surface, index) => {
      const vectors = { componentType: FLOAT, type: 'VEC3', count: surface.positions.length / 3 };
      return [
        { bufferView: 3 * index, ...vectors, ...boxOf(surface) },
        { bufferView: 3 * index + 1, ...vectors },
        {
          bufferView: 3 * index + 2,
          componentType: UNSIGNED_INT,
          type: 'SCALAR',
          count: surface.triangles.length,
        },
      ];
    }),
    bufferViews,
    buffers: [{ byteLength }],
  };
  const text = new TextEncoder().encode(JSON.stringify(description));
  const json = new Uint8Array(4 * Math.ceil(text.length / 4)).fill(0x20);
  json.set(text);
  const parts = [
    Uint32Array.of(GLB.magic, GLB.version, 28 + json.length + byteLength, json.length, GLB.jsonChunk),
    json,
    Uint32Array.of(byteLength, GLB.binaryChunk),
    ...arrays,
  ];
  return concatenate(parts.map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)));
}

function unitNormalsOf(surface: Surface): Float32Array {
  const normals = new Float32Array(surface.positions.length);
  writeVertexNormals(normals, surface);
  for (let at = 0; at < normals.length; at += 3) {
    // Where triangles cancel out, any direction will do, but glTF demands one.
    if (lengthAt(normals, at) === 0) normals[at] = 1;
    const length = lengthAt(normals, at);
    for (let axis = 0; axis < 3; axis++) normals[at + axis] /= length;
  }
  return normals;
}
