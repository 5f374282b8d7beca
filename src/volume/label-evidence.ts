import type { Voxels } from './volume.ts';

const LEAST_REPEATED_SHARE = 0.65;

/** Past both of these, the edges are those of an image: a thin layer of tissue makes many slopes, but of few values. */
const MOST_SLOPES_PER_CHANGE = 0.3;
const MOST_VALUES_ON_SLOPES = 16;

/** Tells a label map that does not say it is one: whole numbers from zero up, in flat patches with hard edges. */
export class LabelEvidence {
  hasBackground = false;
  #isPossible = true;
  #labelled = 0;
  #repeated = 0;
  /** Voxels whose value lies between those of their two neighbours. */
  #slopes = 0;
  readonly #valuesOnSlopes = new Set<number>();

  get isConvincing(): boolean {
    const hasSoftEdges =
      this.#slopes > MOST_SLOPES_PER_CHANGE * (this.#labelled - this.#repeated) &&
      this.#valuesOnSlopes.size > MOST_VALUES_ON_SLOPES;
    return this.#isPossible && !hasSoftEdges && this.#repeated > LEAST_REPEATED_SHARE * this.#labelled;
  }

  /** Looks at every `step`th value from `first` to before `end`, and at its neighbours, which are `stride` away. */
  add(values: Voxels, first: number, end: number, step: number, stride = 1): void {
    for (let at = first; at < end && this.#isPossible; at += step) {
      const value = values[at];
      if (value === 0) this.hasBackground = true;
      else if (value < 0 || !Number.isInteger(value)) this.#isPossible = false;
      else {
        this.#labelled++;
        const rise = value - values[at - stride];
        if (rise === 0) this.#repeated++;
        else if (at + stride < end && rise * (values[at + stride] - value) > 0) {
          this.#slopes++;
          if (this.#valuesOnSlopes.size <= MOST_VALUES_ON_SLOPES) this.#valuesOnSlopes.add(value);
        }
      }
    }
  }
}
