import { type Camera, withProjection } from '../../../scene/camera.ts';
import { radiusAbout } from '../../../scene/framing.ts';
import { length, subtract } from '../../../volume/geometry.ts';
import type { Child } from '../../dom.ts';
import type { Binding, Form } from '../../form.ts';
import type { Workbench } from '../../workbench.ts';
import { roundStep } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { NumberPane } from './number-pane.ts';

export function cameraControls(workbench: Workbench, form: Form): Child[] {
  const { viewer } = workbench;
  const camera = (): Camera => viewer.cameraOf(workbench.selection.view);
  function move(to: Camera): void {
    try {
      viewer.setCamera(workbench.selection.view, to);
    } catch (error) {
      workbench.report(error);
    }
  }
  const bind = <Key extends keyof Camera>(key: Key): Binding<Camera[Key]> => ({
    get: () => camera()[key],
    set: (value) => move({ ...camera(), [key]: value }),
  });
  function clearance(): number {
    const { scans, meshes } = selectedIn(workbench).drawn;
    return 3 * radiusAbout(camera().target, scans, meshes);
  }

  return [
    form.buttons<Camera['projection']>(
      'Projection',
      { get: () => camera().projection, set: (to) => move(withProjection(camera(), to, clearance())) },
      [
        ['orthographic', 'Parallel'],
        ['perspective', 'Perspective'],
      ],
    ),
    form.keyed(
      () => [camera().projection, selectedIn(workbench).scan],
      (inner) => {
        const { min, max } = selectedIn(workbench).drawn.bounds;
        const step = roundStep(length(subtract(max, min)));
        const pane = new NumberPane(inner);
        if (camera().projection === 'perspective')
          pane.number('Field of view, °', bind('fov'), { min: 5, max: 120, step: 1 });
        else pane.number('Height, mm', bind('height'), { min: step / 100 }, step);
        return [
          pane
            .vector('Position, mm', bind('position'), step)
            .vector('Target, mm', bind('target'), step)
            .vector('Up', bind('up'), 0.05).element,
        ];
      },
    ),
  ];
}
