/** About a frame's worth of small steps. */
const STEPS_BETWEEN_PAUSES = 1 << 18;

/** Lets the page answer input during a long loop. */
export class Pauses {
  #steps = 0;

  isDue(steps: number): boolean {
    this.#steps += steps;
    return this.#steps >= STEPS_BETWEEN_PAUSES;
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
