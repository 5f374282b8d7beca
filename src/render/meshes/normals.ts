import { lengthAt, writeNormal } from '../../mesh/measure.ts';
import type { Mesh } from '../../volume/mesh.ts';
import type { Pauses } from './pauses.ts';

export interface Faces {
  /** Unit vectors, or zero for a triangle without area. */
  readonly normals: Float32Array;
  readonly areas: Float32Array;
  /** Of them all. */
  readonly area: number;
}

/** Triangles that meet at more than 40 degrees keep their edge, as an implant's should. */
const CREASE_COSINE = Math.cos((40 * Math.PI) / 180);

/** A corner looks at no more of its vertex's triangles, or a fan of n would take n² steps. */
const MOST_NEIGHBOURS = 32;

export async function faceNormals(mesh: Mesh, pauses: Pauses): Promise<Faces> {
  const normals = new Float32Array(mesh.triangles.length);
  const areas = new Float32Array(mesh.triangles.length / 3);
  const normal = new Float64Array(3);
  let area = 0;
  await pauses.inParts(areas.length, (from, to) => {
    for (let triangle = from; triangle < to; triangle++) {
      writeNormal(normal, mesh, 3 * triangle);
      const size = lengthAt(normal, 0);
      for (let axis = 0; axis < 3; axis++) normals[3 * triangle + axis] = normal[axis] / (size || 1);
      areas[triangle] = size / 2;
      area += size / 2;
    }
  });
  return { normals, areas, area };
}

/** For each corner of each triangle, a smooth normal in three signed bytes. */
export async function cornerNormals(
  mesh: Mesh,
  { normals, areas }: Faces,
  pauses: Pauses,
): Promise<Uint32Array> {
  const { triangles } = mesh;
  const { starts, neighbours } = await trianglesByVertex(mesh, pauses);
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
async function trianglesByVertex(
  { positions, triangles }: Mesh,
  pauses: Pauses,
): Promise<{ starts: Uint32Array; neighbours: Uint32Array }> {
  const starts = new Uint32Array(positions.length / 3 + 1);
  await pauses.inParts(triangles.length, (from, to) => {
    for (let corner = from; corner < to; corner++) starts[triangles[corner]]++;
  });
  for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
  const neighbours = new Uint32Array(triangles.length);
  await pauses.inParts(triangles.length, (from, to) => {
    for (let corner = from; corner < to; corner++)
      neighbours[--starts[triangles[corner]]] = Math.floor(corner / 3);
  });
  return { starts, neighbours };
}
