import { File, Folder, Layers, Library, Table, Tags, Trash2 } from 'lucide';
import type { Layer, Scene } from '../../scene/schema.ts';
import { componentsOf, labelScanOf, sourceKey } from '../../scene/sources.ts';
import { spacingOf } from '../../volume/geometry.ts';
import { profileFor } from '../../volume/scan.ts';
import { type Child, button, element, icon, iconButton } from '../dom.ts';
import { viewsOf, withChannel, withLayer } from '../edits.ts';
import { pickFiles } from '../files.ts';
import type { Form } from '../form.ts';
import { type MenuItem, menuButton } from '../menu.ts';
import type { OpenCommands, Role } from '../opening/commands.ts';
import { sampleOf } from '../opening/sample-sources.ts';
import { applyLabelTable } from '../opening/settings-files.ts';
import { brief, creditOf, describeGrid, describeSides } from '../wording.ts';
import type { Workbench } from '../workbench.ts';
import { FRACTION, withUnit } from './parameters.ts';

import { selectedChannel, selectedIn } from './selected.ts';
import { visibilityButton } from './visibility.ts';

/** The list of layers, and the selected one's settings and facts. */
export function layerControls(commands: OpenCommands, form: Form): Child[] {
  const { workbench } = commands.opener;

  const layers = (): readonly Layer[] => selectedIn(workbench).scene.layers;
  const layer = (): Layer => selectedIn(workbench).layer;
  return [
    form.keyed(
      () => layers().flatMap((each) => [sourceKey(each), each.labels && sourceKey(each.labels)]),
      (inner) => [
        element(
          'ul',
          { className: 'list', ariaLabel: 'Layers' },
          ...layers().flatMap((_, index) => rowsOf(commands, inner, index)),
        ),
      ],
    ),
    form.keyed(
      () => [
        workbench.selection.layer,
        workbench.selection.channel,
        selectedIn(workbench).scan,
        layer().components,
        layer().labels?.source,
      ],
      (inner) => [
        inner.slider(
          'Opacity',
          { get: () => layer().opacity ?? 1, set: (opacity) => editLayer(workbench, { opacity }) },
          FRACTION,
        ),

        ...componentControls(workbench, inner),
        ...factsOf(workbench),
      ],
    ),
    element(
      'div',
      { className: 'choices' },
      menuButton('Add layer', { shape: Layers }, () => [
        ...sourceItems(commands, 'layer'),
        { label: 'Sample…', shape: Library, run: () => commands.pickSample('layer') },
      ]),
      menuButton('Add labels', { shape: Tags }, () => [
        ...sourceItems(commands, 'labels'),
        { label: 'Table of names and colours…', shape: Table, run: () => pickLabelTable(workbench) },
      ]),
    ),
  ];
}

function editLayer(workbench: Workbench, change: Partial<Layer>): void {
  workbench.edit((scene) => withLayer(scene, workbench.selection.layer, change));
}

function sourceItems(commands: OpenCommands, role: Role): MenuItem[] {
  const { source, series } = selectedIn(commands.opener.workbench).layer;
  const sibling = {
    label: 'Another series of the open files…',
    shape: Layers,
    run: () => void commands.source({ source }, role),
  };
  return [
    { label: 'Files…', shape: File, run: () => void commands.pick('files', role) },
    { label: 'Folder…', shape: Folder, run: () => void commands.pick('folder', role) },
    ...(series === undefined ? [] : [sibling]),
  ];
}

function pickLabelTable(workbench: Workbench): void {
  pickFiles()
    .then((files) => (files.length > 0 ? applyLabelTable(workbench, files[0]) : undefined))
    .catch((error: unknown) => workbench.report(error));
}

