import type { Channel } from '../../../scene/channels.ts';
import type { Scene } from '../../../scene/schema.ts';
import { MOST_ISO_VALUES, mapValues, mapping, roundTo, spanOf, withPeak } from '../../../transfer/editing.ts';
import type { Interval } from '../../../transfer/transfer-function.ts';
import { type Vec3, clamp, mapVec3 } from '../../../volume/geometry.ts';
import { componentReader } from '../../../volume/profile.ts';
import { nearestIndex } from '../../../volume/volume.ts';
import type { Target } from './target.ts';
import { withSettings, writeAt } from './write.ts';

/** Of the scan's usual range: the narrowest window, and half the width of a peak. */
const LEAST_WINDOW = 1e-4;
const PEAK_HALF_WIDTH = 0.04;

/** Soft tissues lie tens of HU apart, whatever else the scan holds. */
const CT_PEAK_HALF_WIDTH = 60;

/** The values that window and level span. A lone surface has only a level, and a flat function neither. */
export function windowOf({ drawn }: Target): Interval | undefined {
  if (drawn.mode === 'first-hit') return [drawn.threshold, drawn.threshold];
  const { transferFunction } = drawn;
  return spanOf(drawn.mode === 'contour' ? { ...transferFunction, opacity: [] } : transferFunction);
}

export function around(level: number, width: number): Interval {
  return [level - width / 2, level + width / 2];
}

export const levelOf = ([low, high]: Interval): number => (low + high) / 2;
export const widthOf = ([low, high]: Interval): number => high - low;

export function usualWidth({ field: { profile } }: Target): number {
  return profile.high - profile.low;
}

/** Shifts and stretches colour and opacity together. A surface moves with them. */
export function withWindow(target: Target, wanted: Interval): Scene {
  const { scene, scanOf, place, drawn } = target;
  const from = windowOf(target);
  if (!from) return scene;
  const least = LEAST_WINDOW * usualWidth(target);
  const to = widthOf(wanted) < least ? around(levelOf(wanted), least) : wanted;
  if (target.isGreyWindow) {
    const [level, window] = [levelOf(to), widthOf(to)].map((value) => roundTo(value, least / 100));
    const own = scene.views?.[place.view];
    const holder = own?.window === undefined && own?.level === undefined ? 'layer' : 'view';
    return writeAt(scene, scanOf, place, holder, { window, level });
  }
  const map = mapping(from, to);
  const { color, opacity } = drawn.transferFunction;
  return withSettings(target, {
    transferFunction: {
      ...drawn.transferFunction,
      color: color.length > 1 ? mapValues(color, map) : color,
      opacity: mapValues(opacity, map),
    },
    threshold: drawn.mode === 'first-hit' ? map(drawn.threshold) : undefined,
    isoValues: drawn.mode === 'isosurface' ? drawn.isoValues.map(map) : undefined,
  });
}

/** Makes tissue of this value stand out, in the way that the mode has. */
export function withTissue(target: Target, exact: number): Scene {
  const { drawn, field } = target;
  const reach = field.kind === 'CT' ? CT_PEAK_HALF_WIDTH : PEAK_HALF_WIDTH * usualWidth(target);
  const [value, halfWidth] = [exact, reach].map((number) => roundTo(number, reach / 10));
  if (target.isGreyWindow) return withWindow(target, around(value, drawn.window));
  if (drawn.mode === 'first-hit') return withSettings(target, { threshold: value });
  const isoValues = [...new Set([...drawn.isoValues, value])].slice(-MOST_ISO_VALUES).sort((a, b) => a - b);
  return withSettings(target, {
    transferFunction: {
      ...drawn.transferFunction,
      opacity: withPeak(drawn.transferFunction.opacity, value, halfWidth),
    },
    isoValues: drawn.mode === 'isosurface' ? isoValues : undefined,
  });
}

/** The nearest voxel's physical value, if there is one at this place in the world. */
export function valueOfField(
  { scan: { volume }, frame, component }: Channel,
  position: Vec3,
): number | undefined {
  // A point on the volume's face may round to the voxel outside.
  const index = nearestIndex(volume, position);
  const inside = mapVec3((axis) => clamp(index[axis], 0, volume.dimensions[axis] - 1));
  if (index.some((place, axis) => Math.abs(place - inside[axis]) > 1)) return undefined;
  const voxel = inside[0] + volume.dimensions[0] * (inside[1] + volume.dimensions[1] * inside[2]);
  const value = componentReader(volume, frame, component)(voxel) * volume.slope + volume.intercept;
  return Number.isFinite(value) ? value : undefined;
}
