import type { Mesh } from '../../volume/mesh.ts';

/**
 * The mesh of triangles that each have their own three corners, and perhaps one colour (four bytes in a word).
 * Corners of the same place and colour become one vertex. It uses `corners` up.
 */
export function welded(corners: Float32Array, triangleColors?: Uint32Array): Mesh {
  const count = corners.length / 3;
  const bits = new Uint32Array(corners.buffer, corners.byteOffset, corners.length);
  const colors = new Uint32Array(count);
  const triangles = new Uint32Array(count);
  const shift = Math.clz32(count + (count >>> 2));
  // Open addressing. A slot holds a vertex's index plus one.
  const slots = new Uint32Array(2 ** (32 - shift));
  let vertices = 0;
  for (let corner = 0; corner < count; corner++) {
    const next = 3 * vertices;
    // Adding zero turns -0 into 0.
    for (let axis = 0; axis < 3; axis++) corners[next + axis] = corners[3 * corner + axis] + 0;
    const [x, y, z] = [bits[next], bits[next + 1], bits[next + 2]];
    const color = triangleColors?.[Math.floor(corner / 3)] ?? 0;
    let slot = mix(mix(mix(mix(0, x), y), z), color) >>> shift;
    for (; slots[slot] !== 0; slot = (slot + 1) % slots.length) {
      const other = slots[slot] - 1;
      if (
        bits[3 * other] === x &&
        bits[3 * other + 1] === y &&
        bits[3 * other + 2] === z &&
        colors[other] === color
      )
        break;
    }
    if (slots[slot] === 0) {
      colors[vertices] = color;
      slots[slot] = ++vertices;
    }
    triangles[corner] = slots[slot] - 1;
  }
  return {
    positions: corners.slice(0, 3 * vertices),
    triangles,
    colors: triangleColors && new Uint8Array(colors.slice(0, vertices).buffer),
  };
}

/** Round coordinates differ only in their high bits, so those are folded down. */
function mix(hash: number, word: number): number {
  const sum = hash ^ word;
  return Math.imul(sum ^ (sum >>> 15), 0x9e3779b1);
}
