import { Focus } from 'lucide';
import type { Channel } from '../../../scene/channels.ts';
import { objectVolumes } from '../../../scene/ownership.ts';
import { element, iconButton } from '../../dom.ts';
import { type Binding, Form } from '../../form.ts';
import { brief } from '../../wording.ts';
import { visibilityButton } from '../visibility.ts';
import { type Objects, nameOf } from './objects.ts';
import { soloed } from './solo.ts';

/** Its rows are refreshed only when the objects, the selection or the search has changed. */
export function objectList(objects: Objects, form: Form, query: () => string): HTMLElement {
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

/** Segmentation tools write "kidney_left". */
const searchable = (text: string): string => text.toLowerCase().replaceAll('_', ' ');

interface RowSource {
  query(): string;
  channel(): Channel;
  volumes(): readonly number[];
}

function rowOf(objects: Objects, form: Form, index: number, source: RowSource): HTMLElement {
  const { workbench } = objects;
  const isSelected = (): boolean => workbench.selection.object === index;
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
    visibilityButton(form, () => nameOf(objects.list[index]), visible),
    color,
    form.pressed(choose, isSelected),
    solo,
  );

  let shown = '';
  form.watch(() => {
    const name = nameOf(objects.list[index]);
    const millilitres = `${brief(source.volumes()[index])} ml`;
    row.hidden = !searchable(name).includes(searchable(source.query()));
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
