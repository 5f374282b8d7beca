/** About a frame's worth of small steps. */
export const STEPS_BETWEEN_PAUSES = 1 << 15;

/** Lets the page answer input during a long loop. */
export class Pauses {
  #steps = 0;

  isDue(steps: number): boolean {
    this.#steps += steps;
    return this.#steps >= STEPS_BETWEEN_PAUSES;
  }

  /** Has `work` do the steps from 0 to `count`, a part at a time. */
  async inParts(count: number, work: (from: number, to: number) => void): Promise<void> {
    for (let from = 0; from < count; from += STEPS_BETWEEN_PAUSES) {
      const to = Math.min(from + STEPS_BETWEEN_PAUSES, count);
      work(from, to);
      if (this.isDue(to - from)) await this.pause();
    }
  }

  /** By a message, since a hidden page's timers wait for a second each. */
  pause(): Promise<void> {
    this.#steps = 0;
    const { port1, port2 } = new MessageChannel();
    return new Promise((resolve) => {
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(undefined);
    });
  }
}
