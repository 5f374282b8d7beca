import { cameraControls } from './camera.ts';
import { croppingControls } from './cropping.ts';
import { lightingControls } from './lighting.ts';
import { qualityControls } from './quality.ts';

/** These load together, with Tweakpane. */
export const ADVANCED = {
  lighting: lightingControls,
  camera: cameraControls,
  cropping: croppingControls,
  quality: qualityControls,
};
