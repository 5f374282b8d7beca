import { vec3 } from 'gl-matrix';
import { lengthAt, writeVertexNormals } from '../measure.ts';
import type { Shell } from '../surface.ts';
import { type FlatFaces, NO_FACE, SEVERAL_FACES } from './flat-faces.ts';

/** The share of the way to its neighbours' middle that a vertex goes in a pass. */
const RATE = 0.5;
/** A vertex of a flat face is on its rim if this share of its normal lies in the face. */
const LEAST_OF_RIM = 0.1;

/**
 * Smooths in place, and yields after each pass. Each vertex moves towards its neighbours, and the volume that this
 * sweeps is given back among them. So bumps are levelled, while a ball or a thin vessel keeps its size, which it does
 * not under Laplacian or Taubin smoothing. The vertices of a flat face move only within it.
 */
export function* smoothing(shell: Shell, faces: FlatFaces, passes: number): Generator<number> {
  const smoother = new Smoother(shell, faces);
  for (let pass = 1; pass <= passes; pass++) {
    smoother.pass();
    yield pass / passes;
  }
}

class Smoother {
  readonly #shell: Shell;
  readonly #faces: FlatFaces;
  /** Vertex v has the neighbours from `starts[v]` to `starts[v + 1]`. */
  readonly #starts: Uint32Array;
  readonly #neighbours: Uint32Array;
  readonly #normals: Float32Array;
  readonly #moves: Float32Array;
  /** The length of each normal, which is its vertex's share of the area. */
  readonly #areas: Float32Array;
  /** How far a vertex and its neighbours must move out, to give back what that vertex swept. */
  readonly #lifts: Float32Array;
  /** What each last move was reckoned to sweep. The normal turned on the way, and the next pass makes up for that. */
  readonly #reckoned: Float32Array;

  constructor(shell: Shell, faces: FlatFaces) {
    const { positions, triangles } = (this.#shell = shell);
    const count = positions.length / 3;
    this.#faces = faces;
    this.#normals = new Float32Array(positions.length);
    this.#moves = new Float32Array(positions.length);
    this.#areas = new Float32Array(count);
    this.#lifts = new Float32Array(count);
    this.#reckoned = new Float32Array(count);

    // In a closed shell, each neighbour follows a vertex in exactly one triangle.
    const starts = (this.#starts = new Uint32Array(count + 1));
    for (const vertex of triangles) starts[vertex]++;
    for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
    this.#neighbours = new Uint32Array(triangles.length);
    for (let corner = 0; corner < triangles.length; corner++)
      this.#neighbours[--starts[triangles[corner]]] = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
  }

  pass(): void {
    writeVertexNormals(this.#normals, this.#shell);
    const normals = this.#normals;
    const areas = this.#areas;
    for (let vertex = 0; vertex < areas.length; vertex++) {
      const whole = lengthAt(normals, 3 * vertex);
      this.#confine(normals, vertex);
      const free = lengthAt(normals, 3 * vertex);
      areas[vertex] = free > LEAST_OF_RIM * whole ? free : 0;
    }
    for (let vertex = 0; vertex < areas.length; vertex++) this.#plan(vertex);
    for (let vertex = 0; vertex < areas.length; vertex++) this.#move(vertex);
  }

  #plan(vertex: number): void {
    const { positions } = this.#shell;
    let x = 0;
    let y = 0;
    let z = 0;
    let area = this.#areas[vertex];
    let count = 0;
    const isOnRim = area > 0 && this.#faces.faceOf[vertex] !== NO_FACE;
    for (let place = this.#starts[vertex]; place < this.#starts[vertex + 1]; place++) {
      const neighbour = this.#neighbours[place];
      // The inside of a flat face would pull its rim in.
      if (isOnRim && this.#areas[neighbour] === 0) continue;
      count++;
      x += positions[3 * neighbour];
      y += positions[3 * neighbour + 1];
      z += positions[3 * neighbour + 2];
      area += this.#areas[neighbour];
    }
    const at = 3 * vertex;
    const moves = this.#moves;
    const rate = RATE / Math.max(count, 1);
    const missed = (this.#sweptBy(at) - this.#reckoned[vertex]) / 2;
    moves[at] = rate * (x - count * positions[at]);
    moves[at + 1] = rate * (y - count * positions[at + 1]);
    moves[at + 2] = rate * (z - count * positions[at + 2]);
    this.#confine(moves, vertex);
    this.#lifts[vertex] = area > 0 ? -(this.#sweptBy(at) + missed) / area : 0;
  }

  #move(vertex: number): void {
    let lift = this.#lifts[vertex];
    for (let place = this.#starts[vertex]; place < this.#starts[vertex + 1]; place++)
      lift += this.#lifts[this.#neighbours[place]];
    const { positions } = this.#shell;
    const factor = this.#areas[vertex] > 0 ? lift / this.#areas[vertex] : 0;
    for (let at = 3 * vertex; at < 3 * vertex + 3; at++) {
      this.#moves[at] += factor * this.#normals[at];
      positions[at] += this.#moves[at];
    }
    this.#reckoned[vertex] = this.#sweptBy(3 * vertex);
  }

  /** Leaves the part of a vertex's vector that it may move along. */
  #confine(vectors: Float32Array, vertex: number): void {
    const face = this.#faces.faceOf[vertex];
    if (face === NO_FACE) return;
    const vector = vectors.subarray(3 * vertex, 3 * vertex + 3);
    if (face === SEVERAL_FACES) vector.fill(0);
    else
      vec3.scaleAndAdd(
        vector,
        vector,
        this.#faces.normals[face],
        -vec3.dot(vector, this.#faces.normals[face]),
      );
  }

  #sweptBy(at: number): number {
    const moves = this.#moves;
    const normals = this.#normals;
    return moves[at] * normals[at] + moves[at + 1] * normals[at + 1] + moves[at + 2] * normals[at + 2];
  }
}
