import { type Vec3, mapVec3 } from '../volume/geometry.ts';
import type { ColorPoint, Interval } from './transfer-function.ts';

/** Even stops, each straight or gently curved in perceived lightness. */
export const COLOR_MAPS = {
  grey: ['000000', 'ffffff'],
  ember: ['1b0c3f', '5c156d', 'a12b60', 'dd5238', 'fa9a0b', 'f9f2a0'],
  lagoon: ['33205f', '35528a', '24828d', '2cb07e', '8ed44b', 'f4e82e'],
  glacier: ['101f3d', '24497d', '3f7bb0', '72abcd', 'b3d8e4', 'f4fbfc'],
  diverging: ['9be3ff', '2f7fe0', '3b3b4a', 'e0492f', 'ffe08a'],
} as const;

export type ColorMapName = keyof typeof COLOR_MAPS;

export function colorOfHex(hex: string): Vec3 {
  return mapVec3(
    (primary) => Math.round(parseInt(hex.slice(2 * primary, 2 * primary + 2), 16) / 0.255) / 1000,
  );
}

export function colorMapOver(name: ColorMapName, [low, high]: Interval): ColorPoint[] {
  const stops = COLOR_MAPS[name];
  return stops.map((hex, index) => [low + ((high - low) * index) / (stops.length - 1), ...colorOfHex(hex)]);
}

/** A colour for a label that has none. Golden-angle hues keep neighbouring numbers apart. */
export function colorOfLabel(label: number): Vec3 {
  const turn = Math.abs(label) * 0.381966 - 0.36;
  const lightness = [0.62, 0.7, 0.55][Math.abs(label) % 3];
  return mapVec3(
    (primary) => Math.round(100 * (lightness + 0.28 * Math.cos(2 * Math.PI * (turn - primary / 3)))) / 100,
  );
}

export function hexOf(color: readonly number[]): string {
  return `#${color
    .map((primary) =>
      Math.round(255 * primary)
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`;
}
