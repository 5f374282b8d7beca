import { Plus, RotateCcw } from 'lucide';
import type { SceneObject } from '../../../scene/schema.ts';
import { profileFor } from '../../../volume/scan.ts';
import { type Child, button, element, iconButton } from '../../dom.ts';
import { withView } from '../../edits.ts';
import type { Form } from '../../form.ts';
import { brief } from '../../wording.ts';
import type { Workbench } from '../../workbench.ts';
import { FRACTION } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { detailsOf } from './details.ts';
import { objectList } from './list.ts';
import { Objects } from './objects.ts';

/** Fewer objects than this are in sight without searching. */
const SEARCH_FROM = 8;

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
    objectList(objects, form, () => (search.hidden ? '' : search.value.trim())),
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
