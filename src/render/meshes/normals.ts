import type { Mesh } from '../../volume/mesh.ts';
import type { Pauses } from './pauses.ts';

export interface Faces {
  /** Unit vectors, or zero for a triangle without area. */
  readonly normals: Float32Array;
  readonly areas: Float32Array;
}

/** Triangles that meet at more than 40 degrees keep their edge, as an implant's should. */
const CREASE_COSINE = Math.cos((40 * Math.PI) / 180);

/** A corner looks at no more of its vertex's triangles, or a fan of n would take n² steps. */
const MOST_NEIGHBOURS = 32;

export async function faceNormals({ positions: at, triangles }: Mesh, pauses: Pauses): Promise<Faces> {
  const normals = new Float32Array(triangles.length);
  const areas = new Float32Array(triangles.length / 3);
  for (let first = 0; first < triangles.length; first += 3) {
    const a = 3 * triangles[first];
    const b = 3 * triangles[first + 1];
    const c = 3 * triangles[first + 2];
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      const u = (axis + 1) % 3;
      const v = (axis + 2) % 3;
      const part =
        (at[b + u] - at[a + u]) * (at[c + v] - at[a + v]) - (at[b + v] - at[a + v]) * (at[c + u] - at[a + u]);
      normals[first + axis] = part;
      square += part * part;
    }
    const size = Math.sqrt(square);
    for (let axis = 0; axis < 3; axis++) normals[first + axis] /= size || 1;
    areas[first / 3] = size / 2;
    if (pauses.isDue(1)) await pauses.pause();
  }
  return { normals, areas };
}

/** For each corner of each triangle, a smooth normal in three signed bytes. */
export async function cornerNormals(
  mesh: Mesh,
  { normals, areas }: Faces,
  pauses: Pauses,
): Promise<Uint32Array> {
  const { triangles } = mesh;
  const { starts, neighbours } = trianglesByVertex(mesh);
  const bytes = new Int8Array(4 * triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const own = corner - (corner % 3);
    const from = starts[triangles[corner]];
    const to = Math.min(starts[triangles[corner] + 1], from + MOST_NEIGHBOURS);
    // A trace of its own normal is all that is left where no neighbour agrees.
    let x = 1e-20 * normals[own];
    let y = 1e-20 * normals[own + 1];
    let z = 1e-20 * normals[own + 2];
    for (let place = from; place < to; place++) {
      const other = 3 * neighbours[place];
      const cosine =
        normals[own] * normals[other] +
        normals[own + 1] * normals[other + 1] +
        normals[own + 2] * normals[other + 2];
      const weight = cosine > CREASE_COSINE ? areas[neighbours[place]] : 0;
      x += weight * normals[other];
      y += weight * normals[other + 1];
      z += weight * normals[other + 2];
    }
    const factor = 127 / (Math.sqrt(x * x + y * y + z * z) || 1);
    bytes[4 * corner] = Math.round(x * factor);
    bytes[4 * corner + 1] = Math.round(y * factor);
    bytes[4 * corner + 2] = Math.round(z * factor);
    if (pauses.isDue(1)) await pauses.pause();
  }
  return new Uint32Array(bytes.buffer);
}

/** The triangles at vertex v are `neighbours` from `starts[v]` up to `starts[v + 1]`. */
function trianglesByVertex({ positions, triangles }: Mesh): { starts: Uint32Array; neighbours: Uint32Array } {
  const starts = new Uint32Array(positions.length / 3 + 1);
  for (let corner = 0; corner < triangles.length; corner++) starts[triangles[corner]]++;
  for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
  const neighbours = new Uint32Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++)
    neighbours[--starts[triangles[corner]]] = Math.floor(corner / 3);
  return { starts, neighbours };
}
