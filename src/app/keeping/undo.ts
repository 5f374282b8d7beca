import { Redo2, Undo2 } from 'lucide';
import type { Scene } from '../../scene/schema.ts';
import { allSourcesOf, sourceKey } from '../../scene/sources.ts';
import { iconButton } from '../dom.ts';
import type { Opener } from '../opening/opener.ts';
import { History } from './history.ts';

/** Turns of the wheel that follow each other this closely are one step. */
const WHEEL_PAUSE_MILLISECONDS = 500;

/** Records every change of the scene. Returns the buttons for undo and redo. */
export function mountUndo(opener: Opener): HTMLButtonElement[] {
  const { workbench } = opener;
  const { viewer } = workbench;
  const history = new History<Scene>();

  /** The files of scans that were closed long ago have been let go of. */
  function reachable(direction: -1 | 1): Scene | undefined {
    const scene = history.neighbour(direction);
    return scene && allSourcesOf(scene).every((source) => viewer.library.canRead(source)) ? scene : undefined;
  }
  function travel(direction: -1 | 1): void {
    const scene = reachable(direction);
    if (!scene) return;
    if (allSourcesOf(scene).every((source) => viewer.library.isLoaded(source))) workbench.edit(() => scene);
    else void opener.run((attempt) => attempt.show(scene));
  }
  const undo = iconButton(Undo2, 'Undo', () => travel(-1));
  const redo = iconButton(Redo2, 'Redo', () => travel(1));
  undo.disabled = redo.disabled = true;

  let lastSources = '';
  viewer.on('change', (scene) => {
    // A scan arrives when it is ready, perhaps in the middle of a drag, and is a step of its own.
    const sources = allSourcesOf(scene).map(sourceKey).join();
    if (sources !== lastSources) history.endStep();
    history.record(scene);
    if (sources !== lastSources) history.endStep();
    lastSources = sources;
    undo.disabled = !reachable(-1);
    redo.disabled = !reachable(1);
  });
  opener.on('busy', () => history.endStep());
  betweenGestures(() => history.endStep());

  addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== 'z' && key !== 'y')) return;
    if (isTyping(event.target) || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    travel(key === 'y' || event.shiftKey ? 1 : -1);
  });
  return [undo, redo];
}

/** A drag, a held key and a run of the wheel are each one gesture. */
function betweenGestures(listener: () => void): void {
  let isPressed = false;
  let isKeyHeld = false;
  let lastWheel = -Infinity;
  const early = { capture: true, passive: true };
  addEventListener(
    'pointerdown',
    ({ isPrimary }) => {
      if (isPrimary) listener();
      isPressed = true;
    },
    early,
  );
  for (const name of ['pointerup', 'pointercancel']) addEventListener(name, () => (isPressed = false), early);
  addEventListener(
    'keydown',
    ({ repeat }) => {
      if (!repeat && !isPressed) listener();
      isKeyHeld = true;
    },
    early,
  );
  addEventListener('keyup', () => (isKeyHeld = false), early);
  addEventListener(
    'wheel',
    ({ timeStamp }) => {
      if (timeStamp - lastWheel > WHEEL_PAUSE_MILLISECONDS) listener();
      lastWheel = timeStamp;
    },
    early,
  );
  // Lists, colour pickers and assistive technology change values with no pointer or key in the page.
  for (const name of ['change', 'click']) addEventListener(name, () => isKeyHeld || listener());
}

/** A text field has an undo of its own. */
function isTyping(target: EventTarget | null): boolean {
  return target instanceof HTMLInputElement && ['text', 'search', 'url'].includes(target.type);
}
