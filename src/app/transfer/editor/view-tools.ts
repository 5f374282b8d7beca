import { roundTo } from '../../../transfer/editing.ts';
import { pointOf } from '../../../viewer/gestures.ts';
import type { Workbench } from '../../workbench.ts';
import {
  around,
  levelOf,
  usualWidth,
  valueOfField,
  widthOf,
  windowOf,
  withTissue,
  withWindow,
} from '../model/adjustments.ts';
import { type Target, chosenTarget, shownOn, targetAt } from '../model/target.ts';
import { followPointer } from '../../drag.ts';

/** A drag this long doubles the window, or moves the level by one window. */
const PIXELS_PER_WINDOW = 250;

/** Of the scan's usual range. The level of a narrower window would hardly move. */
const SLOWEST_LEVEL = 0.1;

/** The "window" and "pick-tissue" tools, which claim the main button on the canvas while they are on. */
export function attachViewTools(workbench: Workbench): void {
  const { viewer } = workbench;
  const { canvas } = viewer;
  const isOn = (): boolean => workbench.tool === 'window' || workbench.tool === 'pick-tissue';

  canvas.addEventListener(
    'pointerdown',
    (event) => {
      if (!isOn() || event.defaultPrevented || event.button !== 0 || !viewer.scene) return;
      event.preventDefault();
      const view = viewer.viewAt(pointOf(event, canvas));
      if (view === undefined || !event.isPrimary) return;
      if (workbench.tool === 'window') dragWindow(workbench, view, event);
      else pickTissue(workbench, view, event).catch((error: unknown) => workbench.report(error));
    },
    { capture: true },
  );
  document.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape' && isOn()) workbench.tool = 'navigate';
  });
  workbench.on('settings', () => {
    canvas.classList.toggle('transfer-windowing', workbench.tool === 'window');
    canvas.classList.toggle('transfer-picking', workbench.tool === 'pick-tissue');
  });
}

/** To the right widens the window and down raises the level, as on a reading station. */
function dragWindow(workbench: Workbench, view: number, down: PointerEvent): void {
  workbench.select({ view });
  function currentTarget(): Target | undefined {
    const shown = shownOn(workbench);
    return shown && targetAt(shown, workbench.selection);
  }
  const start = currentTarget();
  const window = start && windowOf(start);
  if (!window)
    return workbench.notify({
      kind: 'info',
      text: 'This function is the same at every value, so it has no window.',
    });
  const pace = Math.max(widthOf(window), SLOWEST_LEVEL * usualWidth(start)) / PIXELS_PER_WINDOW;
  followPointer(workbench.viewer, workbench.viewer.canvas, down, ({ clientX, clientY }) => {
    const level = levelOf(window) + roundTo((clientY - down.clientY) * pace, pace);
    const width = widthOf(window) * 2 ** ((clientX - down.clientX) / PIXELS_PER_WINDOW);
    const target = currentTarget();
    if (target) workbench.edit(() => withWindow(target, around(level, roundTo(width, width / 100))));
  });
}

async function pickTissue(workbench: Workbench, view: number, down: PointerEvent): Promise<void> {
  const { viewer } = workbench;
  const { mode, scans } = viewer.views[view];
  // A slice is where tissue is found; the function that shows it is the one being edited.
  if (mode !== 'slice') workbench.select({ view });
  const [sight] = await viewer.pick(view, [pointOf(down, viewer.canvas)]);
  const shown = shownOn(workbench);
  const target = shown && chosenTarget(shown, workbench.selection);
  if (!target || !scans.includes(target.channel.scan)) return;
  const value = sight && valueOfField(target.channel, sight.position);
  if (value === undefined) {
    workbench.notify({ kind: 'info', text: 'There is nothing of this layer there. Click on tissue.' });
    return;
  }
  workbench.edit(() => withTissue(target, value));
  workbench.tool = 'navigate';
}
