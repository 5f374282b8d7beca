import type { ResolvedView } from '../../../scene/resolve.ts';
import type { Shading } from '../../../transfer/look.ts';
import { type Child, element, field } from '../../dom.ts';
import { viewsOf, withView } from '../../edits.ts';
import type { Binding, Form } from '../../form.ts';
import type { Workbench } from '../../workbench.ts';
import { FRACTION } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { NumberPane } from './number-pane.ts';

export function lightingControls(workbench: Workbench, form: Form): Child[] {
  const drawn = (): ResolvedView => selectedIn(workbench).drawn;
  const shading = <Key extends keyof Shading>(key: Key): Binding<Shading[Key]> => ({
    get: () => drawn().shading[key],
    set(value) {
      // Whole, because a scene that sets any of these no longer takes the others from its preset.
      const whole = { ...drawn().shading, [key]: value };
      workbench.edit((scene) =>
        viewsOf(scene).length > 1 || selectedIn(workbench).view.shading
          ? withView(scene, workbench.selection.view, { shading: whole })
          : { ...scene, shading: whole },
      );
    },
  });
  const finalColor = (key: 'window' | 'level'): Binding<number> => ({
    get: () => drawn().finalColor[key],
    set: (value) =>
      workbench.edit((scene) => ({ ...scene, finalColor: { ...scene.finalColor, [key]: value } })),
  });
  const background = form.color('Background', {
    get() {
      const [red, green, blue] = drawn().background;
      return [red, green, blue];
    },
    set: (color) => workbench.edit((scene) => ({ ...scene, background: [...color, drawn().background[3]] })),
  });

  return [
    form.checkbox('Shade surfaces', shading('enabled')),
    // A key light has strengths of its own in place of these.
    form.keyed(
      () => [!drawn().light],
      (inner) => [
        !drawn().light &&
          new NumberPane(inner)
            .number('Ambient', shading('ambient'), FRACTION)
            .number('Diffuse', shading('diffuse'), FRACTION).element,
      ],
    ),
    new NumberPane(form)
      .number('Specular', shading('specular'), FRACTION)
      .number('Shininess', shading('power'), { min: 1, max: 128, step: 1 }).element,
    element('h3', {}, 'Finished picture'),
    new NumberPane(form)
      .number('Final window', finalColor('window'), { min: 0.05, max: 2, step: 0.01 })
      .number('Final level', finalColor('level'), FRACTION).element,
    field('Background', background),
  ];
}
