import { SLAB_MODES } from '../../../scene/mode-names.ts';
import type { ResolvedView } from '../../../scene/resolve.ts';
import type { View } from '../../../scene/schema.ts';
import type { Form } from '../../form.ts';
import {
  type Alignment,
  type Convention,
  alignmentOf,
  conventionOf,
  withAlignment,
  withConvention,
  withSliceSettings,
} from '../geometry/slices.ts';
import { voxelOf } from '../geometry/stack.ts';
import { SLAB_NAMES, unitFor } from '../geometry/wording.ts';
import type { ToolState } from '../tool-state.ts';
import { bar } from './bar.ts';

/** The slider's end, in voxels. Any thickness can be typed. */
const THICKEST = 50;

/** They hold for every slice view. */
export function sliceOptions(state: ToolState, form: Form): HTMLElement {
  const slice = (): ResolvedView['slice'] => state.slices[0].view.slice;
  const change = (settings: View['slice']): void => state.edit((scene) => withSliceSettings(scene, settings));
  const convention = (): Convention | undefined => state.slices.map(conventionOf).find(Boolean);
  const voxel = voxelOf(state.slices[0].view.scans);
  const unit = unitFor(voxel);

  const thickness = form.slider(
    `Slab, ${unit.name}`,
    {
      get: () => slice().thickness / unit.millimetres,
      set: (value) => change({ thickness: value * unit.millimetres }),
    },
    {
      min: 0,
      max: (THICKEST * voxel) / unit.millimetres,
      step: 10 ** Math.round(Math.log10(voxel / unit.millimetres)),
    },
    { min: 0 },
  );
  const mode = form.select(
    'Slab mode',
    // A mode does nothing to a plane, so choosing one starts a slab.
    {
      get: () => slice().mode,
      set: (chosen) =>
        change({ mode: chosen, thickness: slice().thickness || Number((10 * voxel).toPrecision(1)) }),
    },
    SLAB_MODES.map((each) => [each, SLAB_NAMES[each]]),
  );
  const sides =
    convention() &&
    form.select<Convention>(
      'Left and right',
      {
        get: () => convention() ?? 'radiological',
        set: (chosen) => state.edit((scene, panes) => withConvention(scene, panes, chosen)),
      },
      [
        ['radiological', 'Radiological'],
        ['neurological', 'Neurological'],
      ],
    );
  const planes =
    alignmentOf(state.slices) &&
    form.select<Alignment>(
      'Planes',
      {
        get: () => alignmentOf(state.slices) ?? 'world',
        set: (chosen) => state.edit((scene, panes) => withAlignment(scene, panes, chosen)),
      },
      [
        ['scan', 'As acquired'],
        ['world', 'Straight'],
      ],
    );
  for (const list of [mode, sides, planes]) list?.classList.add('terse');
  return bar('Slice options', thickness, mode, sides, planes);
}
