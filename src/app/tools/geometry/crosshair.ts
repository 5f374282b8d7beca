import { axesOf } from '../../../scene/camera.ts';
import { type Point, containsPoint } from '../../../scene/layout.ts';
import type { Scene } from '../../../scene/schema.ts';
import { type Vec3, add, scale } from '../../../volume/geometry.ts';
import { withView } from '../../edits.ts';
import { centreOn } from './cameras.ts';
import { type Pane, heightAbove, isSlice, onScreen, pointAtDepthOf } from './pane.ts';
import { dropOnto, moveToPlace, placeIn, snapTo, stackOf } from './stack.ts';

/** Of a step between slices. */
const SAME_PLANE = 1e-6;

/** Where the slices meet, if there are any. It needs no place of its own in the scene. */
export function crosshairOf(panes: readonly Pane[]): Vec3 | undefined {
  const planes = panes.filter(isSlice).map(({ plane }) => plane);
  const start = planes.at(0)?.origin;
  return start && planes.reduce((position, plane) => dropOnto(plane, position), start);
}

/** Takes each slice to its plane nearest the position. A slice that stays is left alone, and so is not redrawn. */
export function moveCrosshair(scene: Scene, panes: readonly Pane[], position: Vec3): Scene {
  return panes.filter(isSlice).reduce((moved, { index, view, plane }) => {
    const stack = stackOf(view.scans, plane.normal);
    const origin = snapTo(stack, position);
    const isOnPlane = (point: Vec3): boolean => Math.abs(heightAbove(plane, point)) < SAME_PLANE * stack.step;
    if (isOnPlane(position) || isOnPlane(origin)) return moved;
    return withView(moved, index, { slice: { ...moved.views?.[index].slice, origin } });
  }, scene);
}

/** Moves the crosshair, and pans any slice in which it would be out of sight. */
export function jumpCrosshair(scene: Scene, panes: readonly Pane[], position: Vec3): Scene {
  return panes.filter(isSlice).reduce(
    (moved, pane) => {
      const point = onScreen(pane, position);
      if (!point || containsPoint(pane.frame, point)) return moved;
      return centreOn(moved, pane, pointAtDepthOf(pane, point, pane.camera.target));
    },
    moveCrosshair(scene, panes, position),
  );
}

/** `choose` is given the slice's place in its stack. The slice stops at the stack's ends. */
export function scrollSlice(
  scene: Scene,
  panes: readonly Pane[],
  index: number,
  choose: (place: number) => number,
): Scene {
  const pane = panes.filter(isSlice).find((other) => other.index === index);
  if (!pane) return scene;
  const { view, plane } = pane;
  const stack = stackOf(view.scans, plane.normal);
  const place = choose(placeIn(stack, plane.origin));
  return moveCrosshair(scene, panes, moveToPlace(stack, crosshairOf(panes) ?? plane.origin, place));
}

/** A voxel at a time, in a direction on the screen. */
export function nudgeCrosshair(
  scene: Scene,
  panes: readonly Pane[],
  { view, camera }: Pane,
  { x, y }: Point,
): Scene {
  const { right, up } = axesOf(camera);
  const direction = add(scale(right, x), scale(up, -y));
  const crosshair = crosshairOf(panes);
  return crosshair
    ? moveCrosshair(scene, panes, add(crosshair, scale(direction, stackOf(view.scans, direction).step)))
    : scene;
}
