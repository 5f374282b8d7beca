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

export function isLightOn(settings: LightSettings | undefined): settings is LightSettings {
  return settings !== undefined && settings.enabled !== false;
}

/** Fills in what the settings leave open, from the look that they name. */
export function resolveLight(settings: LightSettings): Light {
  const { look = DEFAULT_LIGHT_LOOK } = settings;
  const usual: Light = { ...LIGHT_LOOKS[look], look, anchor: 'camera', resolution: DEFAULT_RESOLUTION };
  return { ...usual, ...inherit<LightSettings>({ ...settings, enabled: undefined }) };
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
