import {
  type Vec3,
  add,
  cross,
  dot,
  length,
  normalize,
  rotate,
  scale,
  subtract,
} from '../volume/geometry.ts';
import type { CameraSettings, Scene } from './schema.ts';

export interface Camera {
  readonly projection: 'orthographic' | 'perspective';
  readonly position: Vec3;
  readonly target: Vec3;
  readonly up: Vec3;
  /** Millimetres seen from top to bottom, when orthographic. */
  readonly height: number;
  /** Vertical, in degrees, when in perspective. */
  readonly fov: number;
}

/** Unit vectors in world space. */
export interface CameraAxes {
  readonly right: Vec3;
  readonly up: Vec3;
  readonly forward: Vec3;
}

export function axesOf({ position, target, up }: Pick<Camera, 'position' | 'target' | 'up'>): CameraAxes {
  const forward = normalize(subtract(target, position));
  const right = normalize(cross(forward, up));
  return { right, up: cross(right, forward), forward };
}

export function distanceOf({ position, target }: Camera): number {
  return length(subtract(target, position));
}

/** The height of the view at unit distance in perspective. */
export function spreadOf(fov: number): number {
  return 2 * Math.tan((fov * Math.PI) / 360);
}

/** Millimetres seen from top to bottom in the plane of the target. */
export function heightAtTarget(camera: Camera): number {
  return camera.projection === 'orthographic' ? camera.height : distanceOf(camera) * spreadOf(camera.fov);
}

/** Turns the camera about `up` through the target, by the right-hand rule. */
export function turn(camera: Camera, radians: number): Camera {
  return {
    ...camera,
    position: add(camera.target, rotate(subtract(camera.position, camera.target), camera.up, radians)),
  };
}

/** Turns the scene as if it were dragged right and down by these angles, in radians. */
export function orbit(camera: Camera, rightwards: number, downwards: number): Camera {
  const turned = turn(camera, -rightwards);
  const { right, up } = axesOf(turned);
  const offset = rotate(subtract(turned.position, turned.target), right, -downwards);
  // Keeping `up` keeps the patient upright. Only going over a pole takes it along.
  const staysClear = dot(cross(camera.up, normalize(offset)), right) > 0.02 * length(camera.up);
  return {
    ...turned,
    position: add(camera.target, offset),
    up: staysClear ? camera.up : rotate(up, right, -downwards),
  };
}

/** Moves the scene right and down by these shares of the view's height. */
export function pan(camera: Camera, rightwards: number, downwards: number): Camera {
  const { right, up } = axesOf(camera);
  const shift = scale(add(scale(right, -rightwards), scale(up, downwards)), heightAtTarget(camera));
  return { ...camera, position: add(camera.position, shift), target: add(camera.target, shift) };
}

/** Magnifies about a point given in shares of the view's height, right of and below its centre. */
export function zoom(camera: Camera, factor: number, [x, y]: readonly [number, number] = [0, 0]): Camera {
  const centred = pan(camera, -x, -y);
  const closer =
    camera.projection === 'orthographic'
      ? { ...centred, height: camera.height / factor }
      : withDistance(centred, distanceOf(camera) / factor);
  return pan(closer, x, y);
}

function withDistance(camera: Camera, distance: number): Camera {
  return { ...camera, position: subtract(camera.target, scale(axesOf(camera).forward, distance)) };
}

/** Keeps the target's size. An orthographic camera backs off to `clearance`, so that it cuts nothing away. */
export function withProjection(camera: Camera, projection: Camera['projection'], clearance: number): Camera {
  const height = heightAtTarget(camera);
  const distance =
    projection === 'perspective' ? height / spreadOf(camera.fov) : Math.max(distanceOf(camera), clearance);
  return withDistance({ ...camera, projection, height }, distance);
}

/** Sets the view's own camera if it has one, and else the camera that the views share. */
export function withCamera(scene: Scene, view: number, camera: CameraSettings): Scene {
  if (!scene.views?.[view].camera) return { ...scene, camera };
  return { ...scene, views: scene.views.with(view, { ...scene.views[view], camera }) };
}

/** True of a scene and what `withCamera` makes of it. */
export function differsOnlyInCameras(before: Scene, after: Scene): boolean {
  const agree = (a: object, b: object, ...except: string[]): boolean =>
    [...Object.keys(a), ...Object.keys(b)].every(
      (key) => except.includes(key) || Reflect.get(a, key) === Reflect.get(b, key),
    );
  const [views = [], others = []] = [before.views, after.views];
  return (
    before !== after &&
    agree(before, after, 'camera', 'views') &&
    views.length === others.length &&
    views.every((view, index) => agree(view, others[index], 'camera'))
  );
}
