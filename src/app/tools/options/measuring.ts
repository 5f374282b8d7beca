import { X } from 'lucide';
import type { Vec3 } from '../../../volume/geometry.ts';
import { button, element, iconButton, setText } from '../../dom.ts';
import type { Form } from '../../form.ts';
import { jumpCrosshair } from '../geometry/crosshair.ts';
import { measurementText, removeMeasurement } from '../geometry/measurements.ts';
import type { ToolState } from '../tool-state.ts';
import { bar } from './bar.ts';

const PROMPTS = {
  distance: ['Place the first point', 'Place the second point'],
  angle: ['Place the end of one arm', 'Place the corner', 'Place the end of the other arm'],
};

/** What to do next, and the list of measurements. */
export function measuringOptions(state: ToolState, form: Form): HTMLElement {
  const { workbench } = state;
  const prompts = PROMPTS[workbench.tool === 'angle' ? 'angle' : 'distance'];
  const prompt = element('span', { className: 'prompt', role: 'status' });
  form.watch(() => {
    const next = prompts[state.transient.draft.length];
    setText(prompt, next);
  });

  const entries = (workbench.viewer.scene?.measurements ?? []).map((_, index) => {
    const points = (): readonly Vec3[] => workbench.viewer.scene?.measurements?.[index].points ?? [];
    const show = button(
      '',
      () => state.edit((scene, panes) => jumpCrosshair(scene, panes, points()[points().length - 2])),
      {
        className: 'quiet',
        title: 'Show in the slices',
      },
    );
    const value = element('span', { className: 'value' });
    form.watch(() => {
      show.textContent = value.textContent = measurementText(points());
      value.hidden = state.slices.length > 0;
      show.hidden = !value.hidden;
    });
    const remove = iconButton(X, `Delete measurement ${index + 1}`, () =>
      state.edit((scene) => removeMeasurement(scene, index)),
    );
    return element('span', { className: 'entry' }, value, show, remove);
  });
  const clear =
    entries.length > 1 &&
    button('Delete all', () => state.edit((scene) => ({ ...scene, measurements: undefined })), {
      className: 'quiet',
    });
  return bar('Measurements', prompt, ...entries, clear);
}
