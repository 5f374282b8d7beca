import type { FrameReport } from '../../viewer/frame-loop.ts';
import { element } from '../dom.ts';
import { Form } from '../form.ts';
import type { Workbench } from '../workbench.ts';
import { attachCanvasInput } from './canvas-input.ts';
import { createFrameReport } from './frame-report.ts';
import { createOptions } from './options/options.ts';
import { createOverlay } from './overlay/overlay.ts';
import { createProbe } from './probe.ts';
import { ToolState } from './tool-state.ts';
import { attachShortcuts, createToolbar } from './toolbar.ts';
import './tools.css';

export function mount(
  workbench: Workbench,
  stage: HTMLElement,
  toolbar: HTMLElement,
  lastFrame?: FrameReport,
): void {
  const state = new ToolState(workbench);
  const form = new Form();
  const { readout, probeAt } = createProbe(state);
  attachCanvasInput(state, probeAt);
  attachShortcuts(state, stage);
  toolbar.append(createToolbar(state, form));
  const options = createOptions(state, form);
  toolbar.after(
    options,
    createOverlay(state, toolbar, options),
    element('div', { className: 'readouts' }, createFrameReport(state, lastFrame), readout),
  );
  form.watch(() => (stage.dataset.tool = workbench.tool));
  state.on('update', () => form.refresh());
}
