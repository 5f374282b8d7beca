import type { Affine } from '../volume/geometry.ts';

type Numbers = Float32Array | Uint32Array | Uint8Array;

/** An STL file of this many is 1.5 GB, near the most that one buffer holds. */
export const MOST_TRIANGLES = 30_000_000;

/** The array itself if it is that long, else a copy that is `growth` times as long. */
export function withRoomFor<List extends Numbers>(list: List, length: number, growth = 2): List {
  if (length <= list.length) return list;
  const longer = new (list.constructor as new (length: number) => List)(Math.ceil(growth * length));
  longer.set(list);
  return longer;
}

/** A typed array that grows as it is filled. */
export class Growing<List extends Numbers> {
  length = 0;
  #list: List;

  constructor(type: new (length: number) => List) {
    this.#list = new type(1024);
  }

  push(value: number): void {
    if (this.length === this.#list.length) this.#list = withRoomFor(this.#list, this.length + 1);
    this.#list[this.length++] = value;
  }

  /** A copy, with a buffer of its own. */
  values(): List {
    return this.#list.slice(0, this.length) as List;
  }
}

export function transformed(positions: ArrayLike<number>, m: Affine): Float32Array {
  const result = new Float32Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      result[at + axis] =
        m[axis] * positions[at] +
        m[4 + axis] * positions[at + 1] +
        m[8 + axis] * positions[at + 2] +
        m[12 + axis];
    }
  }
  return result;
}

/** Turns every triangle over, in place. */
export function reverseWinding(triangles: Uint32Array): void {
  for (let at = 0; at < triangles.length; at += 3) {
    const first = triangles[at];
    triangles[at] = triangles[at + 1];
    triangles[at + 1] = first;
  }
}
