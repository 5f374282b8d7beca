import { type Vec3, clamp } from '../../volume/geometry.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { Grid, Place } from './grid.ts';
import type { VoxelsType } from './samples.ts';

export interface Resampling {
  readonly grid: Grid;
  readonly dimensions: Vec3;
  readonly components: number;
  /** Labels are never blended, and a layer that a segmentation leaves out is empty. */
  readonly labels: boolean;
  /** Stored values, lowest first, that are never blended with measured ones. */
  readonly padding?: readonly [number, number];
}

type Mix = (a: number, b: number, weight: number) => number;

export function needsResampling({ places }: Grid): boolean {
  return places.some(({ layer, shift }, index) => layer !== index || isShifted(shift));
}

/** From one slice for each of the grid's places to one for each layer, by linear interpolation. */
export function resample(stack: Voxels, resampling: Resampling): Voxels {
  const { grid, labels } = resampling;
  const { places, layers } = grid;
  const size = stack.length / places.length;
  const sliceAt = (place: number): Voxels => stack.subarray(place * size, (place + 1) * size);
  const mix = mixFor(stack, resampling);
  places.forEach(({ shift }, place) => {
    if (isShifted(shift)) shiftSlice(sliceAt(place), shift, resampling, mix);
  });

  const result = new (stack.constructor as VoxelsType)(size * layers);
  const sparse = labels && places.every(({ layer }) => Number.isInteger(layer));
  for (let layer = 0, below = 0; layer < layers; layer++) {
    while (below + 1 < places.length && places[below + 1].layer <= layer) below++;
    const lower = sliceAt(below);
    const target = result.subarray(layer * size, (layer + 1) * size);
    if (places[below].layer === layer) target.set(lower);
    else if (!sparse) {
      const upper = sliceAt(below + 1);
      const weight = (layer - places[below].layer) / (places[below + 1].layer - places[below].layer);
      for (let at = 0; at < size; at++) target[at] = mix(lower[at], upper[at], weight);
    }
  }
  return result;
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

/** Moves a slice within its plane, in place. The strip that it leaves repeats its edge. */
function shiftSlice(slice: Voxels, [across, down]: Place['shift'], resampling: Resampling, mix: Mix): void {
  const { dimensions, components } = resampling;
  const [width, height] = dimensions;
  const original = slice.slice();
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
}
