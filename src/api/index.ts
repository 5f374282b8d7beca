import type { DeviceOptions, Renderer, Viewer, ViewerOptions } from './types.ts';

export { NoDeviceError } from '../gpu/device.ts';
export type { Scene } from '../scene/schema.ts';
export { InputError } from '../volume/input-error.ts';
export { createVolume } from './create-volume.ts';
export { readVolume } from './read-volume.ts';
export type * from './types.ts';

// The engine loads on demand, so that importing the package costs little and touches nothing.

/** A viewer that fills a canvas, and keeps it as sharp as the screen. */
export async function createViewer(canvas: HTMLCanvasElement, options: ViewerOptions = {}): Promise<Viewer> {
  return (await import('./canvas-viewer.ts')).CanvasViewer.create(canvas, options);
}

/** Draws pictures without a canvas. In Node it must be given a device. */
export async function createRenderer(options: DeviceOptions = {}): Promise<Renderer> {
  return (await import('./offscreen-renderer.ts')).OffscreenRenderer.create(options);
}
