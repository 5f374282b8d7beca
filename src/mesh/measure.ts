import type { Shell } from './surface.ts';

/** Writes twice the area of the triangle that starts at `corner`, times its unit normal. */
export function writeNormal(out: Float64Array, { positions, triangles }: Shell, corner: number): void {
  const a = 3 * triangles[corner];
  const b = 3 * triangles[corner + 1];
  const c = 3 * triangles[corner + 2];
  const ux = positions[b] - positions[a];
  const uy = positions[b + 1] - positions[a + 1];
  const uz = positions[b + 2] - positions[a + 2];
  const vx = positions[c] - positions[a];
  const vy = positions[c + 1] - positions[a + 1];
  const vz = positions[c + 2] - positions[a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
}

/** `Math.hypot` is several times slower. */
export function lengthAt(vectors: Float32Array | Float64Array, at: number): number {
  return Math.sqrt(
    vectors[at] * vectors[at] + vectors[at + 1] * vectors[at + 1] + vectors[at + 2] * vectors[at + 2],
  );
}

/** Of the cone from the first vertex to a triangle with that normal. The cones of a closed shell add up to its volume. */
export function coneVolume(normal: Float64Array, { positions, triangles }: Shell, corner: number): number {
  const at = 3 * triangles[corner];
  const x = positions[at] - positions[0];
  const y = positions[at + 1] - positions[1];
  const z = positions[at + 2] - positions[2];
  return (x * normal[0] + y * normal[1] + z * normal[2]) / 6;
}

export interface Measures {
  readonly triangles: number;
  /** In mm³ and mm². */
  readonly volume: number;
  readonly area: number;
}

/** Of all the shells together. */
export function measure(shells: readonly Shell[]): Measures {
  const normal = new Float64Array(3);
  let [triangles, volume, area] = [0, 0, 0];
  for (const shell of shells) {
    triangles += shell.triangles.length / 3;
    for (let corner = 0; corner < shell.triangles.length; corner += 3) {
      writeNormal(normal, shell, corner);
      volume += coneVolume(normal, shell, corner);
      area += lengthAt(normal, 0) / 2;
    }
  }
  return { triangles, volume, area };
}

/** Writes for each vertex the sum of its triangles' normals: six times the rate at which moving it adds volume. */
export function writeVertexNormals(out: Float32Array, shell: Shell): void {
  const { triangles } = shell;
  const normal = new Float64Array(3);
  out.fill(0);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    writeNormal(normal, shell, corner);
    for (let place = corner; place < corner + 3; place++) {
      const at = 3 * triangles[place];
      out[at] += normal[0];
      out[at + 1] += normal[1];
      out[at + 2] += normal[2];
    }
  }
}
