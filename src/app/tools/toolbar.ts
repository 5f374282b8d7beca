import { Crop, DraftingCompass, Gauge, House, type IconNode, Layers2, MousePointer2, Ruler } from 'lucide';
import { element, iconButton } from '../dom.ts';
import type { Form } from '../form.ts';
import type { Tool } from '../workbench.ts';
import { resetViews, viewFrom } from './geometry/cameras.ts';
import { SIDES, letterOf } from './geometry/directions.ts';
import { isSlice } from './geometry/pane.ts';
import type { ToolState } from './tool-state.ts';

interface Command {
  readonly label: string;
  readonly shape: IconNode;
  readonly key: string;
  readonly run: (state: ToolState) => void;
  readonly isOn?: (state: ToolState) => boolean;
  readonly applies?: (state: ToolState) => boolean;
}

function toolCommand(tool: Tool, label: string, shape: IconNode, key: string): Command {
  return {
    label,
    shape,
    key,
    run: ({ workbench }) => (workbench.tool = workbench.tool === tool ? 'navigate' : tool),
    isOn: ({ workbench }) => workbench.tool === tool,
  };
}

const TOOLS: readonly Command[] = [
  toolCommand('navigate', 'Navigate', MousePointer2, 'N'),
  toolCommand('crop', 'Crop and clip', Crop, 'C'),
  toolCommand('distance', 'Measure a distance', Ruler, 'D'),
  toolCommand('angle', 'Measure an angle', DraftingCompass, 'G'),
];

const ACTIONS: readonly Command[] = [
  {
    label: 'Slab and slice options',
    shape: Layers2,
    key: 'T',
    run: (state) => state.set({ showsSliceOptions: !state.transient.showsSliceOptions }),
    isOn: ({ transient }) => transient.showsSliceOptions,
    applies: ({ panes }) => panes.some(isSlice),
  },
  { label: 'Reset view', shape: House, key: '0', run: (state) => state.edit(resetViews) },
  {
    label: 'Frame time and quality',
    shape: Gauge,
    key: 'F',
    run: (state) => state.set({ showsFrameReport: !state.transient.showsFrameReport }),
    isOn: ({ transient }) => transient.showsFrameReport,
  },
];

export function createToolbar(state: ToolState, form: Form): HTMLElement {
  function buttonOf({ label, shape, key, run, isOn, applies }: Command): HTMLElement {
    const button = iconButton(shape, label, () => run(state));
    Object.assign(button, { title: `${label} (${key})`, ariaKeyShortcuts: key });
    if (applies) form.watch(() => (button.hidden = !applies(state)));
    return isOn ? form.pressed(button, () => isOn(state)) : button;
  }
  return element(
    'div',
    { className: 'floating view-tools', role: 'group', ariaLabel: 'View tools' },
    ...TOOLS.map(buttonOf),
    element('hr'),
    ...ACTIONS.map(buttonOf),
  );
}

/** Single keys work while the focus is in the stage or nowhere, and never in a field. */
export function attachShortcuts(state: ToolState, stage: HTMLElement): void {
  addEventListener('keydown', (event) => {
    const { target } = event;
    const isOurs =
      target === document.body ||
      (target instanceof Element && stage.contains(target) && !target.matches('input, select'));
    if (!isOurs || event.defaultPrevented || event.repeat || event.ctrlKey || event.metaKey || event.altKey)
      return;
    const action = actionOf(state, event.key.toUpperCase());
    if (!action) return;
    event.preventDefault();
    action();
  });
}

function actionOf(state: ToolState, key: string): (() => void) | undefined {
  const { workbench, spatialPane: pane } = state;
  if (key === 'ESCAPE') {
    if (state.transient.draft.length > 0) return () => state.set({ draft: [] });
    return workbench.tool === 'navigate' ? undefined : () => (workbench.tool = 'navigate');
  }
  const command = [...TOOLS, ...ACTIONS].find(
    (other) => other.key === key && (other.applies?.(state) ?? true),
  );
  if (command) return () => command.run(state);
  const side = pane && SIDES.find((other) => letterOf(other, pane.isOriented).at(-1) === key);
  return side && (() => state.edit((scene) => viewFrom(scene, pane, side)));
}
