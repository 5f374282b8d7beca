const MOST_STEPS = 200;

/** The states to undo and redo. Changes merge into one step until `endStep` is called. */
export class History<State> {
  #states: State[] = [];
  #index = -1;
  #isStepOpen = false;

  /** The state one step back or forward, if there is one. Recording it is what moves there. */
  neighbour(direction: -1 | 1): State | undefined {
    return this.#states[this.#index + direction];
  }

  record(state: State): void {
    const known = this.#states.indexOf(state);
    if (known >= 0) {
      this.#isStepOpen &&= known === this.#index;
      this.#index = known;
    } else if (this.#isStepOpen || JSON.stringify(state) === JSON.stringify(this.#states[this.#index])) {
      this.#states[this.#index] = state;
    } else {
      this.#states = [...this.#states.slice(0, this.#index + 1), state].slice(-MOST_STEPS - 1);
      this.#index = this.#states.length - 1;
      this.#isStepOpen = this.#index > 0;
    }
  }

  endStep(): void {
    this.#isStepOpen = false;
  }
}
