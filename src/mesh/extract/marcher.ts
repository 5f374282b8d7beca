import { type Bounds, determinant } from '../../volume/geometry.ts';
import type { Voxels } from '../../volume/volume.ts';
import { withRoomFor } from '../arrays.ts';
import type { Field, Shell } from '../surface.ts';
import { CENTRE, EDGES, FACES, cellCases } from './cases.ts';
import type { Cuts } from './cuts.ts';
import { type Inside, Lattice } from './lattice.ts';
import { type NearVertex, sharpenRims } from './rims.ts';

export interface MarchedShell extends Shell {
  /** 1 for each vertex from which the solid reaches along x to the next vertex. */
  readonly opensRun: Uint8Array;
}

export interface Marching {
  readonly field: Field;
  readonly cuts?: Cuts;
  /** The share of an edge that its vertex keeps from both ends, so that no triangle is without area. */
  readonly clearance: number;
}

const MOST_CORNERS_OF_CELL = 36;
const MOST_GROWTH = 4;

/** Room to begin with, which spares most surfaces any copying. */
const LIKELY_VERTICES = { perVoxel: 0.04, most: 1 << 21 };

/**
 * Marching cubes (Lorensen and Cline 1987) over a box of voxels, which it takes a slice at a time. Ambiguous faces are
 * settled by the asymptotic decider (Nielson and Hamann 1991). Points are bits, so 32 empty cells pass in one test.
 */
export class Marcher {
  readonly box: Bounds;
  readonly #inside: Inside;
  readonly #cuts?: Cuts;
  readonly #clearance: number;
  readonly #worldFromVoxel: Float64Array;
  /** 1 if the affine mirrors, so that each triangle's first two corners change places. */
  readonly #swap: number;
  readonly #lattice: Lattice;
  readonly #cases = cellCases();

  /** The layer that was last taken, and the one below it. */
  #z = 0;
  #bits: Int32Array;
  #bitsBelow: Int32Array;
  #slice!: Voxels;
  #sliceBelow!: Voxels;
  /** Five planes: the vertices on the x and y edges of even layers, of odd layers, and on the z edges between. */
  readonly #vertexOnEdge: Uint32Array;
  /** Where each edge of a cell is in that, from the cell's lowest point. */
  readonly #edgeOffsets = new Int32Array(12);
  /** A point on the box's rim has several edges of no length, which share one vertex. */
  readonly #rimVertices = new Map<number, number>();
  readonly #nearCuts: NearVertex[] = [];

  #positions: Float32Array;
  #opensRun: Uint8Array;
  #triangles: Uint32Array;
  #vertexCount = 0;
  #cornerCount = 0;

