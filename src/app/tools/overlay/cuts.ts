import { type Point, containsPoint } from '../../../scene/layout.ts';
import type { Plane } from '../../../scene/resolve.ts';
import { type Bounds, type Vec3, add, normalize, scale } from '../../../volume/geometry.ts';
import {
  cropBoxOf,
  edgesOf,
  editClipPlane,
  faceCentre,
  moveFace,
  removeClipPlane,
  sectionOf,
  slidePlane,
  tiltPlane,
} from '../geometry/cuts.ts';
import { SIDES, type Side, letterOf, nameOf } from '../geometry/directions.ts';
import {
  clampInto,
  clipPolygon,
  isEndOn,
  isSlice,
  onScreen,
  pixelSizeAt,
  pixelsBetween,
  projectPolygon,
  slideTowards,
} from '../geometry/pane.ts';
import { voxelOf } from '../geometry/stack.ts';
import { type LiveDrawing, handle, leftEdgeAt } from './drawing.ts';
import { type Shape, type Shapes, group, lines, polygon } from './shapes.ts';

/** In rem. */
const LEVER = 5;

/** The crop box and the clip planes, under the crop tool. */
export function drawCuts(drawing: LiveDrawing): Shape | undefined {
  const { state, scene, pane } = drawing;
  if (state.workbench.tool !== 'crop') return undefined;
  const box = cropBoxOf(scene, pane.view);
  const edges = edgesOf(box).map((edge) => projectPolygon(pane, edge));
  return group('cuts', [
    group('crop-box', [lines('halo', edges), lines('seen', edges)]),
    ...(scene.clipPlanes ?? []).map((plane, index) => group('clip-plane', clipPlane(drawing, plane, index))),
    group(
      'crop-box',
      SIDES.map((side) => faceHandle(drawing, box, side)),
    ),
  ]);
}

/** A handle whose place is out of sight waits at the edge, so that zooming in loses none. */
function reachable(drawing: LiveDrawing, position: Vec3): Point | undefined {
  const { pane, rem, reach, bars } = drawing;
  const point = onScreen(pane, position);
  if (!point) return undefined;
  // The edges of a slice have its letters and its scroll bar.
  const margin = isSlice(pane) && !containsPoint(pane.frame, point) ? 2.5 : 0.75;
  const { x, y } = clampInto(pane.frame, point, margin * rem);
  const place = bars.reduce(
    (at, bar) => (containsPoint(bar, at) ? { x: at.x, y: bar.y + bar.height + reach } : at),
    { x: Math.max(x, leftEdgeAt(drawing, y, reach, pane.frame) + 0.75 * rem), y },
  );
  // In a wipe, the other view has the rest.
  return containsPoint(pane.area, place) ? place : undefined;
}

function faceHandle(drawing: LiveDrawing, box: Bounds, side: Side): Shape | undefined {
  const { state, pane } = drawing;
  const { axis, sign, direction } = side;
  const centre = faceCentre(box, side);
  const at = reachable(drawing, centre);
  if (!at || isEndOn(pane, centre, direction)) return undefined;
  const moveOut = (distance: number): void =>
    state.edit((scene) => moveFace(scene, pane.view, side, centre[axis] + sign * distance));
  return handle(
    drawing,
    `axis-${axis}`,
    {
      label: `Crop face: ${nameOf(side, pane.isOriented).toLowerCase()}`,
      at,
      drag: (to) => moveOut(slideTowards(pane, centre, direction, to)),
      step: (count) => moveOut(count * voxelOf(pane.view.scans)),
    },
    isSlice(pane) ? undefined : letterOf(side, pane.isOriented),
  );
}

function clipPlane(drawing: LiveDrawing, plane: Plane, index: number): Shapes {
  const { state, pane } = drawing;
  const section = sectionOf(plane, pane.view.bounds);
  const isChosen = index === state.transient.clipPlane;
  if (isSlice(pane)) {
    // Clipping makes new corners exactly where the polygon goes through the slice.
    const trace = clipPolygon(section, [pane.plane]).filter((corner) => !section.includes(corner));
    return [lines('seen', [projectPolygon(pane, trace)])];
  }
  const outline = section.map((corner, at) =>
    projectPolygon(pane, [corner, section[(at + 1) % section.length]]),
  );
  return [
    isChosen && polygon('sheet', projectPolygon(pane, section)),
    lines(isChosen ? 'seen' : 'behind', outline),
    isChosen && group('handles', planeHandles(drawing, plane, index)),
  ];
}

function planeHandles(drawing: LiveDrawing, plane: Plane, index: number): Shapes {
  const { state, pane, rem, reach } = drawing;
  const { origin } = plane;
  const foot = reachable(drawing, origin);
  if (!foot) return [];
  const normal = normalize(plane.normal);
  const replace = (next: Plane): void => state.edit((scene) => editClipPlane(scene, index, () => next));
  const slide = (distance: number): void => replace(slidePlane(plane, distance, pane.view.bounds));
  const remove = (): void => state.edit((scene) => removeClipPlane(scene, index));
  const mover = handle(drawing, 'move', {
    remove,
    label: 'Move clip plane',
    at: foot,
    drag: (to) => slide(slideTowards(pane, origin, normal, to)),
    step: (count) => slide(count * voxelOf(pane.view.scans)),
  });

  const lever = LEVER * rem * pixelSizeAt(pane, origin);
  const tip = onScreen(pane, add(origin, scale(normal, -lever)));
  if (!tip || !containsPoint(pane.area, tip)) return [mover];
  // Seen end on, the tip would cover the other handle.
  const lift = pixelsBetween(tip, foot) < 2 * reach ? 2 * reach + tip.y - foot.y : 0;
  const at = { x: tip.x, y: tip.y - lift };
  const tilter = handle(drawing, 'tilt', {
    remove,
    label: 'Tilt clip plane',
    at,
    drag: ({ x, y }) => replace(tiltPlane(pane, plane, lever, { x, y: y + lift })),
  });
  return [lines('halo', [[foot, at]]), lines('seen', [[foot, at]]), mover, tilter];
}
