import { axesOf } from '../../../scene/camera.ts';
import { dot } from '../../../volume/geometry.ts';
import { viewFrom } from '../geometry/cameras.ts';
import { SIDES, letterOf, nameOf } from '../geometry/directions.ts';
import { type Pane, isSlice, pixelsBetween } from '../geometry/pane.ts';
import { type Drawing, isLive, leftEdgeAt } from './drawing.ts';
import { type Shape, circle, control, group, lines, text } from './shapes.ts';

/** In rem. */
const ARM = 1.9;
const BALL = 0.66;
const ROOM = 2 * (ARM + BALL + 0.5);

/** The world's axes as the camera sees them; a click on an end looks from there. Linked views share one. */
export function drawMarker(drawing: Drawing): Shape | undefined {
  const { panes, scene, pane, rem } = drawing;
  const { area, camera, isOriented } = pane;
  const cameraOwner = ({ index }: Pane): number | undefined =>
    scene.views?.[index].camera ? index : undefined;
  const lowestFirst = panes.toSorted((a, b) => b.area.y - a.area.y);
  const host = lowestFirst.find(
    (other) => !isSlice(other) && cameraOwner(other) === cameraOwner(pane) && other.area.width > ROOM * rem,
  );
  if (host !== pane) return undefined;

  const radius = (ROOM / 2) * rem;
  const y = area.y + area.height - radius;
  const centre = { x: leftEdgeAt(drawing, y, radius) + radius, y };
  const { right, up, forward } = axesOf(camera);
  const ends = SIDES.map((side) => ({
    side,
    depth: dot(side.direction, forward),
    at: {
      x: centre.x + ARM * rem * dot(side.direction, right),
      y: centre.y - ARM * rem * dot(side.direction, up),
    },
  }));
  // The balls are stacked by depth. The buttons over them keep their order, and so the focus.
  const balls = ends
    .toSorted((a, b) => b.depth - a.depth)
    .map(({ side, depth, at }) =>
      group('layer', [
        group(`axis-${side.axis} ${depth > 0.01 ? 'far' : 'near'}`, [
          lines('arm', [[centre, at]]),
          circle('ball', at, BALL * rem),
          text('letter', at, letterOf(side, isOriented)),
        ]),
      ]),
    );
  if (!isLive(drawing)) return group('marker', balls);
  const buttons = ends.map(({ side, depth, at }) => {
    const isCovered = ends.some((other) => other.depth < depth && pixelsBetween(other.at, at) < BALL * rem);
    const activate = (): void => drawing.state.edit((current) => viewFrom(current, pane, side));
    return control(
      'side',
      { label: `View from ${nameOf(side, isOriented).toLowerCase()}`, at, activate },
      [circle('target', at, 1.2 * BALL * rem)],
      { 'data-covered': String(isCovered) },
    );
  });
  return group('marker', [group('balls', balls), ...buttons]);
}
