import { element } from '../../dom.ts';
import type { Form } from '../../form.ts';
import { isMeasuring } from '../measuring.ts';
import type { ToolState } from '../tool-state.ts';
import { cropOptions } from './crop.ts';
import { measuringOptions } from './measuring.ts';
import { sliceOptions } from './slices.ts';

/** The bars of settings for the tool in use and for the slices. */
export function createOptions(state: ToolState, form: Form): HTMLElement {
  const { workbench } = state;
  const { viewer } = workbench;
  const scan = (): unknown => viewer.views.at(0)?.scans[0];
  const holder = element(
    'div',
    { className: 'tool-options' },
    form.keyed(
      () => [workbench.tool === 'crop', scan()],
      (inner) => (workbench.tool === 'crop' ? cropOptions(state, inner) : []),
    ),
    form.keyed(
      () => [workbench.tool, viewer.scene?.measurements?.length],
      (inner) => (isMeasuring(workbench.tool) ? [measuringOptions(state, inner)] : []),
    ),
    form.keyed(
      () => [state.transient.showsSliceOptions, state.slices.length, scan()],
      (inner) =>
        state.transient.showsSliceOptions && state.slices.length > 0 ? [sliceOptions(state, inner)] : [],
    ),
  );
  // A button that removes something takes its bar with it, and the focus must not be lost.
  holder.addEventListener('click', () => document.activeElement === document.body && viewer.canvas.focus());
  return holder;
}
