import type { FrameReport } from '../../viewer/frame-loop.ts';
import { element } from '../dom.ts';
import { lengthText, numberText } from './geometry/wording.ts';
import type { ToolState } from './tool-state.ts';

const STAGE_NAMES: Record<FrameReport['stage'], string> = {
  interactive: 'Moving',
  refining: 'Refining',
  finished: 'Finished',
};

/** How long the last frame took and how fine it was, and what drew it. `last` came before this was made. */
export function createFrameReport(state: ToolState, last?: FrameReport): HTMLElement {
  const { viewer } = state.workbench;
  const [time, quality] = [element('strong'), element('p')];
  const readout = element(
    'div',
    { className: 'readout frame-report', role: 'group', ariaLabel: 'Frame time and quality', hidden: true },
    time,
    quality,
    element('p', { className: 'hint' }, viewer.adapter),
  );
  function show(): void {
    readout.hidden = !state.transient.showsFrameReport;
    if (readout.hidden || !last) return;
    const { stage, milliseconds, imageDistance, distance } = last;
    const rate = stage === 'interactive' ? `, ${(1000 / milliseconds).toFixed(0)} frames a second` : '';
    time.textContent = `${STAGE_NAMES[stage]}: ${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms${rate}`;
    quality.textContent = `Rays ${numberText(Number(imageDistance.toFixed(2)))} px apart, steps of ${lengthText(distance)}`;
  }
  state.on('update', show);
  viewer.on('frame', (report) => {
    last = report;
    show();
  });
  return readout;
}
