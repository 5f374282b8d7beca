import { Focus, Plus, RotateCcw, Trash2 } from 'lucide';
import type { Channel } from '../../scene/channels.ts';
import { objectsOf } from '../../scene/default-objects.ts';
import { OBJECT_MODES } from '../../scene/mode-names.ts';
import { objectVolumes } from '../../scene/ownership.ts';
import type { Layer, SceneObject } from '../../scene/schema.ts';
import { labelScanOf } from '../../scene/sources.ts';
import { profileFor } from '../../volume/scan.ts';
import { type Child, button, element, iconButton } from '../dom.ts';
import { withLayer, withView } from '../edits.ts';
import { type Binding, Form } from '../form.ts';
import { MODE_TITLES, brief } from '../wording.ts';
import type { Workbench } from '../workbench.ts';

import { intervalControl, parameterControls, withUnit } from './parameters.ts';
import { selectedChannel, selectedIn } from './selected.ts';
import { soloed } from './solo.ts';
import { visibilityButton } from './visibility.ts';

/** Fewer objects than this are in sight without searching. */
const SEARCH_FROM = 8;
const FRACTION = { min: 0, max: 1, step: 0.05 };

/** The objects of the selected layer, kept between edits of other things so that a turn of the camera is cheap. */
class Objects {
  readonly workbench: Workbench;
  #listed?: { readonly layer: Layer; readonly index: number };
  #list: readonly SceneObject[] = [];

  constructor(workbench: Workbench) {
    this.workbench = workbench;
  }

  /** Empty unless the selected view is two-level. */
  get list(): readonly SceneObject[] {
    const { layer, drawn } = selectedIn(this.workbench);
    if (drawn.mode !== 'two-level') return NONE;
    const index = this.workbench.selection.layer;
    if (layer !== this.#listed?.layer || index !== this.#listed.index) {
      const { scanOf } = this.workbench.viewer.library;
      const isPlainOverlay = index > 0 && !layer.objects && !labelScanOf(layer, scanOf);
      this.#list = isPlainOverlay ? [{ name: 'Everything' }] : objectsOf(layer, scanOf);
      this.#listed = { layer, index };
    }
    return this.#list;
  }

  get channel(): Channel {
    return selectedChannel(this.workbench);
  }

  /** The defaults go into the scene with the first edit, and `undefined` brings them back. */
  replace(objects: readonly SceneObject[] | undefined): void {
    this.workbench.edit((scene) => withLayer(scene, this.workbench.selection.layer, { objects }));
  }

  change(index: number, change: SceneObject): void {
    this.replace(this.list.with(index, { ...this.list[index], ...change }));
  }
}

const NONE: readonly SceneObject[] = [];

export function objectControls(workbench: Workbench, form: Form): Child[] {
  const objects = new Objects(workbench);
  const search = element('input', { type: 'search', placeholder: 'Search', ariaLabel: 'Search objects' });
  search.oninput = () => form.refresh();
  form.watch(() => (search.hidden = objects.list.length < SEARCH_FROM));
  const selected = (): SceneObject | undefined => objects.list.at(workbench.selection.object ?? Infinity);
  const reset = iconButton(RotateCcw, 'Back to the default objects', () => objects.replace(undefined));
  form.watch(() => (reset.disabled = !selectedIn(workbench).layer.objects));

  return [
    search,
    objectList(objects, form, () => (search.hidden ? '' : search.value.trim().toLowerCase())),
    form.keyed(
      () => [
        workbench.selection.object,
        selected()?.mode,
        !selected(),
        !selected()?.range,
        objects.channel.scan,
      ],
      (inner) => (selected() ? detailsOf(objects, inner, workbench.selection.object ?? 0) : []),
    ),
    form.slider(
      'Cutaway',
      {
        get: () => selectedIn(workbench).drawn.cutaway,
        set: (cutaway) => workbench.edit((scene) => withView(scene, workbench.selection.view, { cutaway })),
      },
      FRACTION,
    ),
    element(
      'div',
      { className: 'row spread' },
      button('Add a range of values', () => addRange(objects), { shape: Plus }),
      reset,
    ),
  ];
}

function objectList(objects: Objects, form: Form, query: () => string): HTMLElement {
  const list = element('ul', { className: 'list objects', ariaLabel: 'Objects' });
  const nothing = element('p', { className: 'hint' }, 'No object has that name.');
  let rows = new Form();
  let shown: readonly unknown[] = [];
  let measured: { key: string; channel?: Channel; volumes: readonly number[] } = { key: '', volumes: [] };
  let channel = objects.channel;

  form.watch(() => {
    const state = [objects.list, objects.workbench.selection.object, query()];
    if (state.every((part, index) => part === shown[index])) return;
    shown = state;
    channel = objects.channel;
    // Counting voxels is slow, and depends only on who owns them.
    const key = JSON.stringify([
      channel.frame,
      channel.component,
      objects.list.map(({ labels, range }) => [labels, range]),
    ]);
    const isMeasured =
      key === measured.key &&
      channel.scan === measured.channel?.scan &&
      channel.labelScan === measured.channel.labelScan;
    if (!isMeasured && objects.list.length > 0) measured = { key, channel, volumes: objectVolumes(channel) };
    if (list.childElementCount === objects.list.length) rows.refresh();
    else {
      rows = new Form();
      const source = { query, channel: () => channel, volumes: () => measured.volumes };
      list.replaceChildren(...objects.list.map((_, index) => rowOf(objects, rows, index, source)));
    }
    nothing.hidden = query() === '' || list.querySelector('li:not([hidden])') !== null;
  });
  return element('div', {}, list, nothing);
}

