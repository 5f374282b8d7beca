import { CopyCheck, Plus } from 'lucide';
import { DEFAULT_LABEL_OPACITY } from '../../scene/channels.ts';
import type { ViewMode } from '../../scene/mode-names.ts';
import type { OpticsSettings, Scene, View } from '../../scene/schema.ts';
import { componentsOf, labelScanOf, summaryOf } from '../../scene/sources.ts';
import { type Child, button, element, iconButton } from '../dom.ts';
import { viewsOf, withChannel, withLayer, withView } from '../edits.ts';
import type { Form } from '../form.ts';
import { withSliceSettings } from '../tools/geometry/slices.ts';
import { MOST_COMPARED, arrangementOf, withAnotherView, withSharedFunction } from '../views/arrangements.ts';
import { MODE_HINTS, MODE_TITLES } from '../wording.ts';
import type { Workbench } from '../workbench.ts';
import { FRACTION, parameterControls, roundStep } from './parameters.ts';
import { frameControls } from './playback.ts';
import { selectedChannel, selectedIn } from './selected.ts';

/** The selected view's mode, with that mode's own parameters. */
export function modeControls(workbench: Workbench, form: Form): Child[] {
  const mode = (): ViewMode => selectedIn(workbench).drawn.mode;
  const choices = (Object.keys(MODE_HINTS) as ViewMode[]).map((choice) =>
    form.pressed(
      button(MODE_TITLES[choice], () => editView(workbench, { mode: choice }), { title: MODE_HINTS[choice] }),
      () => mode() === choice,
    ),
  );
  const parameters = form.keyed(
    () => [
      mode(),
      selectedIn(workbench).scan,
      selectedChannel(workbench).component,
      selectedIn(workbench).layer.labels,
    ],
    (inner) => [
      element('p', { className: 'hint' }, MODE_HINTS[mode()]),
      ...parametersOf(workbench, inner, mode()),
    ],
  );
  return [
    element('div', { className: 'modes', role: 'group', ariaLabel: 'Mode' }, ...choices),
    parameters,
    frameControls(workbench, form),
    comparisonControls(workbench, form),
  ];
}

function editView(workbench: Workbench, change: View): void {
  workbench.edit((scene) => withView(scene, workbench.selection.view, change));
}

function parametersOf(workbench: Workbench, form: Form, mode: ViewMode): Child[] {
  if (mode === 'two-level') return [];
  const own = parameterControls(form, mode, selectedChannel(workbench), {
    get: () => selectedChannel(workbench).objects[0],
    set: (change) => workbench.edit((scene) => withParameters(scene, workbench, change)),
  });
  const hasLabels = labelScanOf(selectedIn(workbench).layer, workbench.viewer.library.scanOf) !== undefined;
  if (mode !== 'slice') return own;
  return [...own, thicknessControl(workbench, form), hasLabels && labelOpacityControl(workbench, form)];
}

/** A view speaks for the first layer only. Slices share their window, and a lone view leaves it to its layer. */
function withParameters(scene: Scene, workbench: Workbench, change: OpticsSettings): Scene {
  const { selection } = workbench;
  const { view, drawn, layer, scan } = selectedIn(workbench);
  const isSetOnView = Object.keys(change).some((key) => view[key as keyof OpticsSettings] !== undefined);
  const hasChannels = componentsOf(layer, scan).length > 1;
  const isCompared = viewsOf(scene).length > 1 && drawn.mode !== 'slice' && !hasChannels;
  if (selection.layer === 0 && (isSetOnView || isCompared)) return withView(scene, selection.view, change);
  return hasChannels
    ? withChannel(scene, selection.layer, selection.channel, change)
    : withLayer(scene, selection.layer, change);
}

/** This and the opacity of labels hold for every slice. */
function thicknessControl(workbench: Workbench, form: Form): HTMLElement {
  const most = summaryOf(selectedIn(workbench).scan, 0).diagonal / 4;
  return form.slider(
    'Slab, mm',
    {
      get: () => selectedIn(workbench).drawn.slice.thickness,
      set: (thickness) => workbench.edit((scene) => withSliceSettings(scene, { thickness })),
    },
    { min: 0, max: most, step: roundStep(most) },
    { min: 0 },
  );
}

function labelOpacityControl(workbench: Workbench, form: Form): HTMLElement {
  return form.slider(
    'Labels',
    {
      get: () => selectedIn(workbench).view.slice?.labelOpacity ?? DEFAULT_LABEL_OPACITY,
      set: (labelOpacity) => workbench.edit((scene) => withSliceSettings(scene, { labelOpacity })),
    },
    FRACTION,
  );
}

function comparisonControls(workbench: Workbench, form: Form): HTMLElement {
  const { viewer } = workbench;
  const own = form.checkbox('Own transfer function', {
    get: () => selectedIn(workbench).view.transferFunction !== undefined,
    set(isOwn) {
      const { drawn, scene } = selectedIn(workbench);
      const shown = drawn.channels.find(({ layer }) => layer === 0)?.objects[0].transferFunction;
      const inherited = drawn.mode === 'two-level' ? undefined : shown;
      editView(workbench, {
        transferFunction: isOwn ? (inherited ?? scene.layers[0].transferFunction ?? {}) : undefined,
      });
    },
  });
  const add = button(
    'Add view',
    () => {
      workbench.edit((scene) => withAnotherView(scene, viewer.views));
      workbench.select({ view: viewer.views.length - 1 });
    },
    { shape: Plus },
  );
  const share = iconButton(CopyCheck, 'Use this transfer function in every view', () =>
    workbench.edit((scene) => withSharedFunction(scene, workbench.selection.view)),
  );
  const row = element('div', { className: 'row comparison' }, own, share, add);
  form.watch(() => {
    row.hidden = !['compare', 'wipe'].includes(arrangementOf(selectedIn(workbench).scene));
    share.hidden = selectedIn(workbench).view.transferFunction === undefined;
    add.disabled = viewer.views.length >= MOST_COMPARED;
  });
  return row;
}
