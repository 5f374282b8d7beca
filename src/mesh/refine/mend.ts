import { type Vec3, add, dot, mapVec3, scale, subtract } from '../../volume/geometry.ts';
import { lengthAt, writeNormal } from '../measure.ts';
import type { Shell } from '../surface.ts';

/** How far the middle of a parted edge is moved towards its two triangles, as a share of the way. */
const PARTING = 0.02;

const next = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/**
 * Simplifying leaves a shell closed, but may lay a triangle's corners in one line, flatten a thin place into triangles
 * that lie back to back, or pinch it into an edge that four share. This undoes each of those.
 */
export function mended(shell: Shell): Shell {
  let current = shell;
  for (const repair of [flipSliver, partEdge]) {
    for (;;) {
      const round = new Round(current);
      for (let corner = 0; corner < current.triangles.length; corner++)
        if (round.isFree(corner)) repair(round, corner);
      const changed = round.result();
      if (!changed) break;
      current = changed;
    }
  }
  return current;
}

/** The long edge of a triangle with no area gives way to one from its middle corner across the neighbour. */
function flipSliver(round: Round, corner: number): void {
  if (round.hasArea(corner)) return;
  const [a, b, c] = round.verticesFrom(corner);
  const [start, end, middle] = [a, b, c].map((vertex) => round.pointOf(vertex));
  const partner = round.oppositesOf(corner).find((other) => round.hasArea(other));
  if (partner === undefined || dot(subtract(start, middle), subtract(end, middle)) >= 0) return;
  const [, , d] = round.verticesFrom(partner);
  round.replace(corner, partner, [a, d, c, d, b, c]);
}

/** Triangles that lie back to back go. Of more than two on one edge, a pair gets a bent edge of its own. */
function partEdge(round: Round, corner: number): void {
  const [a, b, c] = round.verticesFrom(corner);
  if (a > b) return;
  const opposites = round.oppositesOf(corner);
  const back = opposites.find((other) => round.verticesFrom(other)[2] === c);
  if (back !== undefined) return round.replace(corner, back, []);
  if (opposites.length < 2) return;
  const [, , d] = round.verticesFrom(opposites[0]);
  const share = (u: number, v: number, weight: number): Vec3 =>
    scale(add(round.pointOf(u), round.pointOf(v)), weight / 2);
  const middle = round.addVertex(add(share(a, b, 1 - PARTING), share(c, d, PARTING)));
  round.replace(corner, opposites[0], [a, middle, c, middle, b, c, b, middle, d, middle, a, d]);
}

/** Changes to a shell, of which no two touch the same triangle. A corner also stands for the edge that leaves it. */
class Round {
  readonly #shell: Shell;
  readonly #cornersAlong: (from: number, to: number) => number[];
  readonly #isReplaced: Uint8Array;
  readonly #positions: number[] = [];
  readonly #triangles: number[] = [];
  readonly #normal = new Float64Array(3);

  constructor(shell: Shell) {
    this.#shell = shell;
    this.#cornersAlong = edgeIndexOf(shell.triangles, shell.positions.length / 3);
    this.#isReplaced = new Uint8Array(shell.triangles.length / 3);
  }

  isFree(corner: number): boolean {
    return !this.#isReplaced[Math.floor(corner / 3)];
  }

  hasArea(corner: number): boolean {
    writeNormal(this.#normal, this.#shell, corner - (corner % 3));
    return lengthAt(this.#normal, 0) > 0;
  }

  verticesFrom(corner: number): Vec3 {
    const { triangles } = this.#shell;
    return [triangles[corner], triangles[next(corner)], triangles[next(next(corner))]];
  }

  pointOf(vertex: number): Vec3 {
    return mapVec3((axis) => this.#shell.positions[3 * vertex + axis]);
  }

  /** The free corners whose edge is this one's, the other way. */
  oppositesOf(corner: number): number[] {
    const [from, to] = this.verticesFrom(corner);
    return this.#cornersAlong(to, from).filter((other) => this.isFree(other));
  }

  addVertex(point: Vec3): number {
    return (this.#shell.positions.length + this.#positions.push(...point)) / 3 - 1;
  }

  replace(corner: number, partner: number, triangles: readonly number[]): void {
    this.#isReplaced[Math.floor(corner / 3)] = this.#isReplaced[Math.floor(partner / 3)] = 1;
    this.#triangles.push(...triangles);
  }

  /** Undefined if nothing has changed. */
  result(): Shell | undefined {
    if (!this.#isReplaced.includes(1)) return undefined;
    const kept = this.#shell.triangles.filter((_, corner) => this.isFree(corner));
    return {
      positions: extended(Float32Array, this.#shell.positions, this.#positions),
      triangles: extended(Uint32Array, kept, this.#triangles),
    };
  }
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
  type: new (length: number) => List,
  first: ArrayLike<number>,
  rest: readonly number[],
): List {
  const whole = new type(first.length + rest.length);
  whole.set(first);
  whole.set(rest, first.length);
  return whole;
}