interface RowSource {
  query(): string;
  channel(): Channel;
  volumes(): readonly number[];
}

function rowOf(objects: Objects, form: Form, index: number, source: RowSource): HTMLElement {
  const { workbench } = objects;
  const isSelected = (): boolean => workbench.selection.object === index;
  const nameOf = (): string => objects.list[index].name ?? describeObject(objects.list[index]);
  const visible: Binding<boolean> = {
    get: () => objects.list[index].visible !== false,
    set: (value) => objects.change(index, { visible: value }),
  };
  const color = form.color('', {
    get() {
      const [, ...last] = source.channel().objects[index].transferFunction.color.at(-1) ?? [0, 1, 1, 1];
      return last;
    },
    set: (value) => objects.change(index, { color: value }),
  });
  const title = element('span');
  const volume = element('span', { className: 'hint' });
  const choose = element(
    'button',
    {
      type: 'button',
      className: 'quiet name',
      onclick: () => workbench.select({ object: isSelected() ? undefined : index }),
    },
    title,
    volume,
  );
  const solo = iconButton(Focus, '', () => objects.replace(soloed(objects.list, index)));
  const row = element(
    'li',
    {},
    visibilityButton(form, nameOf, visible),
    color,
    form.pressed(choose, isSelected),
    solo,
  );

  let shown = '';
  form.watch(() => {
    const name = nameOf();
    const millilitres = `${brief(source.volumes()[index])} ml`;
    row.hidden = !name.toLowerCase().includes(source.query());
    row.classList.toggle('off', !visible.get());
    if (shown === name + millilitres) return;
    shown = name + millilitres;
    title.textContent = choose.title = name;
    volume.textContent = millilitres;

    color.ariaLabel = color.title = `Colour of ${name}`;
    solo.ariaLabel = solo.title = `Show only ${name}`;
  });
  return row;
}

function describeObject({ labels, range }: SceneObject): string {
  if (labels) return `Label ${labels.join(', ')}`;
  return range ? `${brief(range[0])} to ${brief(range[1])}` : 'Everything else';
}

function detailsOf(objects: Objects, form: Form, index: number): Child[] {
  const object = (): SceneObject => objects.list[index];
  const bind = <Key extends keyof SceneObject>(
    key: Key,
    usual: NonNullable<SceneObject[Key]>,
  ): Binding<NonNullable<SceneObject[Key]>> => ({
    get: () => object()[key] ?? usual,
    set: (value) => objects.change(index, { [key]: value }),
  });
  const { range, mode = 'composite' } = object();
  function remove(): void {
    objects.workbench.select({ object: undefined });
    objects.replace(objects.list.toSpliced(index, 1));
  }
  const removal = iconButton(Trash2, 'Remove this object', remove);
  removal.disabled = objects.list.length === 1;
  const name = form.text('Name', bind('name', describeObject(object())));
  const importance = form.slider('Importance', bind('importance', 0), { min: 0, max: 5, step: 1 }, {});
  importance.title = 'With some cutaway, whatever lies before a more important object fades.';

  return [
    element(
      'div',
      { className: 'stack inset', role: 'group', ariaLabel: 'Selected object' },
      element('div', { className: 'row' }, name, removal),
      form.select(
        'Drawn as',
        bind('mode', 'composite'),
        OBJECT_MODES.map((choice) => [choice, MODE_TITLES[choice]]),
      ),
      range && intervalControl(form, withUnit('Owns', objects.channel.scan), bind('range', range)),
      ...parameterControls(form, mode, objects.channel, {
        get: () => objects.channel.objects[index],
        set: (change) => objects.change(index, change),
      }),
      form.slider('Opacity', bind('opacity', 1), FRACTION),
      importance,
    ),
  ];
}

/** It comes first, because the first object that matches a sample owns it. */
function addRange(objects: Objects): void {
  const { foreground, max } = profileFor(objects.channel.scan, objects.channel.component);
  const from = Number(brief(foreground[90]));
  objects.replace([
    { name: 'New range', range: [from, Math.max(max, from)], mode: 'first-hit', color: [0.35, 0.85, 0.6] },
    ...objects.list,
  ]);
  objects.workbench.select({ object: 0 });
}
