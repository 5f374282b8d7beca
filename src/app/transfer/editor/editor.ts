import { Contrast, Pipette, Scan, ZoomIn, ZoomOut } from 'lucide';
import { button, element, iconButton, setText } from '../../dom.ts';
import type { Tool, Workbench } from '../../workbench.ts';
import { around, widthOf } from '../model/adjustments.ts';
import { shareOf } from '../model/axis.ts';
import type { Quantity } from '../model/tracks.ts';
import { createFunctionRow, createGradientRow, createPointRow } from './fields.ts';
import { createGraph, zoomAxis } from './graph.ts';
import { createScope } from './scope.ts';
import { EditorState } from './state.ts';
import { attachViewTools } from './view-tools.ts';
import './editor.css';

const ZOOM_STEP = 2;

const TOOL_HINTS: Partial<Record<Tool, string>> = {
  window: 'Drag in a view: across for window, down for level.',
  'pick-tissue': 'Click tissue in a view or slice to bring it out.',
};

export function mountTransferEditor(workbench: Workbench, container: HTMLElement): void {
  const state = new EditorState(workbench);
  const hint = element('p', { className: 'hint', role: 'status' });
  const header = createHeader(state);
  const body = element(
    'div',
    { className: 'transfer-editor' },
    createGraph(state),
    createPointRow(state),
    createFunctionRow(state),
    createGradientRow(state),
  );
  container.append(element('div', { className: 'transfer-editor' }, createScope(state), header, hint, body));
  function say(text = ''): void {
    setText(hint, text);
    hint.hidden = !text;
  }
  state.on('draw', ({ target }) => {
    header.hidden = body.hidden = false;
    say(TOOL_HINTS[workbench.tool] ?? (target.drawn.mode === 'hidden' ? 'This object is hidden.' : ''));
  });
  state.on('empty', () => {
    header.hidden = body.hidden = true;
    say(
      workbench.viewer.scene
        ? 'Nothing of the chosen layer is shown.'
        : 'Open a scan to edit its colours and opacity.',
    );
  });
  attachViewTools(workbench);
  state.refresh();
}

function createHeader(state: EditorState): HTMLElement {
  const { workbench } = state;
  function tab(quantity: Quantity, label: string, title: string): HTMLButtonElement {
    const control = button(label, () => state.show(quantity), { className: 'quiet', title });
    state.on('draw', (graph) => (control.ariaPressed = String(graph.quantity === quantity)));
    return control;
  }
  function toolButton(tool: Tool, shape: typeof Pipette, label: string): HTMLButtonElement {
    const control = iconButton(
      shape,
      label,
      () => (workbench.tool = workbench.tool === tool ? 'navigate' : tool),
    );
    state.on('draw', () => (control.ariaPressed = String(workbench.tool === tool)));
    return control;
  }
  /** About the chosen point, which is how the keyboard moves along the axis. */
  function zoom(factor: number): void {
    const { graph } = state;
    const value = graph?.chosen?.track.points[graph.chosen.index][0];
    if (!graph || value === undefined) return zoomAxis(state, factor, 0.5);
    const share = shareOf(graph.axis, value);
    // A point beyond the axis is fetched to its middle.
    if (share < 0 || share > 1) state.setAxis(around(value, widthOf(graph.axis)));
    else zoomAxis(state, factor, share);
  }
  const group = (...controls: HTMLElement[]): HTMLElement =>
    element('div', { className: 'transfer-buttons' }, ...controls);
  return element(
    'div',
    { className: 'transfer-header' },
    group(
      tab('value', 'Value', 'Colour and opacity by value'),
      tab('gradient', 'Gradient', 'Opacity by how fast the value changes'),
    ),
    group(
      toolButton('pick-tissue', Pipette, 'Pick tissue in a view'),
      toolButton('window', Contrast, 'Drag in a view to set window and level'),
    ),
    group(
      iconButton(ZoomOut, 'Zoom the axis out', () => zoom(1 / ZOOM_STEP)),
      iconButton(ZoomIn, 'Zoom the axis in', () => zoom(ZOOM_STEP)),
      iconButton(Scan, 'Fit the axis to the scan', () => state.setAxis()),
    ),
  );
}
