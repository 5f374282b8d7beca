import { cameraControls } from './camera.ts';
import { croppingControls } from './cropping.ts';
import { lightingControls } from './lighting.ts';
import { qualityControls } from './quality.ts';

/** The sections that start folded. They load together, with Tweakpane. */
export const FOLDED = {
  lighting: lightingControls,
  camera: cameraControls,
  cropping: croppingControls,
  quality: qualityControls,
};
