import { type Bounds, type Vec3, cornersOf } from '../volume/geometry.ts';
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
  const [x, y] = signsOf(space);
  return cornersOf(boxOf(mesh)).map((corner) => [x * corner[0], y * corner[1], corner[2]]);
}

const boxes = new WeakMap<Mesh, Bounds>();

/** In the mesh's own space. Vertices that no triangle uses do not count. */
export function boxOf(mesh: Mesh): Bounds {
  const known = boxes.get(mesh);
  if (known) return known;
  const { positions, triangles } = mesh;
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let corner = 0; corner < triangles.length; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * triangles[corner] + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  boxes.set(mesh, { min, max });
  return { min, max };
}
