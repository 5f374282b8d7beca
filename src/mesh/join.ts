import type { Mesh } from '../volume/mesh.ts';

/** For what has no colour, beside what has one. */
export const PLAIN_COLOR = [204, 204, 204, 255] as const;

export function joined(parts: readonly Mesh[]): Mesh {
  const total = (list: 'positions' | 'triangles'): number =>
    parts.reduce((sum, part) => sum + part[list].length, 0);
  const positions = new Float32Array(total('positions'));
  const triangles = new Uint32Array(total('triangles'));
  const colors = parts.some((part) => part.colors)
    ? new Uint8Array((4 * positions.length) / 3).map((_, at) => PLAIN_COLOR[at % 4])
    : undefined;
  let [vertices, corners] = [0, 0];
  for (const part of parts) {
    positions.set(part.positions, 3 * vertices);
    if (part.colors) colors?.set(part.colors, 4 * vertices);
    for (const vertex of part.triangles) triangles[corners++] = vertices + vertex;
    vertices += part.positions.length / 3;
  }
  return { positions, triangles, colors };
}
