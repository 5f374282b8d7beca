import { axesOf, withCamera } from '../../../scene/camera.ts';
import type { ResolvedView } from '../../../scene/resolve.ts';
import type { Scene, View } from '../../../scene/schema.ts';
import {
  type Vec3,
  add,
  column,
  cross,
  dot,
  length,
  normalize,
  scale,
  subtract,
} from '../../../volume/geometry.ts';
import type { Scan } from '../../../volume/scan.ts';
import type { Volume } from '../../../volume/volume.ts';
import { viewsOf, withView } from '../../edits.ts';
import { foregroundCentre, sliceCamera } from './cameras.ts';
import { crosshairOf } from './crosshair.ts';
import { areOriented, nearestSide, unitAlong } from './directions.ts';
import { type Pane, type SlicePane, isSlice } from './pane.ts';
import { snapTo, stackOf } from './stack.ts';

/** Radiological has the patient's left on the right of the screen; neurological has it on the left. */
export type Convention = 'radiological' | 'neurological';

/** Whether slices follow the scan's own grid or the axes of the world. */
export type Alignment = 'scan' | 'world';

/** Unit vectors at right angles, close to x, y and z in that order. */
type Basis = readonly Vec3[];

const WORLD: Basis = [0, 1, 2].map((axis) => unitAlong(axis));

/** Axial, coronal and sagittal. */
const SLICE_AXES = [2, 1, 0];

/** Half a degree. */
const PARALLEL = Math.cos(Math.PI / 360);

/** Thirty-five degrees, which is more than a gantry tilts. */
const MOSTLY_ALONG = Math.cos((35 * Math.PI) / 180);

/** The scene's first 3D view with three slices beside it, through the middle of the scan. */
export function withSlices(scene: Scene, viewer: { readonly views: readonly ResolvedView[] }): Scene {
  const [{ scans }] = viewer.views;
  const basis = basisOf(scans[0].volume);
  const main = scene.views?.find(({ mode }) => mode !== 'slice') ?? {};
  const slices = SLICE_AXES.map((axis) =>
    placeSlice({ mode: 'slice' }, scans, basis, axis, foregroundCentre(scans)),
  );
  return { ...scene, layout: 'main-and-side', views: [main, ...slices] };
}

export function withoutSlices(scene: Scene): Scene {
  const views = scene.views?.filter(({ mode }) => mode !== 'slice');
  return {
    ...scene,
    views: views?.length ? views : undefined,
    layout: scene.layout === 'main-and-side' ? undefined : scene.layout,
  };
}

/** Such as "Axial". It is "Slice" for one that is far from every axis, or that turns with the camera. */
export function sliceTitleOf({ slice: { normal }, scans }: ResolvedView): string {
  const side = normal && nearestSide(normal);
  if (!side || dot(normalize(normal), side.direction) < MOSTLY_ALONG) return 'Slice';
  return (areOriented(scans) ? ['Sagittal', 'Coronal', 'Axial'] : ['YZ', 'XZ', 'XY'])[side.axis];
}

/** Read from the camera, so that it cannot disagree with the picture. A sagittal slice has none. */
export function conventionOf(pane: Pane): Convention | undefined {
  const { axis, sign } = nearestSide(axesOf(pane.camera).right);
  if (!pane.isOriented || axis !== 0) return undefined;
  return sign < 0 ? 'radiological' : 'neurological';
}

/** Looks at each slice that has the other convention from its other side. Nothing is ever mirrored. */
export function withConvention(scene: Scene, panes: readonly Pane[], convention: Convention): Scene {
  return panes
    .filter((pane) => isSlice(pane) && (conventionOf(pane) ?? convention) !== convention)
    .reduce((turned, { index, view, camera: { position, target, up } }) => {
      const opposite = add(target, subtract(target, position));
      return withCamera(turned, index, { ...view.camera, position: opposite, target, up });
    }, scene);
}

/** Undefined if the scan's grid runs along the world's axes, so that there is nothing to choose. */
export function alignmentOf(slices: readonly SlicePane[]): Alignment | undefined {
  const isStraight = (normal: Vec3): boolean => dot(normal, nearestSide(normal).direction) > PARALLEL;
  if (basisOf(slices[0].view.scans[0].volume).every(isStraight)) return undefined;
  return slices.every(({ plane }) => isStraight(plane.normal)) ? 'world' : 'scan';
}

export function withAlignment(scene: Scene, panes: readonly Pane[], alignment: Alignment): Scene {
  const crosshair = crosshairOf(panes);
  return panes.filter(isSlice).reduce((aligned, pane) => {
    const { scans } = pane.view;
    const basis = alignment === 'scan' ? basisOf(scans[0].volume) : WORLD;
    const { axis } = nearestSide(pane.plane.normal);
    const through = crosshair ?? pane.plane.origin;
    return withView(
      aligned,
      pane.index,
      placeSlice(viewsOf(scene)[pane.index], scans, basis, axis, through, conventionOf(pane)),
    );
  }, scene);
}

/** Changes every slice view. */
export function withSliceSettings(scene: Scene, settings: View['slice']): Scene {
  const views = scene.views?.map((view) =>
    view.mode === 'slice' ? { ...view, slice: { ...view.slice, ...settings } } : view,
  );
  return { ...scene, views };
}

function placeSlice(
  view: View,
  scans: readonly Scan[],
  basis: Basis,
  axis: number,
  through: Vec3,
  convention: Convention = 'radiological',
): View {
  const [x, y, z] = basis;
  const flip = convention === 'radiological' ? 1 : -1;
  // From the left, the front and the feet; without anatomy, as images are shown, with x to the right and y down.
  const [forward, up] = areOriented(scans)
    ? [
        [x, z],
        [scale(y, -flip), z],
        [scale(z, flip), y],
      ][axis]
    : [
        [scale(x, -1), z],
        [y, z],
        [z, scale(y, -1)],
      ][axis];
  const normal = basis[axis];
  return {
    ...view,
    camera: sliceCamera(scans, forward, up),
    slice: { ...view.slice, normal, origin: snapTo(stackOf(scans, normal), through) },
  };
}

/** The plane of i and j is kept exactly, shear or not, because it is the one that was acquired. */
function basisOf({ worldFromVoxel }: Volume): Basis {
  const i = normalize(column(worldFromVoxel, 0));
  const k = normalize(cross(i, column(worldFromVoxel, 1)));
  const axes = [i, cross(k, i), k];
  const orders = [0, 1, 2].flatMap((first) =>
    [1, 2].map((turn) => [0, 1, 2].map((axis) => axes[(first + axis * turn) % 3])),
  );
  const fit = (basis: Basis): number => length([basis[0][0], basis[1][1], basis[2][2]]);
  const [best] = orders.sort((a, b) => fit(b) - fit(a));
  return best.map((direction, axis) => scale(direction, direction[axis] < 0 ? -1 : 1));
}
