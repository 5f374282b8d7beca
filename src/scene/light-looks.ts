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
  /** A wet coat, over the highlight that the shading gives. */
  readonly gloss: number;
}

export const LIGHT_LOOKS = {
  studio: {
    direction: [-0.5, 0.55, 0.67],
    color: [1, 0.96, 0.9],
    intensity: 0.66,
    ambientColor: [0.96, 0.96, 1],
    ambientIntensity: 0.46,
    shadows: 0.95,
    softness: 0.5,
    occlusion: 0.88,
    glow: 0.4,
    gloss: 0.25,
  },
  soft: {
    direction: [-0.25, 0.6, 0.76],
    color: [1, 0.99, 0.96],
    intensity: 0.3,
    ambientColor: [1, 1, 1],
    ambientIntensity: 0.8,
    shadows: 0.8,
    softness: 1,
    occlusion: 0.88,
    glow: 0.5,
    gloss: 0.05,
  },
  dramatic: {
    direction: [-0.76, 0.5, 0.42],
    color: [1, 0.92, 0.8],
    intensity: 1.1,
    ambientColor: [0.6, 0.75, 1],
    ambientIntensity: 0.3,
    shadows: 1,
    softness: 0.3,
    occlusion: 0.95,
    glow: 0.5,
    gloss: 0.25,
  },
  surgical: {
    direction: [0.12, 0.36, 0.92],
    color: [0.98, 1, 1],
    intensity: 0.72,
    ambientColor: [1, 0.96, 0.94],
    ambientIntensity: 0.42,
    shadows: 0.85,
    softness: 0.7,
    occlusion: 0.85,
    glow: 0.3,
    gloss: 0.6,
  },
  backlit: {
    direction: [0.68, 0.42, -0.6],
    color: [1, 0.88, 0.72],
    intensity: 1.05,
    ambientColor: [0.72, 0.84, 1],
    ambientIntensity: 0.62,
    shadows: 1,
    softness: 0.5,
    occlusion: 0.9,
    glow: 0.7,
    gloss: 0.3,
  },
} as const satisfies Record<string, LightLook>;

export type LightLookName = keyof typeof LIGHT_LOOKS;

export const LIGHT_LOOK_NAMES = Object.keys(LIGHT_LOOKS) as LightLookName[];
export const DEFAULT_LIGHT_LOOK: LightLookName = 'studio';