/** A layer's row, and its label map's. */
function rowsOf({ opener }: OpenCommands, form: Form, index: number): Child[] {
  const { workbench } = opener;
  const layers = (): readonly Layer[] => selectedIn(workbench).scene.layers;
  const { labels } = layers()[index];
  const title = opener.titleOf(layers()[index]);
  const edit = (change: Partial<Layer>): void => workbench.edit((scene) => withLayer(scene, index, change));
  const choose = button(title, () => workbench.select({ layer: index }), { className: 'quiet name', title });
  const layerRow = element(
    'li',
    {},
    visibilityButton(form, () => title, {
      get: () => layers()[index].visible !== false,
      set: (visible) => edit({ visible }),
    }),
    form.pressed(choose, () => layers().length > 1 && workbench.selection.layer === index),
    layers().length > 1 &&
      iconButton(Trash2, `Remove ${title}`, () => workbench.edit((scene) => withoutLayer(scene, index))),
  );
  const labelRow =
    labels &&
    element(
      'li',
      { className: 'nested' },
      icon(Tags),
      element('span', { className: 'name' }, element('span', {}, opener.titleOf(labels))),
      iconButton(Trash2, `Remove ${opener.titleOf(labels)}`, () =>
        edit({ labels: undefined, objects: undefined }),
      ),
    );
  return [layerRow, labelRow];
}

/** The values that views set are in the first layer's units, and go with it. */
function withoutLayer(scene: Scene, index: number): Scene {
  const bare = viewsOf(scene).map(({ mode, cutaway, shading, camera, slice }) => ({
    mode,
    cutaway,
    shading,
    camera,
    slice,
  }));
  return { ...scene, layers: scene.layers.toSpliced(index, 1), views: index === 0 ? bare : scene.views };
}

function componentControls(workbench: Workbench, form: Form): Child[] {
  const { layer, scan } = selectedIn(workbench);
  const components = componentsOf(layer, scan);
  const rows = components.map((_, index) => {
    const name = `Channel ${index + 1}`;
    const choose = button(name, () => workbench.select({ channel: index }), { className: 'quiet name' });
    return element(
      'li',
      {},
      visibilityButton(form, () => name, {
        get: () => selectedIn(workbench).layer.channels?.[index]?.visible !== false,
        set: (visible) =>
          workbench.edit((scene) => withChannel(scene, workbench.selection.layer, index, { visible })),
      }),
      form.pressed(choose, () => workbench.selection.channel === index),
    );
  });
  return [
    scan.volume.components >= 3 &&
      form.buttons<Layer['components']>(
        'Components',
        {
          get: () => (components[0] === 'color' ? 'color' : 'independent'),
          set: (choice) => editLayer(workbench, { components: choice, channels: undefined }),
        },
        [
          ['color', 'Colour'],
          ['independent', 'Channels'],
        ],
      ),
    components.length > 1 && element('ul', { className: 'list', ariaLabel: 'Channels' }, ...rows),
  ];
}

function factsOf(workbench: Workbench): Child[] {
  const { layer, scan } = selectedIn(workbench);
  const { frames, whole, warnings } = scan.volume;
  const { dimensions, worldFromVoxel } = whole ?? scan.volume;
  const { min, max } = profileFor(scan, selectedChannel(workbench).component);
  const sample = sampleOf(layer);
  const facts = [
    ['Size', describeGrid(dimensions, frames.length)],
    ['Spacing, mm', describeSides(spacingOf(worldFromVoxel))],
    ...(whole ? [['Held as', describeGrid(scan.volume.dimensions, 1)]] : []),
    [withUnit(whole ? 'Values so far' : 'Values', scan), `${brief(min, 4)} to ${brief(max, 4)}`],
    ...(sample?.credit ? [['Credit', creditOf(sample)]] : []),
  ];
  const labelWarnings = labelScanOf(layer, workbench.viewer.library.scanOf)?.volume.warnings ?? [];
  return [
    element(
      'dl',
      { className: 'facts' },
      ...facts.flatMap(([term, value]) => [element('dt', {}, term), element('dd', {}, value)]),
    ),
    ...[...new Set([...warnings, ...labelWarnings])].map((text) =>
      element('p', { className: 'hint warning' }, text),
    ),
  ];
}
