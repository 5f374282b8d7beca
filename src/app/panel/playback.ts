import { withLayer } from '../edits.ts';
import type { Workbench } from '../workbench.ts';
import { selectedIn } from './selected.ts';

const FRAME_MILLISECONDS = 100;

/** Steps through the selected layer's frames. None is skipped: a slow adapter plays them more slowly. */
export class Playback {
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
      if (now.scan !== scan || (now.layer.frame ?? 0) !== frame) return this.toggle();
      if (!isDrawn) return;
      isDrawn = false;
      frame = (frame + 1) % scan.volume.frames.length;
      workbench.edit((scene) => withLayer(scene, workbench.selection.layer, { frame }));
    }, FRAME_MILLISECONDS);
    return () => {
      clearInterval(timer);
      stopListening();
    };
  }
}
