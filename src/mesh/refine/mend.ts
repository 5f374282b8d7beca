import type { Shell } from '../surface.ts';

/** How far the middle of a parted edge is moved towards its two triangles, as a share of the way. */
const PARTING = 0.02;

const next = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/**
 * Simplifying leaves a shell closed, but may flatten a thin place into triangles that lie back to back, or pinch it
 * into an edge that four share. This gives every edge exactly two triangles again.
 */
export function mended(shell: Shell): Shell {
  for (let current = shell; ;) {
    const parted = withEdgesParted(current);
    if (!parted) return current;
    current = parted;
  }
}

/** One round, in which no triangle is changed twice. Undefined if there was nothing to do. */
function withEdgesParted({ positions, triangles }: Shell): Shell | undefined {
  const cornersAlong = edgeIndexOf(triangles, positions.length / 3);
  const isReplaced = new Uint8Array(triangles.length / 3);
  const isFree = (corner: number): boolean => !isReplaced[Math.floor(corner / 3)];
  const apexOf = (corner: number): number => triangles[next(next(corner))];
  const added = { positions: [] as number[], triangles: [] as number[] };
  for (let corner = 0; corner < triangles.length; corner++) {
    const [a, b, c] = [triangles[corner], triangles[next(corner)], apexOf(corner)];
    if (a > b || !isFree(corner)) continue;
    const opposites = cornersAlong(b, a).filter(isFree);
    const back = opposites.find((other) => apexOf(other) === c);
    if (back === undefined && opposites.length < 2) continue;
    const partner = back ?? opposites[0];
    isReplaced[Math.floor(corner / 3)] = isReplaced[Math.floor(partner / 3)] = 1;
    if (back !== undefined) continue;

    const d = apexOf(partner);
    const middle = (positions.length + added.positions.length) / 3;
    for (let axis = 0; axis < 3; axis++) {
      const between = (u: number, v: number): number =>
        (positions[3 * u + axis] + positions[3 * v + axis]) / 2;
      added.positions.push((1 - PARTING) * between(a, b) + PARTING * between(c, d));
    }
    added.triangles.push(a, middle, c, middle, b, c, b, middle, d, middle, a, d);
  }
  if (!isReplaced.includes(1)) return undefined;
  const kept = triangles.filter((_, corner) => isFree(corner));
  return {
    positions: extended(
      new Float32Array(positions.length + added.positions.length),
      positions,
      added.positions,
    ),
    triangles: extended(new Uint32Array(kept.length + added.triangles.length), kept, added.triangles),
  };
}

/** Finds the corners at vertex `from` whose triangle goes on to vertex `to`. */
function edgeIndexOf(triangles: Uint32Array, vertexCount: number): (from: number, to: number) => number[] {
  const lastAt = new Int32Array(vertexCount).fill(-1);
  const earlier = new Int32Array(triangles.length);
  triangles.forEach((vertex, corner) => {
    earlier[corner] = lastAt[vertex];
    lastAt[vertex] = corner;
  });
  return (from, to) => {
    const corners: number[] = [];
    for (let corner = lastAt[from]; corner >= 0; corner = earlier[corner])
      if (triangles[next(corner)] === to) corners.push(corner);
    return corners;
  };
}

function extended<List extends Float32Array | Uint32Array>(
  whole: List,
  first: List,
  rest: readonly number[],
): List {
  whole.set(first);
  whole.set(rest, first.length);
  return whole;
}
