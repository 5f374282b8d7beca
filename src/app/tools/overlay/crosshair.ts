import { radiusAbout } from '../../../scene/framing.ts';
import { type Vec3, add, cross, length, normalize, scale } from '../../../volume/geometry.ts';
import { crosshairOf } from '../geometry/crosshair.ts';
import { nearestSide } from '../geometry/directions.ts';
import { type SlicePane, isSlice, onScreen, pixelSizeAt, projectPolygon } from '../geometry/pane.ts';
import { dropOnto } from '../geometry/stack.ts';
import { type Drawing, spatialLine } from './drawing.ts';
import { type Shape, circle, group, lines } from './shapes.ts';

/** In rem. The gap leaves what is pointed at in sight. */
const GAP = 0.6;
const ARM_IN_3D = 2.5;

/** Each slice has the colour of the axis that it is perpendicular to, here as on the marker. */
export function drawCrosshair(drawing: Drawing): Shape | undefined {
  const { panes, pane } = drawing;
  const crosshair = crosshairOf(panes);
  if (!crosshair || panes.filter(isSlice).length < 2) return undefined;
  return group('crosshair', isSlice(pane) ? onSlice(drawing, pane, crosshair) : inSpace(drawing, crosshair));
}

/** Where the other slices, and the faces of their slabs, cut this one. */
function onSlice({ panes, rem }: Drawing, pane: SlicePane, crosshair: Vec3): Shape[] {
  const centre = dropOnto(pane.plane, crosshair);
  const far = radiusAbout(centre, pane.view.scans, pane.view.meshes);
  const gap = GAP * rem * pixelSizeAt(pane, centre);
  return panes.filter(isSlice).flatMap(({ plane, view }) => {
    const meeting = cross(pane.plane.normal, plane.normal);
    if (length(meeting) < 1e-3) return [];
    const direction = normalize(meeting);
    const sideways = scale(cross(direction, pane.plane.normal), 1 / length(meeting));
    const line = (from: number, to: number, offset = 0): ReturnType<typeof projectPolygon> =>
      projectPolygon(
        pane,
        [from, to].map((at) => add(add(centre, scale(sideways, offset)), scale(direction, at))),
      );
    const half = view.slice.thickness / 2;
    return group(`axis-${nearestSide(plane.normal).axis}`, [
      lines('trace', [line(-far, -gap), line(gap, far)]),
      half > 0 && lines('slab', [line(-far, far, -half), line(-far, far, half)]),
    ]);
  });
}

function inSpace({ panes, pane, occlusion, rem }: Drawing, crosshair: Vec3): Shape[] {
  const at = onScreen(pane, crosshair);
  if (!at) return [];
  const arm = ARM_IN_3D * rem * pixelSizeAt(pane, crosshair);
  const arms = panes.filter(isSlice).map(({ index, plane: { normal } }) =>
    group(
      `axis-${nearestSide(normal).axis}`,
      spatialLine(
        pane,
        add(crosshair, scale(normal, -arm)),
        add(crosshair, scale(normal, arm)),
        (positions) => occlusion.hiddenAmong(pane, `crosshair ${index}`, positions),
      ),
    ),
  );
  return [...arms, circle('centre', at, 0.17 * rem)];
}
