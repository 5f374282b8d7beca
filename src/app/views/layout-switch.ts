import { type IconNode, LayoutGrid, LayoutPanelLeft, Square, SquareSplitHorizontal } from 'lucide';
import { button, element } from '../dom.ts';
import type { Form } from '../form.ts';
import { withSlices } from '../tools/index.ts';
import type { Workbench } from '../workbench.ts';
import { type Arrangement, arranged, arrangementOf } from './arrangements.ts';

const CHOICES: readonly (readonly [Arrangement, IconNode, label: string, hint: string])[] = [
  ['single', Square, 'Single', 'One view'],
  ['slices', LayoutPanelLeft, 'Slices', 'Axial, coronal and sagittal slices beside the view'],
  ['compare', LayoutGrid, 'Compare', 'Composite, MIP, average, first hit and two-level together'],
  ['wipe', SquareSplitHorizontal, 'Wipe', 'Two views in one picture, with a divider to drag'],
];

export function layoutSwitch(workbench: Workbench, form: Form): HTMLElement {
  const { viewer } = workbench;
  const current = (): Arrangement | undefined => viewer.scene && arrangementOf(viewer.scene);
  function arrange(arrangement: Arrangement): void {
    if (arrangement === current() && arrangement !== 'compare') return;
    workbench.edit((scene) => {
      const to = (target: Exclude<Arrangement, 'slices'>): typeof scene =>
        arranged(scene, viewer.views, workbench.selection.view, target);
      return arrangement === 'slices' ? withSlices(to('single'), viewer) : to(arrangement);
    });
    workbench.select({ view: 0 });
  }
  const choices = CHOICES.map(([arrangement, shape, label, title]) =>
    form.pressed(
      button(label, () => arrange(arrangement), { shape, title, ariaLabel: label }),
      () => current() === arrangement,
    ),
  );
  return element('div', { className: 'segments', role: 'group', ariaLabel: 'Layout' }, ...choices);
}
