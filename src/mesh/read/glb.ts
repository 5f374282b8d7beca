import { mat4 } from 'gl-matrix';
import { boxOf } from '../../scene/meshes.ts';
import { type Affine, affineFromSpacing, determinant, multiply, subtract } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Mesh } from '../../volume/mesh.ts';
import { MOST_TRIANGLES, reverseWinding, transformed } from '../arrays.ts';
import { displayFromLinear } from '../gamma.ts';
import { joined } from '../join.ts';
import { RAS_FROM_GLTF, spaceMarkedIn } from '../space.ts';
import { trianglesOfRun } from './faces.ts';
import { type Gltf, itemOf, parseGlb, readAccessor } from './gltf.ts';

type Node = Gltf['nodes'][number];
type Primitive = Gltf['meshes'][number]['primitives'][number];

const MODES = { triangles: 4, strip: 5, fan: 6 };
const IDENTITY = affineFromSpacing([1, 1, 1]);
/** Nothing that lies in a scanner is more than this across. */
const MOST_METRES = 5;

/** Many programs ignore that glTF is in metres, and write a scanner's millimetres as they are. */
export function readGlb(bytes: Uint8Array): Mesh {
  const gltf = parseGlb(bytes);
  const mesh = meshOf(gltf, RAS_FROM_GLTF);
  // Our own files stand upright in glTF's space whichever space their vertices are in.
  if (spaceMarkedIn(JSON.stringify(gltf.asset.extras ?? ''))) return { ...mesh, space: 'ras' };
  const { min, max } = boxOf(mesh);
  const metres = Math.max(...subtract(max, min)) / 1000;
  if (metres <= MOST_METRES) return mesh;
  const warning = `In glTF's metres it would be ${Math.round(metres)} m across, so its numbers were taken as millimetres, with z up.`;
  return { ...meshOf(gltf, IDENTITY), warnings: [...(mesh.warnings ?? []), warning] };
}

function meshOf(gltf: Gltf, resultFromGltf: Affine): Mesh {
  const warnings = new Set<string>();
  const parts: Mesh[] = [];
  let corners = 0;
  for (const [node, resultFromNode] of placedNodes(gltf, resultFromGltf)) {
    if (node.mesh === undefined) continue;
    if ('EXT_mesh_gpu_instancing' in node.extensions) warnings.add('Instanced copies were left out.');
    for (const primitive of itemOf(gltf.meshes, node.mesh, 'mesh').primitives) {
      if (node.skin !== undefined || primitive.targets.length > 0)
        warnings.add('It is shown in its rest pose.');
      const part = partOf(gltf, primitive, resultFromNode, warnings);
      if (!part) continue;
      parts.push(part);
      corners += Math.max(part.triangles.length, part.positions.length / 3);
      if (corners > 3 * MOST_TRIANGLES)
        throw new InputError('It has too many triangles to draw. Simplify it.');
    }
  }
  return { ...joined(parts), warnings: [...warnings] };
}

/** The nodes of the default scene, or of all trees if there is no scene. */
function placedNodes({ scene, scenes, nodes }: Gltf, resultFromGltf: Affine): Map<Node, Affine> {
  const children = new Set(nodes.flatMap((node) => node.children));
  const roots =
    scenes.length > 0
      ? itemOf(scenes, scene, 'scene').nodes
      : [...nodes.keys()].filter((node) => !children.has(node));
  const placed = new Map<Node, Affine>();
  const place = (index: number, resultFromParent: Affine): void => {
    const node = itemOf(nodes, index, 'node');
    if (placed.has(node))
      throw new InputError(`It is damaged: node ${index} has more than one place in its tree.`);
    placed.set(node, multiply(resultFromParent, parentFromNode(node)));
  };
  for (const root of roots) place(root, resultFromGltf);
  // The loop also visits what is added during it.
  for (const [node, resultFromNode] of placed)
    for (const child of node.children) place(child, resultFromNode);
  return placed;
}

function parentFromNode({
  matrix,
  rotation = [0, 0, 0, 1],
  translation = [0, 0, 0],
  scale = [1, 1, 1],
}: Node): Affine {
  return (
    matrix ?? (mat4.fromRotationTranslationScale([...IDENTITY], rotation, translation, scale) as number[])
  );
}

function partOf(
  gltf: Gltf,
  primitive: Primitive,
  resultFromNode: Affine,
  warnings: Set<string>,
): Mesh | undefined {
  const { attributes, indices, mode } = primitive;
  if (attributes.POSITION === undefined || !Object.values(MODES).includes(mode)) {
    warnings.add('Its points and lines were left out.');
    return undefined;
  }
  const positions = transformed(readAccessor(gltf, attributes.POSITION, ['VEC3']).values, resultFromNode);
  const count = positions.length / 3;
  const corners =
    indices === undefined
      ? new Uint32Array(count).map((_, corner) => corner)
      : new Uint32Array(readAccessor(gltf, indices, ['SCALAR']).values);
  if (corners.some((corner) => corner >= count))
    throw new InputError('It is damaged: a triangle names a vertex that is not there.');
  const triangles =
    mode === MODES.triangles
      ? corners.subarray(0, corners.length - (corners.length % 3))
      : Uint32Array.from(trianglesOfRun(corners, mode === MODES.fan ? 'fan' : 'strip'));
  if (determinant(resultFromNode) < 0) reverseWinding(triangles);
  return { positions, triangles, colors: colorsOf(gltf, primitive, count, warnings) };
}

/** The material's colour times each vertex's. */
function colorsOf(
  gltf: Gltf,
  { attributes, material }: Primitive,
  count: number,
  warnings: Set<string>,
): Uint8Array | undefined {
  const { alphaMode, pbrMetallicRoughness: look } =
    material === undefined ? {} : itemOf(gltf.materials, material, 'material');
  if (look?.baseColorTexture) warnings.add('Its textures were left out.');
  const own =
    attributes.COLOR_0 === undefined ? undefined : readAccessor(gltf, attributes.COLOR_0, ['VEC3', 'VEC4']);
  if (!own && !look?.baseColorFactor) return undefined;
  const factor = look?.baseColorFactor ?? [1, 1, 1, 1];
  const colors = new Uint8ClampedArray(4 * count).fill(255);
  for (let channel = 0; channel < (alphaMode === 'BLEND' ? 4 : 3); channel++) {
    const levelOf = (linear: number): number => 255 * (channel < 3 ? displayFromLinear(linear) : linear);
    const plain = levelOf(factor[channel]);
    for (let vertex = 0; vertex < count; vertex++) {
      colors[4 * vertex + channel] =
        own && channel < own.width
          ? levelOf(factor[channel] * own.values[vertex * own.width + channel])
          : plain;
    }
  }
  return new Uint8Array(colors.buffer);
}
