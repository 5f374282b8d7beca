import type { InteractionLimits } from '../../../render/quality-governor.ts';
import type { ResolvedView } from '../../../scene/resolve.ts';
import { voxelSide } from '../../../volume/scan.ts';
import { type Child, button, element } from '../../dom.ts';
import type { Binding, Form } from '../../form.ts';
import { LIMIT_RANGES, storeLimits } from '../../keeping/storage.ts';
import { memoryControl } from '../../memory.ts';
import type { Workbench } from '../../workbench.ts';
import { DEFAULT_LIMITS } from '../../../render/quality-governor.ts';
import { roundStep } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { NumberPane } from './number-pane.ts';

type Sampling = ResolvedView['sampling'];

export function qualityControls(workbench: Workbench, form: Form): Child[] {
  const { viewer } = workbench;
  const sampling = <Key extends keyof Sampling>(key: Key): Binding<Sampling[Key]> => ({
    get: () => selectedIn(workbench).drawn.sampling[key],
    set: (value) => workbench.edit((scene) => ({ ...scene, sampling: { ...scene.sampling, [key]: value } })),
  });
  function setLimits(limits: InteractionLimits): void {
    viewer.limits = limits;
    storeLimits(limits);
  }
  const limit = (key: keyof InteractionLimits): Binding<number> => ({
    get: () => viewer.limits[key],
    set: (value) => setLimits({ ...viewer.limits, [key]: value }),
  });
  function reset(): void {
    setLimits(DEFAULT_LIMITS);
    workbench.edit((scene) => ({ ...scene, sampling: undefined }));
  }

  return [
    form.buttons('Sampling', sampling('interpolation'), [
      ['linear', 'Linear'],
      ['nearest', 'Nearest'],
    ]),
    form.keyed(
      () => [selectedIn(workbench).scan],
      (inner) => {
        const voxel = voxelSide(selectedIn(workbench).scan.volume);
        const step = roundStep(voxel);
        return [
          new NumberPane(inner)
            .number('Step, mm', sampling('distance'), { min: voxel / 16, max: 4 * voxel }, 10 * step)
            .number('Pixels per ray', sampling('imageDistance'), { min: 0.25, max: 4, step: 0.25 }).element,
        ];
      },
    ),
    form.checkbox('Pre-integrate the transfer function', sampling('preintegrate')),
    form.checkbox('Skip empty space', sampling('skipEmptySpace')),
    memoryControl(workbench, form),
    element('h3', {}, 'While the picture moves'),
    new NumberPane(form)
      .number('Target, fps', limit('framesPerSecond'), { ...LIMIT_RANGES.framesPerSecond, step: 1 })
      .number('Most px per ray', limit('maxImageDistance'), { ...LIMIT_RANGES.maxImageDistance, step: 0.5 })
      .number('Longest step, ×', limit('maxStepFactor'), { ...LIMIT_RANGES.maxStepFactor, step: 0.5 })
      .element,
    element(
      'div',
      { className: 'row spread' },
      element('span', { className: 'hint' }, viewer.adapter),
      button('Reset quality', reset),
    ),
  ];
}
