import { Trash2 } from 'lucide';
import { OBJECT_MODES } from '../../../scene/mode-names.ts';
import type { SceneObject } from '../../../scene/schema.ts';
import type { Interval } from '../../../transfer/transfer-function.ts';
import { type Child, element, iconButton } from '../../dom.ts';
import { withView } from '../../edits.ts';
import type { Binding, Form } from '../../form.ts';
import { MODE_TITLES } from '../../wording.ts';
import { FRACTION, intervalControl, parameterControls, withUnit } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { type Objects, nameOf } from './objects.ts';

/** Importance does nothing without a cutaway, so a view that has none set gets this one. */
const FIRST_CUTAWAY = 0.9;

export function detailsOf(objects: Objects, form: Form, index: number): Child[] {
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
  const name = form.text('Name', bind('name', nameOf(object())));
  function setImportance(importance: number): void {
    const { workbench } = objects;
    objects.change(index, { importance });
    if (selectedIn(workbench).view.cutaway === undefined)
      workbench.edit((scene) => withView(scene, workbench.selection.view, { cutaway: FIRST_CUTAWAY }));
  }
  /** A surface at the start of the range stays there. */
  function setRange(to: Interval): void {
    const { threshold, range: from } = object();
    objects.change(index, { range: to, threshold: threshold === from?.[0] ? to[0] : threshold });
  }
  const importance = form.slider(
    'Importance',
    { ...bind('importance', 0), set: setImportance },
    { min: 0, max: 5, step: 1 },
    {},
  );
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
      range &&
        intervalControl(form, withUnit('Owns', objects.channel.scan), {
          ...bind('range', range),
          set: setRange,
        }),
      ...parameterControls(form, mode, objects.channel, {
        get: () => objects.channel.objects[index],
        set: (change) => objects.change(index, change),
      }),
      form.slider('Opacity', bind('opacity', 1), FRACTION),
      importance,
    ),
  ];
}
