import type { Shading } from '../src/transfer/look.ts';
import type { TransferFunction } from '../src/transfer/transfer-function.ts';

/** Millimetres. */
export const STEP = 0.5;

export const SHADING: Shading = { enabled: true, ambient: 0.2, diffuse: 0.8, specular: 0.2, power: 20 };

// These are not presets, so that figures from different versions can be compared.

export const BONE: TransferFunction = {
  color: [
    [150, 0.75, 0.5, 0.35],
    [500, 1, 0.96, 0.86],
  ],
  opacity: [
    [150, 0],
    [500, 0.8],
  ],
  unitDistance: 1,
};

/** Starts above the values of the plastic head holder, which BONE shows as a wide, translucent sheet. */
export const BONE_ALONE: TransferFunction = {
  ...BONE,
  opacity: [
    [400, 0],
    [600, 0.8],
  ],
};

/** Translucent, so that rays go deep and shade all the way. */
export const SOFT_TISSUE: TransferFunction = {
  color: [
    [-500, 0.85, 0.6, 0.45],
    [50, 0.85, 0.35, 0.28],
    [400, 1, 0.96, 0.86],
  ],
  opacity: [
    [-500, 0],
    [-100, 0.01],
    [150, 0.04],
    [700, 0.4],
  ],
  unitDistance: 1,
};

/** A grey window 1200 HU wide at level 400. What is black is also clear, which lets any renderer skip it. */
export const GREY_WINDOW: TransferFunction = {
  color: [
    [-200, 0, 0, 0],
    [1000, 1, 1, 1],
  ],
  opacity: [
    [-200, 0],
    [-190, 1],
  ],
  unitDistance: 1,
};

export const VESSELS: TransferFunction = {
  color: [
    [80, 0.7, 0.1, 0.08],
    [400, 1, 0.8, 0.6],
  ],
  opacity: [
    [80, 0],
    [300, 0.8],
  ],
  unitDistance: 1,
};

export const MR_SKIN: TransferFunction = {
  color: [
    [80, 0.6, 0.4, 0.3],
    [400, 1, 0.9, 0.8],
  ],
  opacity: [
    [80, 0],
    [350, 0.4],
  ],
  unitDistance: 1,
};
