import { FlipHorizontal2, Plus, Trash2 } from 'lucide';
import { axesOf } from '../../../scene/camera.ts';
import { CROP_REGIONS } from '../../../scene/crop.ts';
import type { Plane } from '../../../scene/resolve.ts';
import { MOST_CLIP_PLANES } from '../../../scene/schema.ts';
import { type Vec3, dot, normalize, scale } from '../../../volume/geometry.ts';
import { type Child, button, element, iconButton } from '../../dom.ts';
import type { Form } from '../../form.ts';
import { foregroundCentre } from '../geometry/cameras.ts';
import { crosshairOf } from '../geometry/crosshair.ts';
import {
  addClipPlane,
  cropBoxOf,
  editClipPlane,
  flipPlane,
  moveFace,
  removeClipPlane,
  withCropRegions,
} from '../geometry/cuts.ts';
import { SIDES, nameOf } from '../geometry/directions.ts';
import type { Pane } from '../geometry/pane.ts';
import type { ToolState } from '../tool-state.ts';
import { bar } from './bar.ts';

const REGIONS: readonly (readonly [number, string])[] = [
  [CROP_REGIONS.subvolume, 'Inside'],
  [2 ** 27 - 1 - CROP_REGIONS.subvolume, 'Outside'],
  [CROP_REGIONS.fence, 'Fence'],
  [CROP_REGIONS['inverted-fence'], 'Inverted fence'],
  [CROP_REGIONS.cross, 'Cross'],
  [CROP_REGIONS['inverted-cross'], 'Inverted cross'],
];

export function cropOptions(state: ToolState, form: Form): Child[] {
  const { viewer } = state.workbench;
  const pane = (): Pane => state.spatialPane ?? state.panes[0];
  const count = (): number => viewer.scene?.clipPlanes?.length ?? 0;

  const keep = form.select(
    'Keep',
    {
      get() {
        const regions = viewer.scene?.crop?.regions ?? 'subvolume';
        return typeof regions === 'number' ? regions : CROP_REGIONS[regions];
      },
      set: (regions) => state.edit((scene) => withCropRegions(scene, pane().view, regions)),
    },
    REGIONS,
  );
  const add = button(
    'Clip plane',
    () => {
      state.edit((scene, panes) =>
        addClipPlane(scene, pane(), crosshairOf(panes) ?? foregroundCentre(pane().view.scans)),
      );
      state.set({ clipPlane: count() - 1 });
    },
    { shape: Plus, ariaLabel: 'Add clip plane' },
  );
  const reset = button(
    'Reset',
    () => state.edit((scene) => ({ ...scene, crop: undefined, clipPlanes: undefined })),
    {
      ariaLabel: 'Reset crop and clip planes',
    },
  );
  form.watch(() => {
    add.disabled = count() >= MOST_CLIP_PLANES;
    reset.disabled = !viewer.scene?.crop && count() === 0;
  });

  const limits = limitFields(state, form, pane);
  limits.hidden = true;
  const showLimits = button('Limits', () => {
    limits.hidden = !limits.hidden;
    state.set({});
  });
  form.pressed(showLimits, () => !limits.hidden);
  const planes = form.keyed(
    () => [count()],
    (inner) => [count() > 0 && planeBar(state, inner, pane, count())],
  );
  return [bar('Crop', keep, showLimits, add, reset), limits, planes];
}

/** They also reach a face that is behind the camera. */
function limitFields(state: ToolState, form: Form, pane: () => Pane): HTMLElement {
  const fields = [0, 1, 2].map((axis) => {
    const [high, low] = SIDES.filter((side) => side.axis === axis);
    const names = [low, high].map((side) => nameOf(side, pane().isOriented));
    function get(): readonly number[] {
      const { min, max } = cropBoxOf(state.workbench.viewer.scene ?? {}, pane().view);
      return [min[axis], max[axis]];
    }
    function set([from, to]: readonly number[]): void {
      state.edit((scene) =>
        from === get()[0] ? moveFace(scene, pane().view, high, to) : moveFace(scene, pane().view, low, from),
      );
    }
    return form.numbers(`${'XYZ'[axis]}, mm`, names, { get, set });
  });
  return bar('Crop limits', element('div', { className: 'limits' }, ...fields));
}

function planeBar(state: ToolState, form: Form, pane: () => Pane, count: number): HTMLElement {
  const change = (next: (plane: Plane) => Plane): void =>
    state.edit((scene) => editClipPlane(scene, state.transient.clipPlane, next));
  const face = (normal: Vec3): void => change(({ origin }) => ({ origin, normal }));
  const chooser = form.buttons(
    'Plane',
    { get: () => state.transient.clipPlane, set: (clipPlane) => state.set({ clipPlane }) },
    Array.from({ length: count }, (_, index) => [index, String(index + 1)]),
  );
  const side = form.select<number>(
    'Cuts away',
    {
      get() {
        const normal = state.workbench.viewer.scene?.clipPlanes?.at(state.transient.clipPlane)?.normal;
        return SIDES.findIndex(({ direction }) => normal && dot(normalize(normal), direction) < -0.9999);
      },
      set(index) {
        if (index >= 0)
          face(index < SIDES.length ? scale(SIDES[index].direction, -1) : axesOf(pane().camera).forward);
      },
    },
    [
      ...SIDES.map((each, index) => [index, nameOf(each, pane().isOriented)] as const),
      [SIDES.length, 'Near side'],
      [-1, 'Oblique'],
    ],
  );
  return bar(
    'Clip planes',
    chooser,
    side,
    iconButton(FlipHorizontal2, 'Flip clip plane', () => change(flipPlane)),
    iconButton(Trash2, 'Remove clip plane', () =>
      state.edit((scene) => removeClipPlane(scene, state.transient.clipPlane)),
    ),
  );
}
