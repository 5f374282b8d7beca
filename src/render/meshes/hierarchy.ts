import { boxOf } from '../../scene/meshes.ts';
import { type Vec3, centreOf, length, subtract } from '../../volume/geometry.ts';
import type { Mesh } from '../../volume/mesh.ts';
import { cornerNormals, faceNormals } from './normals.ts';
import { Pauses, STEPS_BETWEEN_PAUSES } from './pauses.ts';

/** A mesh's triangles in a tree of boxes, as shaders/meshes/data.wgsl reads them. */
export interface Hierarchy {
  /** In the file's space. Everything else is measured from it. */
  readonly centre: Vec3;
  readonly nodes: Uint32Array<ArrayBuffer>;
  readonly triangles: Uint32Array<ArrayBuffer>;
  /** In square mm. */
  readonly area: number;
}

interface Plane {
  readonly axis: number;
  readonly place: number;
}

export const WORDS_PER_NODE = 8;
export const WORDS_PER_TRIANGLE = 16;

const MOST_IN_LEAF = 4;

/** The extent of more triangles than this is taken from a sample. */
const MOST_MEASURED = 1024;

/** Deeper than this, triangles are halved by count: that bounds the depth, for `farNodes` in surfaces.wgsl. */
const MOST_SPLITS_BY_PLACE = 32;

/** Of the mesh's diagonal. Boxes are this much larger, so that rounding cannot make a ray miss a flat one. */
const PADDING = 1e-5;

const WHITE = 0xffffffff;

export async function buildHierarchy(mesh: Mesh): Promise<Hierarchy> {
  const pauses = new Pauses();
  const box = boxOf(mesh);
  const centre = centreOf(box);
  const { order, links } = await sortIntoTree(mesh, pauses);
  const faces = await faceNormals(mesh, pauses);
  const normals = await cornerNormals(mesh, faces, pauses);
  const { area } = faces;

  const words = new Uint32Array(order.length * WORDS_PER_TRIANGLE);
  const floats = new Float32Array(words.buffer);
  const colors = mesh.colors && new Uint32Array(new Uint8Array(mesh.colors).buffer);
  let areaSoFar = 0;
  for (let place = 0; place < order.length; place++) {
    const start = place * WORDS_PER_TRIANGLE;
    for (let corner = 0; corner < 3; corner++) {
      const vertex = mesh.triangles[3 * order[place] + corner];
      for (let axis = 0; axis < 3; axis++)
        floats[start + 4 * corner + axis] = mesh.positions[3 * vertex + axis] - centre[axis];
      words[start + 4 * corner + 3] = normals[3 * order[place] + corner];
      words[start + 12 + corner] = colors ? colors[vertex] : WHITE;
    }
    areaSoFar += faces.areas[order[place]];
    floats[start + 15] = areaSoFar / (area || 1);
    if (pauses.isDue(1)) await pauses.pause();
  }
  const nodes = await boxedNodes(links, floats, PADDING * length(subtract(box.max, box.min)), pauses);
  return { centre, nodes, triangles: words, area };
}

/**
 * `links` has two numbers for each node. The first is the node after its subtree. The second is, for a leaf,
 * 8 times its first triangle plus their count, and else 8 times the axis along which it is split.
 */
