import { type Bounds, mapVec3 } from '../../volume/geometry.ts';
import { labelOf } from '../../volume/label-census.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { Field } from '../surface.ts';

/** Finds the box that each label lies in, within a box of the volume. */
export class LabelBoxes {
  readonly #field: Field;
  readonly #within: Bounds;
  /** The least i, j and k, and then the most. */
  readonly #extents = new Map<number, number[]>();

  constructor(field: Field, within: Bounds) {
    this.#field = field;
    this.#within = within;
  }

  /** Slices come in rising order. */
  take(slice: Voxels, k: number): void {
    const { min, max } = this.#within;
    const stop = max[0];
    for (let j = min[1]; j < max[1]; j++) {
      const row = j * this.#field.dimensions[0];
      for (let start = min[0], end = start + 1; start < stop; start = end++) {
        const stored = slice[row + start];
        while (end < stop && slice[row + end] === stored) end++;
        const label = labelOf(this.#field, stored);
        const extent = this.#extents.get(label) ?? [start, j, k, start, j, k];
        this.#extents.set(label, extent);
        extent[0] = Math.min(extent[0], start);
        extent[1] = Math.min(extent[1], j);
        extent[3] = Math.max(extent[3], end - 1);
        extent[4] = Math.max(extent[4], j);
        extent[5] = k;
      }
    }
  }

  /** With one voxel around the label, `max` exclusive. */
  boxOf(label: number): Bounds | undefined {
    const extent = this.#extents.get(label);
    const { min, max } = this.#within;
    return (
      extent && {
        min: mapVec3((axis) => Math.max(extent[axis] - 1, min[axis])),
        max: mapVec3((axis) => Math.min(extent[3 + axis] + 2, max[axis])),
      }
    );
  }
}
