import { axesOf, distanceOf, withCamera } from '../../../scene/camera.ts';
import { radiusAbout } from '../../../scene/framing.ts';
import type { CameraSettings, Scene } from '../../../scene/schema.ts';
import { type Vec3, add, boundsOf, centreOf, dot, scale, subtract } from '../../../volume/geometry.ts';
import type { Scan } from '../../../volume/scan.ts';
import { type Side, unitAlong } from './directions.ts';
import type { Pane } from './pane.ts';

/** Head up, or else face up; from the far side if it looks from this one already. The pivot and zoom stay. */
export function viewFrom(scene: Scene, { index, view, camera }: Pane, { axis, direction }: Side): Scene {
  const up = unitAlong(axis === 2 ? 1 : 2);
  const axes = axesOf(camera);
  const isThere = dot(axes.forward, direction) < -0.9999 && dot(axes.up, up) > 0.9999;
  const position = add(camera.target, scale(direction, (isThere ? -1 : 1) * distanceOf(camera)));
  return withCamera(scene, index, { ...view.camera, position, target: camera.target, up });
}

export function foregroundCentre(scans: readonly Scan[]): Vec3 {
  return centreOf(boundsOf(scans.flatMap(({ landmarks }) => landmarks)));
}

/** Clear of the scans, and without a height, so that it fits them to a view of any shape. */
export function sliceCamera(scans: readonly Scan[], forward: Vec3, up: Vec3): CameraSettings {
  const target = foregroundCentre(scans);
  const position = add(target, scale(forward, -3 * radiusAbout(target, scans)));
  return { projection: 'orthographic', position, target, up };
}

/** Every view fits the scans again. Projections stay, and so do the directions of slices. */
export function resetViews(scene: Scene, panes: readonly Pane[]): Scene {
  return panes.reduce((reset, { index, view, camera, plane }) => {
    const { forward, up } = axesOf(camera);
    const { projection, fov } = camera;
    const usual = projection === 'perspective' ? { projection, fov } : {};
    return withCamera(reset, index, plane ? sliceCamera(view.scans, forward, up) : usual);
  }, scene);
}

/** Slides the camera so that it looks at, and turns about, this position. */
export function centreOn(scene: Scene, { index, camera }: Pane, target: Vec3): Scene {
  return withCamera(scene, index, {
    ...camera,
    target,
    position: add(camera.position, subtract(target, camera.target)),
  });
}
