import type { Graphics } from '../viewer/graphics.ts';
import { Chores, anySignal } from '../viewer/waiting.ts';

/** Ends a viewer's or renderer's tasks when it is disposed or has no device left, and says which it was. */
export class Lifetime {
  readonly #graphics: Graphics;
  readonly #disposal = new AbortController();
  readonly #gone = new AbortController();
  readonly #tasks = new Chores();
  #disposed?: Promise<void>;

  constructor(graphics: Graphics) {
    this.#graphics = graphics;
    graphics.on('gone', (error) => this.#gone.abort(error));
  }

  /** The task starts at once. Its signal aborts with the lifetime, or with `given`. */
  async run<T>(given: AbortSignal | undefined, task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const signal = anySignal(this.#disposal.signal, this.#gone.signal, given);
    signal.throwIfAborted();
    try {
      const result = await this.#tasks.add(task(signal));
      this.#gone.signal.throwIfAborted();
      return result;
    } catch (error) {
      signal.throwIfAborted();
      throw error;
    }
  }

  /** `free` runs once, after the tasks have let go of what they hold, and before the device is given up. */
  dispose(free: () => void | Promise<void>): Promise<void> {
    this.#disposal.abort(new DOMException('It has been disposed.', 'AbortError'));
    return (this.#disposed ??= this.#tasks
      .done()
      .then(free)
      .finally(() => this.#graphics.dispose()));
  }
}
