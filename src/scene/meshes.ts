import { type Bounds, type Vec3, boundsOf, cornersOf, mapVec3 } from '../volume/geometry.ts';
import type { Mesh, MeshSpace } from '../volume/mesh.ts';
import type { SceneMesh, Source } from './schema.ts';

/** A mesh as a view draws it. */
export interface DrawnMesh {
  readonly mesh: Mesh;
  readonly space: MeshSpace;
  /** Without one, the mesh shows the colours of its vertices. */
  readonly color?: Vec3;
  /** Zero if it is hidden. */
  readonly opacity: number;
}

/** Unlike any tissue, and unlike each other. */
const MESH_COLORS: readonly Vec3[] = [
  [0.36, 0.68, 0.92],
  [0.4, 0.8, 0.52],
  [0.72, 0.52, 0.92],
  [0.95, 0.78, 0.28],
  [0.28, 0.8, 0.78],
  [0.93, 0.48, 0.7],
];

const SAMPLED_VERTICES = 64;

/** For the scene's mesh at this index, if neither the scene nor the file gives it a colour. */
export function usualMeshColor(index: number): Vec3 {
  return MESH_COLORS[index % MESH_COLORS.length];
}

export function resolveMeshes(entries: readonly SceneMesh[], meshOf: (source: Source) => Mesh): DrawnMesh[] {
  return entries.map((entry, index) => {
    const mesh = meshOf(entry);
    return {
      mesh,
      space: entry.space ?? mesh.space ?? 'ras',
      color: entry.color ?? (mesh.colors ? undefined : usualMeshColor(index)),
      opacity: entry.visible === false ? 0 : (entry.opacity ?? 1),
    };
  });
}

/** The factor on each axis that takes a mesh's space to the world's, and back. */
export function signsOf(space: MeshSpace): Vec3 {
  return space === 'lps' ? [-1, -1, 1] : [1, 1, 1];
}

/** Of the mesh's box, in world space. */
export function meshCorners({ mesh, space }: DrawnMesh): Vec3[] {
  return inWorld(cornersOf(boxOf(mesh)), space);
}

/** Points that a camera has to take in, in world space. The box's corners would leave a round mesh too small. */
export function meshLandmarks({ mesh, space }: DrawnMesh): Vec3[] {
  return inWorld(landmarksOf(mesh), space);
}

/** In the mesh's own space. Vertices that no triangle uses do not count. */
export function boxOf(mesh: Mesh): Bounds {
  return boundsOf(landmarksOf(mesh));
}

function inWorld(points: readonly Vec3[], space: MeshSpace): Vec3[] {
  const signs = signsOf(space);
  return points.map((point) => mapVec3((axis) => signs[axis] * point[axis]));
}

const landmarks = new WeakMap<Mesh, Vec3[]>();

/** The outermost vertex each way along each axis, and an even sample of the rest. */
function landmarksOf(mesh: Mesh): Vec3[] {
  const known = landmarks.get(mesh);
  if (known) return known;
  const { positions, triangles } = mesh;
  // Marking them first lets each vertex be read once, in order: a large mesh would otherwise hold up the page.
  const isUsed = new Uint8Array(positions.length / 3);
  for (let corner = 0; corner < triangles.length; corner++) isUsed[triangles[corner]] = 1;
  const outermost = [0, 1, 2].flatMap((axis) => {
    let lowest = triangles[0];
    let highest = lowest;
    for (let vertex = 0; vertex < isUsed.length; vertex++) {
      if (isUsed[vertex] === 0) continue;
      const value = positions[3 * vertex + axis];
      if (value < positions[3 * lowest + axis]) lowest = vertex;
      if (value > positions[3 * highest + axis]) highest = vertex;
    }
    return [lowest, highest];
  });
  const sample = Array.from(
    { length: SAMPLED_VERTICES },
    (_, index) => triangles[Math.floor((index * triangles.length) / SAMPLED_VERTICES)],
  );
  const found = [...new Set([...outermost, ...sample])].map((vertex) =>
    mapVec3((axis) => positions[3 * vertex + axis]),
  );
  landmarks.set(mesh, found);
  return found;
}
