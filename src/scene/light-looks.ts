import type { Vec3 } from '../volume/geometry.ts';

/** A key light, the light that comes from all around, and how matter takes them. */
export interface LightLook {
  /** Towards the key light. With the camera as `anchor`, x is right, y up and z towards the viewer. */
  readonly direction: Vec3;
  readonly color: Vec3;
  readonly intensity: number;
  readonly ambientColor: Vec3;
  readonly ambientIntensity: number;
  /** The rest go from 0 to 1. */
  readonly shadows: number;
  readonly softness: number;
  readonly occlusion: number;
  /** How much of the key light is scattered on through thin matter. */
  readonly glow: number;
}

export const LIGHT_LOOKS = {
  studio: {
    direction: [-0.55, 0.6, 0.58],
    color: [1, 0.96, 0.9],
    intensity: 0.7,
    ambientColor: [0.92, 0.95, 1],
    ambientIntensity: 0.5,
    shadows: 1,
    softness: 0.5,
    occlusion: 1,
    glow: 0.4,
  },
} as const satisfies Record<string, LightLook>;

export type LightLookName = keyof typeof LIGHT_LOOKS;

export const LIGHT_LOOK_NAMES = Object.keys(LIGHT_LOOKS) as LightLookName[];
export const DEFAULT_LIGHT_LOOK: LightLookName = 'studio';