  constructor(box: Bounds, inside: Inside, { field, cuts, clearance }: Marching) {
    this.box = box;
    this.#inside = inside;
    this.#cuts = cuts;
    this.#clearance = clearance;
    this.#worldFromVoxel = Float64Array.from(field.worldFromVoxel);
    this.#swap = Number(determinant(field.worldFromVoxel) < 0);
    const { width, height, depth, words } = (this.#lattice = new Lattice(box, field.dimensions[0]));
    // A row's last word looks at the next word's first bit, which is clear.
    this.#bits = new Int32Array(words * height + 1);
    this.#bitsBelow = new Int32Array(words * height + 1);
    this.#vertexOnEdge = new Uint32Array(5 * width * height);
    const vertices = Math.min(
      Math.ceil(LIKELY_VERTICES.perVoxel * width * height * depth),
      LIKELY_VERTICES.most,
    );
    this.#positions = new Float32Array(3 * vertices);
    this.#opensRun = new Uint8Array(vertices);
    this.#triangles = new Uint32Array(6 * vertices);
  }

  get triangleCount(): number {
    return this.#cornerCount / 3;
  }

  /** Takes the volume's next whole slice of those that the box spans. It is read until the call after. */
  take(slice: Voxels): void {
    if (this.#z === 0) this.#addLayer((this.#slice = slice));
    this.#addLayer(slice);
    if (this.#z < this.#lattice.depth - 3) return;
    this.#addLayer(slice);
    this.#addLayer(slice);
  }

  finish(): MarchedShell {
    const triangles = this.#triangles.subarray(0, this.#cornerCount);
    const positions = this.#positions.subarray(0, 3 * this.#vertexCount);
    if (this.#cuts)
      sharpenRims(positions, this.#nearCuts, this.#cuts, [...this.#worldFromVoxel], this.#clearance);
    return { positions, triangles, opensRun: this.#opensRun };
  }

  #addLayer(slice: Voxels): void {
    const { width, height, depth } = this.#lattice;
    const z = ++this.#z;
    [this.#bitsBelow, this.#bits] = [this.#bits, this.#bitsBelow];
    [this.#sliceBelow, this.#slice] = [this.#slice, slice];
    this.#lattice.classify(this.#bits, slice, z, this.#inside, this.#cuts);
    EDGES.forEach(({ axis, corner }, edge) => {
      const plane = axis === 2 ? 4 : axis + 2 * ((z - 1 + (corner >> 2)) & 1);
      this.#edgeOffsets[edge] = (plane * height + ((corner >> 1) & 1)) * width + (corner & 1);
    });
    // Room for the layers to come saves copying, and what is never written takes no memory.
    const growth = Math.min((1.25 * depth) / z, MOST_GROWTH);
    for (let y = 1; y < height; y++) {
      this.#positions = withRoomFor(this.#positions, 3 * (this.#vertexCount + 4 * width), growth);
      this.#opensRun = withRoomFor(this.#opensRun, this.#vertexCount + 4 * width, growth);
      this.#triangles = withRoomFor(
        this.#triangles,
        this.#cornerCount + MOST_CORNERS_OF_CELL * width,
        growth,
      );
      for (let axis = 0; axis < 3; axis++) this.#addVertices(y, axis);
      this.#addCells(y - 1);
    }
  }

  /** On the edges that run along row `y`, or that end in it. */
  #addVertices(y: number, axis: number): void {
    const { width, height, words } = this.#lattice;
    const bits = this.#bits;
    const startY = axis === 1 ? y - 1 : y;
    const startBits = axis === 2 ? this.#bitsBelow : bits;
    const place = ((axis === 2 ? 4 : axis + 2 * (this.#z & 1)) * height + startY) * width;
    for (let word = 0, at = y * words; word < words; word++, at++) {
      const starts = startBits[startY * words + word];
      const ends = axis === 0 ? (starts >>> 1) | (bits[at + 1] << 31) : bits[at];
      for (let crossed = starts ^ ends; crossed !== 0; crossed &= crossed - 1) {
        const bit = 31 - Math.clz32(crossed & -crossed);
        const x = 32 * word + bit;
        this.#vertexOnEdge[place + x] = this.#addVertex(x, startY, axis, (starts >>> bit) & 1);
      }
    }
  }

  /** On the edge that starts at `x` and `y`. `startsInside` is 1 or 0. */
  #addVertex(x: number, y: number, axis: number, startsInside: number): number {
    const lattice = this.#lattice;
    const { xs, ys, zs, columnAt, rowAt } = lattice;
    const z = axis === 2 ? this.#z - 1 : this.#z;
    const endX = axis === 0 ? x + 1 : x;
    const endY = axis === 1 ? y + 1 : y;
    const innerX = startsInside ? x : endX;
    const innerY = startsInside ? y : endY;
    const innerZ = startsInside ? z : this.#z;
    const length = xs[endX] - xs[x] + (ys[endY] - ys[y]) + (zs[this.#z] - zs[z]);
    const vertex = this.#vertexCount;
    if (length === 0 && lattice.isOnRim(innerX, innerY, innerZ)) {
      const point = lattice.numberOf(innerX, innerY, innerZ);
      const known = this.#rimVertices.get(point);
      if (known !== undefined) return known;
      this.#rimVertices.set(point, vertex);
    }

    const start = (axis === 2 ? this.#sliceBelow : this.#slice)[columnAt[x] + rowAt[y]];
    const end = this.#slice[columnAt[endX] + rowAt[endY]];
    const inner = startsInside ? start : end;
    const outer = startsInside ? end : start;
    const { low, high, level } = this.#inside;
    let share = outer >= low && outer <= high ? 1 : (level - inner) / (outer - inner);
    if (Number.isNaN(share)) share = 0.5;
    const step = startsInside ? length : -length;
    let i = xs[innerX];
    let j = ys[innerY];
    let k = zs[innerZ];
    const reach = this.#cuts ? this.#cuts.reach(i, j, k, axis, step) : 1;
    const isCut = reach < share;
    if (isCut) share = reach;
    if (share < this.#clearance) share = this.#clearance;
    else if (share > 1 - this.#clearance) share = 1 - this.#clearance;
    if (axis === 0) i += share * step;
    else if (axis === 1) j += share * step;
    else k += share * step;
    if (length > 0 && this.#cuts?.isNear(i, j, k)) {
      const point = lattice.numberOf(innerX, innerY, innerZ);
      this.#nearCuts.push({ vertex, position: [i, j, k], point, axis, step, isCut });
    }

    const m = this.#worldFromVoxel;
    const positions = this.#positions;
    positions[3 * vertex] = m[0] * i + m[4] * j + m[8] * k + m[12];
    positions[3 * vertex + 1] = m[1] * i + m[5] * j + m[9] * k + m[13];
    positions[3 * vertex + 2] = m[2] * i + m[6] * j + m[10] * k + m[14];
    if (axis === 0) this.#opensRun[vertex] = 1 - startsInside;
    return this.#vertexCount++;
  }

  /** Between row `y` and the next. */
  #addCells(y: number): void {
    const { width, height, depth, words } = this.#lattice;
    const { ambiguousFaces, starts, edges } = this.#cases;
    const [vertexOnEdge, offsets, triangles] = [this.#vertexOnEdge, this.#edgeOffsets, this.#triangles];
    const swap = this.#swap;
    const row = y * width;
    const lastX = width - 2;
    const isRimRow = y === 0 || y === height - 2 || this.#z === 1 || this.#z === depth - 1;
    const below = this.#bitsBelow;
    const above = this.#bits;
    for (let word = 0, near = y * words, far = near + words; word < words; word++, near++, far++) {
      // The even corners of 32 cells, and the odd ones.
      const c0 = below[near];
      const c2 = below[far];
      const c4 = above[near];
      const c6 = above[far];
      const c1 = (c0 >>> 1) | (below[near + 1] << 31);
      const c3 = (c2 >>> 1) | (below[far + 1] << 31);
      const c5 = (c4 >>> 1) | (above[near + 1] << 31);
      const c7 = (c6 >>> 1) | (above[far + 1] << 31);
      let mixed = (c0 | c1 | c2 | c3 | c4 | c5 | c6 | c7) & ~(c0 & c1 & c2 & c3 & c4 & c5 & c6 & c7);
      for (; mixed !== 0; mixed &= mixed - 1) {
        const bit = 31 - Math.clz32(mixed & -mixed);
        const lower = pairAt(c0, c1, bit) | (pairAt(c2, c3, bit) << 2);
        const upper = pairAt(c4, c5, bit) | (pairAt(c6, c7, bit) << 2);
        const insideCorners = lower | (upper << 4);
        const x = 32 * word + bit;
        if (ambiguousFaces[insideCorners] !== 0 || isRimRow || x === 0 || x === lastX) {
          this.#addCell(x, y, insideCorners);
          continue;
        }
        // Nearly every cell is this plain: no vertex is shared, and none lies in its centre.
        let count = this.#cornerCount;
        for (let at = starts[insideCorners], end = starts[insideCorners + 1]; at < end; at += 3, count += 3) {
          triangles[count + swap] = vertexOnEdge[row + x + offsets[edges[at]]];
          triangles[count + 1 - swap] = vertexOnEdge[row + x + offsets[edges[at + 1]]];
          triangles[count + 2] = vertexOnEdge[row + x + offsets[edges[at + 2]]];
        }
        this.#cornerCount = count;
      }
    }
  }

  /** One that is ambiguous, or on the box's side. */
  #addCell(x: number, y: number, insideCorners: number): void {
    const { ambiguousFaces, starts, edges } = this.#cases;
    const key = ambiguousFaces[insideCorners]
      ? insideCorners + 256 * this.#joinedFaces(x, y, insideCorners)
      : insideCorners;
    const cell = y * this.#lattice.width + x;
    const vertexOnEdge = this.#vertexOnEdge;
    const offsets = this.#edgeOffsets;
    const triangles = this.#triangles;
    let count = this.#cornerCount;
    let fan = 0;
    for (let at = starts[key], end = starts[key + 1]; at < end; at += 3) {
      const a = vertexOnEdge[cell + offsets[edges[at + this.#swap]]];
      const b = vertexOnEdge[cell + offsets[edges[at + 1 - this.#swap]]];
      const isAboutCentre = edges[at + 2] === CENTRE;
      const c = isAboutCentre ? this.#vertexCount : vertexOnEdge[cell + offsets[edges[at + 2]]];
      // The cells along the box's rim have no extent.
      if (a === b || b === c || c === a) continue;
      if (isAboutCentre) fan++;
      triangles[count++] = a;
      triangles[count++] = b;
      triangles[count++] = c;
    }
    this.#cornerCount = count;
    if (fan > 0) this.#addCentre(fan);
  }

  /** In the middle of the last triangles. */
  #addCentre(fan: number): void {
    const centre = this.#vertexCount++;
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let back = 1; back <= fan; back++)
        sum += this.#positions[3 * this.#triangles[this.#cornerCount - 3 * back] + axis];
      this.#positions[3 * centre + axis] = sum / fan;
    }
  }

  /** A face's inside corners are joined if the saddle of its interpolated values is inside too. */
  #joinedFaces(x: number, y: number, insideCorners: number): number {
    const ambiguous = this.#cases.ambiguousFaces[insideCorners];
    let joined = 0;
    for (let face = 0; face < 6; face++) {
      if (((ambiguous >> face) & 1) === 0) continue;
      const corners = FACES[face];
      const first = this.#excess(x, y, corners[0]) * this.#excess(x, y, corners[2]);
      const second = this.#excess(x, y, corners[1]) * this.#excess(x, y, corners[3]);
      if ((insideCorners >> corners[0]) & 1 ? first > second : second > first) joined |= 1 << face;
    }
    return joined;
  }

  #excess(x: number, y: number, corner: number): number {
    const { columnAt, rowAt } = this.#lattice;
    const slice = corner & 4 ? this.#slice : this.#sliceBelow;
    return slice[columnAt[x + (corner & 1)] + rowAt[y + ((corner >> 1) & 1)]] - this.#inside.level;
  }
}

function pairAt(even: number, odd: number, bit: number): number {
  return ((even >>> bit) & 1) | (((odd >>> bit) & 1) << 1);
}
