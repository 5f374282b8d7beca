import { type Point, containsPoint } from '../../../scene/layout.ts';
import {
  type Vec3,
  add,
  cross,
  length,
  normalize,
  rotate,
  scale,
  subtract,
} from '../../../volume/geometry.ts';
import {
  angleAt,
  measurementText,
  movePoint,
  removeMeasurement,
  sliceMembership,
} from '../geometry/measurements.ts';
import {
  type Pane,
  clampInto,
  isSlice,
  middleOf,
  onScreen,
  pixelSizeAt,
  pointAtDepthOf,
  pointOnPlane,
  projectPolygon,
} from '../geometry/pane.ts';
import { latestOnly } from '../latest.ts';
import { isMeasuring } from '../measuring.ts';
import { type Drawing, type LiveDrawing, handle, isLive, knob, spatialLine } from './drawing.ts';
import { type Shape, type Shapes, circle, group, lines, text } from './shapes.ts';

/** In rem. */
const ARC_RADIUS = 1.4;
const LABEL_OFFSET = 0.8;
const ARC_PIECES = 16;

export function drawMeasurements(drawing: Drawing): Shape {
  const { measurements = [] } = drawing.scene;
  return group('measurements', [
    ...measurements.map(({ points }, index) => group('measurement', measurement(drawing, points, index))),
    isLive(drawing) && group('draft', draft(drawing)),
  ]);
}

/** A slice shows those that have a point in it, and dims what leaves it. */
function measurement(drawing: Drawing, points: readonly Vec3[], index: number): Shapes {
  const { pane, occlusion } = drawing;
  const isInSlice = isSlice(pane) ? sliceMembership(pane) : undefined;
  if (isInSlice && !points.some(isInSlice)) return [];
  const arms = points
    .slice(1)
    .flatMap((end, arm) =>
      spatialLine(pane, points[arm], end, (positions) =>
        isInSlice
          ? positions.map((position) => !isInSlice(position))
          : occlusion.hiddenAmong(pane, `measurement ${index} ${arm}`, positions),
      ),
    );
  const handles = points.map(
    (position, point) => (isInSlice?.(position) ?? true) && pointHandle(drawing, position, index, point),
  );
  return [...arms, ...annotation(drawing, points), ...handles];
}

function pointHandle(drawing: Drawing, position: Vec3, index: number, point: number): Shape | undefined {
  const { pane } = drawing;
  const at = onScreen(pane, position);
  if (!at || !containsPoint(pane.area, at)) return undefined;
  if (!isLive(drawing)) return group('point', [knob(drawing, at)]);
  const { state } = drawing;
  return handle(drawing, 'point', {
    label: `Measurement ${index + 1}, point ${point + 1}`,
    at,
    // In 3D it keeps to what is seen, and off the edge of that to its depth.
    drag: latestOnly(async (to) => {
      const within = clampInto(pane.area, to);
      const moved = (await state.seenAt(pane, within)) ?? pointAtDepthOf(pane, within, position);
      state.edit((scene) => movePoint(scene, index, point, moved));
    }),
    remove: () => state.edit((scene) => removeMeasurement(scene, index)),
  });
}

/** The value, beside a distance's middle or outside an angle's corner. */
function annotation({ pane, rem }: Drawing, points: readonly Vec3[]): Shapes {
  const isAngle = points.length === 3;
  const shown = projectPolygon(pane, points.slice(0, 2));
  if (shown.length < 2) return [];
  const [from, to] = shown;
  const arc = isAngle ? arcOf(pane, points, ARC_RADIUS * rem) : [];
  const anchor = isAngle ? to : { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  const inside = arc.at(ARC_PIECES / 2);
  const side = to.x < from.x ? -1 : 1;
  const away = inside
    ? { x: anchor.x - inside.x, y: anchor.y - inside.y }
    : { x: side * (to.y - from.y), y: side * (from.x - to.x) };
  const size = Math.hypot(away.x, away.y);
  const [x, y] = size > 0 ? [away.x / size, away.y / size] : [0, -1];
  const value = measurementText(points);
  const halfWidth = 0.23 * rem * value.length;
  const at = {
    x: anchor.x + x * (LABEL_OFFSET * rem + halfWidth),
    y: anchor.y + y * (LABEL_OFFSET + 0.2) * rem,
  };
  const { frame } = pane;
  const room = { ...frame, x: frame.x + halfWidth, width: frame.width - 2 * halfWidth };
  return [lines('arc', [arc]), text('value', clampInto(room, at, 0.5 * rem), value)];
}

function arcOf(pane: Pane, points: readonly Vec3[], pixels: number): Point[] {
  const corner = points[1];
  const [first, second] = [points[0], points[2]].map((end) => subtract(end, corner));
  const axis = cross(normalize(first), normalize(second));
  if (length(axis) < 1e-4) return [];
  const radius = Math.min(pixels * pixelSizeAt(pane, corner), length(first) / 2, length(second) / 2);
  const spoke = scale(normalize(first), radius);
  return Array.from({ length: ARC_PIECES + 1 }, (_, piece) =>
    onScreen(pane, add(corner, rotate(spoke, axis, (angleAt(points) * piece) / ARC_PIECES))),
  ).filter((point) => point !== undefined);
}

/** The points so far and a line on to the pointer, and a sight for placing points by keyboard. */
function draft(drawing: LiveDrawing): Shapes {
  const { state, pane, rem } = drawing;
  if (!isMeasuring(state.workbench.tool)) return [];
  const { draft: points, aim } = state.transient;
  const last = points.at(-1);
  const isAimed = last && aim && containsPoint(pane.area, aim);
  const next =
    isAimed && (isSlice(pane) ? pointOnPlane(pane, aim, pane.plane) : pointAtDepthOf(pane, aim, last));
  if (isSlice(pane) && !next && !points.some(sliceMembership(pane))) return [];
  const all = next ? [...points, next] : points;
  const arms = all.slice(1).map((end, arm) => projectPolygon(pane, [all[arm], end]));
  // In 3D the next point's depth, and so the value, is not known before the click.
  const hasValue = isSlice(pane) && next && all.length === (state.workbench.tool === 'angle' ? 3 : 2);
  return [
    lines('halo', arms),
    lines('seen', arms),
    ...points.map((position) => onScreen(pane, position)).map((at) => at && circle('knob', at, 0.2 * rem)),
    ...(hasValue ? annotation(drawing, all) : []),
    !isSlice(pane) && pane === state.selectedPane && circle('sight', middleOf(pane.area), 0.4 * rem),
  ];
}
