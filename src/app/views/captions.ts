import { X } from 'lucide';
import type { Rectangle } from '../../scene/layout.ts';
import { pointOf } from '../../viewer/gestures.ts';
import { clamp } from '../../volume/geometry.ts';
import { button, element, iconButton } from '../dom.ts';
import { viewsOf } from '../edits.ts';
import { Form } from '../form.ts';
import type { Workbench } from '../workbench.ts';
import { arrangementOf, captionOf, withoutView } from './arrangements.ts';

const WIPE_KEYS: Partial<Record<string, number>> = { ArrowLeft: -0.05, ArrowRight: 0.05, Home: -1, End: 1 };

/** Frames and captions over several views, and a wipe's divider. A press on a view selects it. */
export function mountCaptions(workbench: Workbench, stage: HTMLElement): void {
  const { viewer } = workbench;
  const arrangement = (): string | undefined => viewer.scene && arrangementOf(viewer.scene);
  const form = new Form();
  const layer = form.keyed(
    () => [viewer.views.length, arrangement()],
    (inner) => [
      ...(viewer.views.length > 1 ? viewer.views.map((_, index) => frameOf(workbench, inner, index)) : []),
      arrangement() === 'wipe' && divider(workbench, inner),
    ],
  );
  layer.className = 'captions';
  stage.append(layer);
  workbench.on('settings', () => form.refresh());
  viewer.on('resize', () => form.refresh());
  // Captured, so that a tool acts on the view that was pressed.
  stage.addEventListener(
    'pointerdown',
    (event) => {
      const view = event.target === viewer.canvas ? viewer.viewAt(pointOf(event, viewer.canvas)) : undefined;
      if (view === undefined || view === workbench.selection.view) return;
      // A number that is still being typed belongs to the view that was selected.
      if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
      workbench.select({ view });
    },
    { capture: true },
  );
}

function frameOf(workbench: Workbench, form: Form, index: number): HTMLElement {
  const { viewer } = workbench;
  const isSelected = (): boolean => workbench.selection.view === index;
  const title = form.pressed(
    button('', () => workbench.select({ view: index })),
    isSelected,
  );
  const close = iconButton(X, 'Close this view', () => workbench.edit((scene) => withoutView(scene, index)));
  const frame = element(
    'div',
    { className: 'view-frame' },
    element('div', { className: 'caption' }, title, close),
  );
  form.watch(() => {
    if (!viewer.scene) return;
    const arrangement = arrangementOf(viewer.scene);
    const caption = captionOf(viewsOf(viewer.scene)[index], viewer.views[index]);
    if (title.textContent !== caption) title.replaceChildren(element('span', {}, caption));
    close.hidden = arrangement !== 'compare';
    frame.dataset.arrangement = arrangement;

    frame.classList.toggle('selected', isSelected());
    const { area } = viewer.layout.placements[index];
    frame.classList.toggle('beside-toolbar', arrangement === 'compare' && area.x === 0 && area.y > 0);
    place(frame, area);
  });
  return frame;
}

function divider(workbench: Workbench, form: Form): HTMLElement {
  const { viewer } = workbench;
  const share = (): number => viewer.scene?.wipe ?? 0.5;
  const moveTo = (wipe: number): void =>
    workbench.edit((scene) => ({ ...scene, wipe: Number(clamp(wipe, 0, 1).toFixed(4)) }));
  const handle = element('div', {
    className: 'divider',
    role: 'slider',
    tabIndex: 0,
    ariaLabel: 'Wipe position',
    onpointerdown: ({ pointerId }) => handle.setPointerCapture(pointerId),
    onpointermove(event) {
      if (handle.hasPointerCapture(event.pointerId))
        moveTo(pointOf(event, viewer.canvas).x / viewer.layout.width);
    },
    onkeydown({ key }) {
      const step = WIPE_KEYS[key];
      if (step) moveTo(share() + step);
    },
  });
  form.watch(() => {
    handle.style.left = `${100 * share()}%`;
    handle.ariaValueNow = String(Math.round(100 * share()));
  });
  return handle;
}

function place({ style }: HTMLElement, { x, y, width, height }: Rectangle): void {
  Object.assign(style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
}