async function sortIntoTree(mesh: Mesh, pauses: Pauses): Promise<{ order: Uint32Array; links: number[] }> {
  const { positions, triangles } = mesh;
  const order = new Uint32Array(triangles.length / 3);
  // Three times each triangle's centre. They move with `order`, which keeps memory access in sequence.
  const centres = new Float32Array(triangles.length);
  await pauses.inParts(order.length, (from, to) => {
    for (let triangle = from; triangle < to; triangle++) {
      order[triangle] = triangle;
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++)
        for (let axis = 0; axis < 3; axis++)
          centres[3 * triangle + axis] += positions[3 * triangles[corner] + axis];
    }
  });

  const links: number[] = [];
  const waiting: (number | readonly [from: number, to: number, depth: number])[] = [[0, order.length, 0]];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    const node = links.length / 2;
    // A number stands for a node whose subtree is now complete.
    if (typeof next === 'number') {
      links[2 * next] = node;
      continue;
    }
    const [from, to, depth] = next;
    if (to - from <= MOST_IN_LEAF) {
      links.push(node + 1, 8 * from + to - from);
      continue;
    }
    const plane = planeThrough(centres, from, to);
    let byPlace = from;
    for (let first = from; first < to && depth < MOST_SPLITS_BY_PLACE; first += STEPS_BETWEEN_PAUSES) {
      const end = Math.min(first + STEPS_BETWEEN_PAUSES, to);
      byPlace = partition(order, centres, plane, byPlace, first, end);
      if (pauses.isDue(end - first)) await pauses.pause();
    }
    links.push(0, 8 * plane.axis);
    const middle = from < byPlace && byPlace < to ? byPlace : (from + to) >>> 1;
    waiting.push(node, [middle, to, depth + 1], [from, middle, depth + 1]);
  }
  return { order, links };
}

/** Through the middle of the triangles' longest extent. */
function planeThrough(centres: Float32Array, from: number, to: number): Plane {
  const stride = 3 * Math.ceil((to - from) / MOST_MEASURED);
  const plane = { axis: 0, place: 0 };
  for (let axis = 0, extent = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = 3 * from + axis; at < 3 * to; at += stride) {
      if (centres[at] < low) low = centres[at];
      if (centres[at] > high) high = centres[at];
    }
    if (high - low <= extent) continue;
    extent = high - low;
    plane.axis = axis;
    plane.place = (low + high) / 2;
  }
  return plane;
}

/** Moves those of these triangles that lie below the plane to the places from `split` on, and returns where they end. */
function partition(
  order: Uint32Array,
  centres: Float32Array,
  plane: Plane,
  split: number,
  from: number,
  to: number,
): number {
  let end = split;
  for (let place = from; place < to; place++) {
    if (centres[3 * place + plane.axis] >= plane.place) continue;
    swap(order, place, end);
    for (let axis = 0; axis < 3; axis++) swap(centres, 3 * place + axis, 3 * end + axis);
    end++;
  }
  return end;
}

function swap(values: Uint32Array | Float32Array, first: number, second: number): void {
  const kept = values[first];
  values[first] = values[second];
  values[second] = kept;
}

/** From the last node to the first, so that children have their boxes before their parent needs them. */
async function boxedNodes(
  links: readonly number[],
  triangles: Float32Array,
  padding: number,
  pauses: Pauses,
): Promise<Uint32Array<ArrayBuffer>> {
  const words = new Uint32Array((links.length / 2) * WORDS_PER_NODE);
  const boxes = new Float32Array(words.buffer);
  for (let node = links.length / 2 - 1; node >= 0; node--) {
    const start = node * WORDS_PER_NODE;
    const link = links[2 * node + 1];
    const leaf = link & 7 ? link : 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      if (leaf === 0) {
        const first = start + WORDS_PER_NODE + axis;
        const second = links[2 * node + 2] * WORDS_PER_NODE + axis;
        low = Math.min(boxes[first], boxes[second]);
        high = Math.max(boxes[first + 4], boxes[second + 4]);
      }
      for (let triangle = leaf >>> 3; triangle < (leaf >>> 3) + (leaf & 7); triangle++) {
        const at = triangle * WORDS_PER_TRIANGLE + axis;
        low = Math.min(low, Math.min(triangles[at], triangles[at + 4], triangles[at + 8]) - padding);
        high = Math.max(high, Math.max(triangles[at], triangles[at + 4], triangles[at + 8]) + padding);
      }
      boxes[start + axis] = low;
      boxes[start + 4 + axis] = high;
    }
    words[start + 3] = links[2 * node];
    words[start + 7] = leaf || 32 * links[2 * node + 2] + link;
    if (pauses.isDue(1)) await pauses.pause();
  }
  return words;
}
