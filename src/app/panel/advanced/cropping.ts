import { FlipHorizontal2, Plus, Trash2 } from 'lucide';
import { axesOf } from '../../../scene/camera.ts';
import { CROP_REGIONS, CROP_REGION_NAMES } from '../../../scene/crop.ts';
import type { Plane, ResolvedView } from '../../../scene/resolve.ts';
import { MOST_CLIP_PLANES, type Scene } from '../../../scene/schema.ts';
import { type Vec3, centreOf, length, mapVec3, scale, subtract } from '../../../volume/geometry.ts';
import { type Child, button, element, iconButton } from '../../dom.ts';
import type { Binding, Form } from '../../form.ts';
import type { Workbench } from '../../workbench.ts';
import { roundStep } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { NumberPane } from './number-pane.ts';

type Crop = NonNullable<ResolvedView['crop']>;

export function croppingControls(workbench: Workbench, form: Form): Child[] {
  const drawn = (): ResolvedView => selectedIn(workbench).drawn;
  const planes = (): readonly Plane[] => drawn().clipPlanes;
  const step = (): number => roundStep(length(subtract(drawn().bounds.max, drawn().bounds.min)));
  const isCropped: Binding<boolean> = {
    get: () => drawn().crop !== undefined,
    set: (isOn) => workbench.edit((scene) => ({ ...scene, crop: isOn ? middleOf(drawn()) : undefined })),
  };
  function addPlane(): void {
    const camera = workbench.viewer.cameraOf(workbench.selection.view);
    setPlanes(workbench, [...planes(), { origin: camera.target, normal: axesOf(camera).forward }]);
  }
  const add = button('Add clip plane', addPlane, { shape: Plus });
  form.watch(() => (add.disabled = planes().length >= MOST_CLIP_PLANES));

  return [
    form.checkbox('Crop to a box', isCropped),
    form.keyed(
      () => [isCropped.get(), step()],
      (inner) => (isCropped.get() ? boxControls(workbench, inner, step()) : []),
    ),
    form.keyed(
      () => [planes().length, step()],
      (inner) => planes().map((_, index) => planeControls(workbench, inner, index, step())),
    ),
    element('div', { className: 'choices' }, add),
  ];
}

/** Smaller than the volume, so that it shows at once what the regions do. */
function middleOf({ bounds }: ResolvedView): Scene['crop'] {
  const [centre, sides] = [centreOf(bounds), subtract(bounds.max, bounds.min)];
  const corner = (sign: number): Vec3 => mapVec3((axis) => centre[axis] + (sign * sides[axis]) / 4);
  return { min: corner(-1), max: corner(1) };
}

function boxControls(workbench: Workbench, form: Form, step: number): Child[] {
  const crop = (): Crop => selectedIn(workbench).drawn.crop as Crop;
  const edit = (change: Scene['crop']): void =>
    workbench.edit((scene) => ({ ...scene, crop: { ...scene.crop, ...change } }));
  const nameOf = (bits: number): (typeof CROP_REGION_NAMES)[number] | undefined =>
    CROP_REGION_NAMES.find((name) => CROP_REGIONS[name] === bits);
  const min: Binding<Vec3> = {
    get: () => crop().min,
    set: (to) => edit({ min: mapVec3((axis) => Math.min(to[axis], crop().max[axis])) }),
  };
  const max: Binding<Vec3> = {
    get: () => crop().max,
    set: (to) => edit({ max: mapVec3((axis) => Math.max(to[axis], crop().min[axis])) }),
  };
  return [
    new NumberPane(form).vector('From, mm', min, step).vector('To, mm', max, step).element,
    form.select(
      'Keep',
      { get: () => nameOf(crop().regions), set: (regions) => edit({ regions: regions ?? crop().regions }) },
      [
        ...CROP_REGION_NAMES.map(
          (name) => [name, name[0].toUpperCase() + name.slice(1).replace('-', ' ')] as const,
        ),
        [undefined, 'Chosen regions'],
      ],
    ),
    regionGrids(form, { get: () => crop().regions, set: (bits) => edit({ regions: nameOf(bits) ?? bits }) }),
  ];
}

const REGION_WORDS = [
  ['left', 'middle', 'right'],
  ['posterior', 'middle', 'anterior'],
  ['inferior', 'middle', 'superior'],
];

/** Three levels of nine regions, each seen from the feet as an axial slice is. */
function regionGrids(form: Form, bits: Binding<number>): HTMLElement {
  const cell = (x: number, y: number, z: number): HTMLElement => {
    const bit = 1 << (x + 3 * y + 9 * z);
    const label = `Keep ${[x, y, z].map((place, axis) => REGION_WORDS[axis][place]).join(', ')}`;
    const toggle = element('button', {
      type: 'button',
      title: label,
      ariaLabel: label,
      onclick: () => bits.set(bits.get() ^ bit),
    });
    return form.pressed(toggle, () => (bits.get() & bit) !== 0);
  };
  const levels = ['Below', 'Level', 'Above'].map((title, z) =>
    element(
      'div',
      { className: 'region-level' },
      ...[2, 1, 0].flatMap((y) => [2, 1, 0].map((x) => cell(x, y, z))),
      element('span', { className: 'hint' }, title),
    ),
  );
  return element('div', { className: 'regions', role: 'group', ariaLabel: 'Regions to keep' }, ...levels);
}

function setPlanes(workbench: Workbench, planes: readonly Plane[]): void {
  workbench.edit((scene) => ({ ...scene, clipPlanes: planes.length > 0 ? planes : undefined }));
}

function planeControls(workbench: Workbench, form: Form, index: number, step: number): HTMLElement {
  const planes = (): readonly Plane[] => selectedIn(workbench).drawn.clipPlanes;
  const bind = (key: keyof Plane): Binding<Vec3> => ({
    get: () => planes()[index][key],
    set(value) {
      if (key === 'origin' || value.some(Boolean))
        setPlanes(workbench, planes().with(index, { ...planes()[index], [key]: value }));
      else workbench.notify({ kind: 'info', text: 'A normal cannot be zero. Set its other parts first.' });
    },
  });
  const name = `Clip plane ${index + 1}`;
  const normal = bind('normal');
  return element(
    'div',
    { className: 'stack inset', role: 'group', ariaLabel: name },
    element(
      'div',
      { className: 'row' },
      element('h3', { className: 'spacer' }, name),
      iconButton(FlipHorizontal2, 'Keep the other side', () => normal.set(scale(normal.get(), -1))),
      iconButton(Trash2, 'Remove this plane', () => setPlanes(workbench, planes().toSpliced(index, 1))),
    ),
    new NumberPane(form).vector('Origin, mm', bind('origin'), step).vector('Normal', normal, 0.05).element,
  );
}
