import { lengthAt, writeVertexNormals } from '../measure.ts';
import type { Shell } from '../surface.ts';

/** The share of the way to its neighbours' middle that a vertex goes in a pass. */
const RATE = 0.5;

/**
 * Smooths in place, and yields after each pass. Each vertex moves towards its neighbours, and the volume that this
 * sweeps is given back among them. So bumps are levelled, while a ball or a thin vessel keeps its size, which it does
 * not under Laplacian or Taubin smoothing.
 */
export function* smoothing(shell: Shell, isPinned: Uint8Array, passes: number): Generator<number> {
  const smoother = new Smoother(shell, isPinned);
  for (let pass = 1; pass <= passes; pass++) {
    smoother.pass();
    yield pass / passes;
  }
}

class Smoother {
  readonly #shell: Shell;
  readonly #isPinned: Uint8Array;
  /** Vertex v has the neighbours from `starts[v]` to `starts[v + 1]`. */
  readonly #starts: Uint32Array;
  readonly #neighbours: Uint32Array;
  readonly #normals: Float32Array;
  readonly #moves: Float32Array;
  /** The length of each normal, which is its vertex's share of the area. Zero if it is pinned. */
  readonly #areas: Float32Array;
  /** How far a vertex and its neighbours must move out, to give back what that vertex swept. */
  readonly #lifts: Float32Array;
  /** What each last move was reckoned to sweep. The normal turned on the way, and the next pass makes up for that. */
  readonly #reckoned: Float32Array;

  constructor(shell: Shell, isPinned: Uint8Array) {
    const { positions, triangles } = (this.#shell = shell);
    this.#isPinned = isPinned;
    this.#normals = new Float32Array(positions.length);
    this.#moves = new Float32Array(positions.length);
    this.#areas = new Float32Array(isPinned.length);
    this.#lifts = new Float32Array(isPinned.length);
    this.#reckoned = new Float32Array(isPinned.length);

    // In a closed shell, each neighbour follows a vertex in exactly one triangle.
    const starts = (this.#starts = new Uint32Array(isPinned.length + 1));
    for (const vertex of triangles) starts[vertex]++;
    for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
    this.#neighbours = new Uint32Array(triangles.length);
    for (let corner = 0; corner < triangles.length; corner++)
      this.#neighbours[--starts[triangles[corner]]] = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
  }

  pass(): void {
    writeVertexNormals(this.#normals, this.#shell);
    const areas = this.#areas;
    for (let vertex = 0; vertex < areas.length; vertex++)
      areas[vertex] = this.#isPinned[vertex] ? 0 : lengthAt(this.#normals, 3 * vertex);
    for (let vertex = 0; vertex < areas.length; vertex++) {
      if (areas[vertex] > 0) this.#plan(vertex);
      else this.#lifts[vertex] = 0;
    }
    for (let vertex = 0; vertex < areas.length; vertex++) if (areas[vertex] > 0) this.#move(vertex);
  }

  #plan(vertex: number): void {
    const { positions } = this.#shell;
    const first = this.#starts[vertex];
    const end = this.#starts[vertex + 1];
    let x = 0;
    let y = 0;
    let z = 0;
    let area = this.#areas[vertex];
    for (let place = first; place < end; place++) {
      const neighbour = this.#neighbours[place];
      x += positions[3 * neighbour];
      y += positions[3 * neighbour + 1];
      z += positions[3 * neighbour + 2];
      area += this.#areas[neighbour];
    }
    const at = 3 * vertex;
    const moves = this.#moves;
    const missed = (this.#sweptBy(at) - this.#reckoned[vertex]) / 2;
    moves[at] = RATE * (x / (end - first) - positions[at]);
    moves[at + 1] = RATE * (y / (end - first) - positions[at + 1]);
    moves[at + 2] = RATE * (z / (end - first) - positions[at + 2]);
    this.#lifts[vertex] = -(this.#sweptBy(at) + missed) / area;
  }

  #move(vertex: number): void {
    let lift = this.#lifts[vertex];
    for (let place = this.#starts[vertex]; place < this.#starts[vertex + 1]; place++)
      lift += this.#lifts[this.#neighbours[place]];
    const { positions } = this.#shell;
    const factor = lift / this.#areas[vertex];
    for (let at = 3 * vertex; at < 3 * vertex + 3; at++) {
      this.#moves[at] += factor * this.#normals[at];
      positions[at] += this.#moves[at];
    }
    this.#reckoned[vertex] = this.#sweptBy(3 * vertex);
  }

  #sweptBy(at: number): number {
    const moves = this.#moves;
    const normals = this.#normals;
    return moves[at] * normals[at] + moves[at + 1] * normals[at + 1] + moves[at + 2] * normals[at + 2];
  }
}
