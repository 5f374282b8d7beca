import { type Vec3, add, dot, normalize, scale } from '../volume/geometry.ts';
import type { CameraAxes } from './camera.ts';
import type { Channel } from './channels.ts';
import { DEFAULT_LIGHT_LOOK, LIGHT_LOOKS, type LightLook, type LightLookName } from './light-looks.ts';
import { inherit } from './optics.ts';
import type { LightSettings } from './schema.ts';

export interface Light extends LightLook {
  readonly look: LightLookName;
  /** What the key light stays fixed to while the camera moves. */
  readonly anchor: 'camera' | 'world';
  /** The light volume has at most this many cells, cubed. */
  readonly resolution: number;
}

const DEFAULT_RESOLUTION = 160;

/** The modes that draw matter, which takes and stops light. The others project values. */
const LIT_MODES: readonly string[] = ['composite', 'first-hit', 'isosurface', 'mida'];

/** The light that the scene and then the view ask for, if they ask for one. */
export function resolveLight(...chain: readonly (LightSettings | undefined)[]): Light | undefined {
  if (!chain.some(Boolean)) return undefined;
  const { enabled = true, look = DEFAULT_LIGHT_LOOK, ...own } = inherit(...chain);
  const usual: Light = { ...LIGHT_LOOKS[look], look, anchor: 'camera', resolution: DEFAULT_RESOLUTION };
  return enabled ? { ...usual, ...own } : undefined;
}

export function takesLight({ objects }: Channel): boolean {
  return objects.some(({ mode }) => LIT_MODES.includes(mode));
}

/** The unit vector towards the key light, in world space. */
export function towardsLight({ direction, anchor }: Light, { right, up, forward }: CameraAxes): Vec3 {
  const [x, y, z] = direction;
  return normalize(
    anchor === 'world' ? direction : add(add(scale(right, x), scale(up, y)), scale(forward, -z)),
  );
}

/** A world direction as a light with this anchor states it. */
export function directionFor(anchor: Light['anchor'], world: Vec3, { right, up, forward }: CameraAxes): Vec3 {
  return anchor === 'world' ? world : [dot(world, right), dot(world, up), -dot(world, forward)];
}
