import { Pause, Play } from 'lucide';
import { iconButton, relabel } from '../dom.ts';
import { withLayer } from '../edits.ts';
import type { Form } from '../form.ts';
import type { Workbench } from '../workbench.ts';
import { selectedIn } from './selected.ts';

const FRAME_MILLISECONDS = 100;

/** The frame of the selected layer, if it has several, and a button to play them. */
export function frameControls(workbench: Workbench, form: Form): HTMLElement {
  const playback = new Playback(workbench, () => form.refresh());
  const lastFrame = (): number => selectedIn(workbench).scan.volume.frames.length - 1;
  return form.keyed(
    () => [lastFrame()],
    (inner) => {
      if (lastFrame() === 0) return [];
      const toggle = iconButton(Play, '', () => playback.toggle());
      inner.watch(() =>
        playback.isPlaying ? relabel(toggle, Pause, 'Pause') : relabel(toggle, Play, 'Play'),
      );
      const frames = { min: 0, max: lastFrame(), step: 1 };
      const frame = {
        get: () => selectedIn(workbench).layer.frame ?? 0,
        set: (to: number) => showFrame(workbench, to),
      };
      const slider = inner.slider('Frame', frame, frames, frames);
      slider.firstElementChild?.append(toggle);
      return [slider];
    },
  );
}

function showFrame(workbench: Workbench, frame: number): void {
  workbench.edit((scene) => withLayer(scene, workbench.selection.layer, { frame }));
}

/** Steps through the selected layer's frames. None is skipped: a slow adapter plays them more slowly. */
class Playback {
  readonly #workbench: Workbench;
  readonly #onToggle: () => void;
  #stop?: () => void;

  constructor(workbench: Workbench, onToggle: () => void) {
    this.#workbench = workbench;
    this.#onToggle = onToggle;
  }

  get isPlaying(): boolean {
    return this.#stop !== undefined;
  }

  toggle(): void {
    const stop = this.#stop;
    stop?.();
    this.#stop = stop ? undefined : this.#play();
    this.#onToggle();
  }

  #play(): () => void {
    const workbench = this.#workbench;
    const { scan, layer } = selectedIn(workbench);
    let frame = layer.frame ?? 0;
    let isDrawn = true;
    const stopListening = workbench.viewer.on('frame', () => (isDrawn = true));
    const timer = setInterval(() => {
      const now = selectedIn(workbench);
      // Undo, the slider or another scan takes over.
      if (now.scan.volume !== scan.volume || (now.layer.frame ?? 0) !== frame) return this.toggle();
      if (!isDrawn) return;
      isDrawn = false;
      frame = (frame + 1) % scan.volume.frames.length;
      showFrame(workbench, frame);
    }, FRAME_MILLISECONDS);
    return () => {
      clearInterval(timer);
      stopListening();
    };
  }
}
