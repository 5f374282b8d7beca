import { type Vec3, add, dot, normalize, scale, subtract } from '../volume/geometry.ts';
import { type Camera, axesOf, spreadOf } from './camera.ts';
import type { Point, Rectangle } from './layout.ts';

/** Millimetres per pixel at a depth in front of the camera. */
export function pixelSize(camera: Camera, frame: Rectangle, depth: number): number {
  return (camera.projection === 'perspective' ? depth * spreadOf(camera.fov) : camera.height) / frame.height;
}

/** Where a world position falls in the picture, and how many mm in front of the camera it is. */
export function project(
  camera: Camera,
  frame: Rectangle,
  position: Vec3,
): Point & { readonly depth: number } {
  const { right, up, forward } = axesOf(camera);
  const offset = subtract(position, camera.position);
  const depth = dot(offset, forward);
  const size = pixelSize(camera, frame, depth);
  return {
    x: frame.x + frame.width / 2 + dot(offset, right) / size,
    y: frame.y + frame.height / 2 - dot(offset, up) / size,
    depth,
  };
}

export function rayThrough(
  camera: Camera,
  frame: Rectangle,
  { x, y }: Point,
): { origin: Vec3; direction: Vec3 } {
  const { right, up, forward } = axesOf(camera);
  const inPixels = add(
    scale(right, x - frame.x - frame.width / 2),
    scale(up, frame.y + frame.height / 2 - y),
  );
  const offset = scale(inPixels, pixelSize(camera, frame, 1));
  return camera.projection === 'perspective'
    ? { origin: camera.position, direction: normalize(add(forward, offset)) }
    : { origin: add(camera.position, offset), direction: forward };
}
