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

  toolbar.after(
    createOptions(state, form),
    createOverlay(state, stage, toolbar),
    element('div', { className: 'readouts' }, createFrameReport(state, lastFrame), readout),
  );
  form.watch(() => {
    stage.dataset.tool = workbench.tool;
    // Options and readouts keep to the main view, and so off the slices beside or below it.
    const main = workbench.viewer.scene?.layout === 'main-and-side' ? state.panes.at(0)?.area : undefined;
    stage.style.setProperty('--main-width', main ? `${main.width}px` : '100%');
    stage.style.setProperty('--main-height', main ? `${main.height}px` : '100%');
  });
  state.on('update', () => form.refresh());
}
