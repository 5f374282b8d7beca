import { type Vec3, length, mapVec3, subtract } from '../../volume/geometry.ts';

/**
 * The triangles of every cell, worked out from how the surface crosses its faces. Neighbours see the same face, and
 * so agree on it: that is what closes the surface.
 *
 * Corner x + 2y + 4z is at (x, y, z). Edges 0-3 run along x, 4-7 along y and 8-11 along z.
 */
export interface Cases {
  /** By the cell's inside corners: a bit for each face whose inside corners are diagonally opposite. */
  readonly ambiguousFaces: Uint8Array;
  /** Where `edges` has the case `insideCorners + 256 * joinedFaces`. It ends where the next starts. */
  readonly starts: Uint16Array;
  /** Three for each triangle. */
  readonly edges: Uint8Array;
}

/** In place of an edge: a vertex in the middle of the others. Its triangles come last, and name it last. */
export const CENTRE = 12;

export const EDGES = Array.from({ length: 12 }, (_, edge) => {
  const axis = edge >> 2;
  const [u, v] = [0, 1, 2].filter((other) => other !== axis);
  return { axis, corner: ((edge & 1) << u) | (((edge >> 1) & 1) << v) };
});

/** Their corners, anticlockwise seen from outside the cell. */
export const FACES = [0, 1, 2].flatMap((axis) => {
  const [u, v] = [1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3)];
  return [[0, v, u | v, u], [0, u, u | v, v].map((corner) => corner | (1 << axis))];
});

/** Side n of a face leads from its corner n to the next. */
const SIDES = FACES.map((corners) =>
  corners.map((from, place) => {
    const to = corners[(place + 1) % 4];
    return EDGES.findIndex(({ axis, corner }) => corner === (from & to) && 1 << axis === (from ^ to));
  }),
);

/** Of a line between two edges' middles. One in a face is ruled out, because the neighbour might draw it too. */
const DIAGONAL_COSTS = EDGES.map((_, a) =>
  EDGES.map((_, b) =>
    SIDES.some((sides) => sides.includes(a) && sides.includes(b))
      ? Infinity
      : length(subtract(middleOf(a), middleOf(b))),
  ),
);

let cases: Cases | undefined;

export function cellCases(): Cases {
  return (cases ??= generateCases());
}

function generateCases(): Cases {
  const ambiguousFaces = new Uint8Array(256).map((_, inside) =>
    FACES.reduce((mask, corners, face) => {
      const [a, b, c, d] = corners.map((corner) => (inside >> corner) & 1);
      return a === c && b === d && a !== b ? mask | (1 << face) : mask;
    }, 0),
  );
  const starts = new Uint16Array(256 * 64 + 1);
  const edges: number[] = [];
  for (let key = 0; key < 256 * 64; key++) {
    const [inside, joined] = [key & 255, key >> 8];
    if ((joined & ~ambiguousFaces[inside]) === 0) {
      const loops = loopsOf(inside, joined).sort((a, b) => a.length - b.length);
      edges.push(...loops.flatMap(trianglesOf));
    }
    starts[key + 1] = edges.length;
  }
  return { ambiguousFaces, starts, edges: Uint8Array.from(edges) };
}

/** On each face the surface runs from a side that leads inside to one that leads out. */
function loopsOf(inside: number, joined: number): number[][] {
  const following = new Map<number, number>();
  FACES.forEach((corners, face) => {
    const isInside = (place: number): boolean => ((inside >> corners[place % 4]) & 1) === 1;
    for (let entry = 0; entry < 4; entry++) {
      if (isInside(entry) || !isInside(entry + 1)) continue;
      // To join two inside corners is to cut off the outside one before them.
      let exit = (joined >> face) & 1 ? entry + 3 : entry + 1;
      while (isInside(exit + 1)) exit++;
      following.set(SIDES[face][entry], SIDES[face][exit % 4]);
    }
  });
  const loops: number[][] = [];
  for (const first of following.keys()) {
    const loop: number[] = [];
    for (let edge = first; following.has(edge);) {
      loop.push(edge);
      const next = following.get(edge) as number;
      following.delete(edge);
      edge = next;
    }
    loops.push(loop);
  }
  return loops;
}

/** By the shortest diagonals, or about the centre if the loop cannot be spanned without it. */
function trianglesOf(loop: readonly number[]): number[] {
  interface Span {
    readonly cost: number;
    readonly edges: number[];
  }
  const known = new Map<number, Span>();
  function span(from: number, to: number): Span {
    let best = to - from === 1 ? { cost: 0, edges: [] } : known.get(from * loop.length + to);
    if (best) return best;
    best = { cost: Infinity, edges: [] };
    const own = to - from === loop.length - 1 ? 0 : DIAGONAL_COSTS[loop[from]][loop[to]];
    for (let apex = from + 1; apex < to && own < Infinity; apex++) {
      const [left, right] = [span(from, apex), span(apex, to)];
      const cost = own + left.cost + right.cost;
      if (cost < best.cost)
        best = { cost, edges: [...left.edges, ...right.edges, loop[from], loop[apex], loop[to]] };
    }
    known.set(from * loop.length + to, best);
    return best;
  }
  const { cost, edges } = span(0, loop.length - 1);
  return cost < Infinity
    ? edges
    : loop.flatMap((edge, place) => [edge, loop[(place + 1) % loop.length], CENTRE]);
}

function middleOf(edge: number): Vec3 {
  const { axis, corner } = EDGES[edge];
  return mapVec3((other) => (other === axis ? 0.5 : (corner >> other) & 1));
}
