import { type Vec3, clamp } from '../../volume/geometry.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { Grid, Place } from './grid.ts';

export interface Resampling {
  readonly grid: Grid;
  readonly dimensions: Vec3;
  readonly components: number;
  /** Labels are never blended. */
  readonly labels: boolean;
  /** True for a segmentation, in which a layer that has no slice is empty. */
  readonly sparse: boolean;
  /** Stored values, lowest first, that are never blended with measured ones. */
  readonly padding?: readonly [number, number];
}

/** A layer of the volume lies `weight` of the way from the slice at one of the grid's places to that at another. */
export interface Recipe {
  readonly layer: number;
  /** None for an empty layer, and one for a layer that lies on a slice. */
  readonly places: readonly number[];
  readonly weight: number;
}

type Mix = (a: number, b: number, weight: number) => number;

export function recipesOf({ grid: { places, layers }, sparse }: Resampling): Recipe[] {
  const hasEmptyLayers = sparse && places.every(({ layer }) => Number.isInteger(layer));
  let below = 0;
  return Array.from({ length: layers }, (_, layer) => {
    while (below + 1 < places.length && places[below + 1].layer <= layer) below++;
    const start = places[below].layer;
    if (start === layer) return { layer, places: [below], weight: 0 };
    if (hasEmptyLayers) return { layer, places: [], weight: 0 };
    return { layer, places: [below, below + 1], weight: (layer - start) / (places[below + 1].layer - start) };
  });
}

/** Makes one frame's layers by linear interpolation as its slices arrive, and holds a slice only until it is used. */
export class Resampler {
  readonly #resampling: Resampling;
  readonly #take: (layer: number, values: Voxels) => void;
  /** The layers that each place has yet to go into. */
  readonly #waiting = new Map<number, Set<Recipe>>();
  readonly #slices = new Map<number, Voxels>();

  constructor(
    resampling: Resampling,
    recipes: readonly Recipe[],
    take: (layer: number, values: Voxels) => void,
  ) {
    this.#resampling = resampling;
    this.#take = take;
    for (const recipe of recipes) {
      for (const place of recipe.places)
        this.#waiting.set(place, (this.#waiting.get(place) ?? new Set()).add(recipe));
    }
  }

  add(place: number, slice: Voxels): void {
    const { shift } = this.#resampling.grid.places[place];
    const mix = mixFor(slice, this.#resampling);
    this.#slices.set(place, isShifted(shift) ? shifted(slice, shift, this.#resampling, mix) : slice);
    for (const recipe of this.#waiting.get(place) ?? []) {
      const slices = recipe.places.flatMap<Voxels>((each) => this.#slices.get(each) ?? []);
      if (slices.length < recipe.places.length) continue;
      this.#take(recipe.layer, slices.length === 1 ? slices[0] : between(slices, recipe.weight, mix));
      for (const used of recipe.places) {
        const left = this.#waiting.get(used);
        left?.delete(recipe);
        if (left?.size === 0) this.#slices.delete(used);
      }
    }
  }
}

function between([lower, upper]: readonly Voxels[], weight: number, mix: Mix): Voxels {
  const layer = lower.slice();
  for (let at = 0; at < layer.length; at++) layer[at] = mix(lower[at], upper[at], weight);
  return layer;
}

function isShifted([across, down]: Place['shift']): boolean {
  return across !== 0 || down !== 0;
}

function mixFor(values: Voxels, { labels, padding }: Resampling): Mix {
  const [low, high] = labels ? [-Infinity, Infinity] : (padding ?? [Infinity, -Infinity]);
  const whole = !(values instanceof Float32Array || values instanceof Float64Array);
  return (a, b, weight) => {
    if (weight === 0 || (a >= low && a <= high) || (b >= low && b <= high)) return weight < 0.5 ? a : b;
    const mixed = a + (b - a) * weight;
    return whole ? Math.floor(mixed + 0.5) : mixed;
  };
}

/** A slice moved within its plane. The strip that it leaves repeats its edge. */
function shifted(original: Voxels, [across, down]: Place['shift'], resampling: Resampling, mix: Mix): Voxels {
  const { dimensions, components } = resampling;
  const [width, height] = dimensions;
  const slice = original.slice();
  for (let row = 0, at = 0; row < height; row++) {
    const y = clamp(row - down, 0, height - 1);
    const [top, bottom] = [Math.floor(y) * width, Math.ceil(y) * width];
    for (let column = 0; column < width; column++) {
      const x = clamp(column - across, 0, width - 1);
      const [left, right] = [Math.floor(x), Math.ceil(x)];
      for (let component = 0; component < components; component++) {
        const value = (pixel: number): number => original[pixel * components + component];
        const above = mix(value(top + left), value(top + right), x - left);
        slice[at++] = mix(above, mix(value(bottom + left), value(bottom + right), x - left), y % 1);
      }
    }
  }
  return slice;
}
