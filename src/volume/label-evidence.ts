import type { Voxels } from './volume.ts';

const LEAST_REPEATED_SHARE = 0.65;

/** Tells a label map that does not say it is one: whole numbers from zero up, that mostly equal their neighbour. */
export class LabelEvidence {
  hasBackground = false;
  #isPossible = true;
  #labelled = 0;
  #repeated = 0;

  get isConvincing(): boolean {
    return this.#isPossible && this.#repeated > LEAST_REPEATED_SHARE * this.#labelled;
  }

  /** Looks at every `step`th value from `first` to before `end`, and at its neighbour, which is `stride` before it. */
  add(values: Voxels, first: number, end: number, step: number, stride = 1): void {
    for (let at = first; at < end && this.#isPossible; at += step) {
      const value = values[at];
      if (value === 0) this.hasBackground = true;
      else if (value < 0 || !Number.isInteger(value)) this.#isPossible = false;
      else {
        this.#labelled++;
        if (value === values[at - stride]) this.#repeated++;
      }
    }
  }
}
