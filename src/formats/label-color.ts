import { clamp, mapVec3 } from '../volume/geometry.ts';
import type { LabelInfo } from '../volume/volume.ts';

/** To spread into a label: its colour, if the first three channels are numbers on a scale up to `full`. */
export function labelColor(
  channels: readonly (string | number | undefined)[],
  full: number,
): Pick<LabelInfo, 'color'> {
  const color = mapVec3((index) =>
    clamp((channels[index] === '' ? NaN : Number(channels[index])) / full, 0, 1),
  );
  return color.every(Number.isFinite) ? { color } : {};
}
