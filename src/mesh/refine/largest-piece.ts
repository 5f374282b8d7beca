import type { MarchedShell } from '../extract/marcher.ts';
import { coneVolume, writeNormal } from '../measure.ts';
import type { Shell } from '../surface.ts';
import { compacted } from './compact.ts';

/** The solid of the greatest volume, with its cavities but not what lies loose in them. */
export function largestPiece(shell: MarchedShell): Shell {
  const { positions, triangles, opensRun } = shell;
  const parents = new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
  function pieceOf(vertex: number): number {
    let root = vertex;
    for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
    return root;
  }
  function unite(a: number, b: number): void {
    const [first, second] = [pieceOf(a), pieceOf(b)];
    parents[Math.max(first, second)] = Math.min(first, second);
  }
  for (let corner = 0; corner < triangles.length; corner += 3) {
    unite(triangles[corner], triangles[corner + 1]);
    unite(triangles[corner], triangles[corner + 2]);
  }
  // A cavity's wall shares no vertex with the outer one, but the solid between them leads to it.
  for (let vertex = 0; vertex < parents.length; vertex++) if (opensRun[vertex]) unite(vertex, vertex + 1);

  const volumes = new Float64Array(parents.length);
  const normal = new Float64Array(3);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    writeNormal(normal, shell, corner);
    volumes[pieceOf(triangles[corner])] += coneVolume(normal, shell, corner);
  }
  const largest = volumes.reduce((best, volume, piece) => (volume > volumes[best] ? piece : best), 0);
  return compacted({ positions, triangles: triangles.filter((vertex) => pieceOf(vertex) === largest) });
}
