/** Ends a viewer's or renderer's tasks when it is disposed or loses its device, and says which it was. */
export class Lifetime {
  readonly #disposal = new AbortController();
  readonly #tasks = new Set<Promise<unknown>>();
  readonly #lost: AbortSignal;
  #disposed?: Promise<void>;

  constructor(lost: AbortSignal) {
    this.#lost = lost;
  }

  /** The task starts at once. Its signal aborts with the lifetime, or with any of `signals`. */
  async run<T>(
    signals: readonly (AbortSignal | undefined)[],
    task: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const signal = AbortSignal.any([
      this.#disposal.signal,
      this.#lost,
      ...signals.filter((one) => one !== undefined),
    ]);
    signal.throwIfAborted();
    const running = task(signal);
    this.#tasks.add(running);
    try {
      const result = await running;
      // On a lost device most calls succeed, and do nothing.
      this.#lost.throwIfAborted();
      return result;
    } catch (error) {
      signal.throwIfAborted();
      throw error;
    } finally {
      this.#tasks.delete(running);
    }
  }

  /** `free` runs once, after the tasks have let go of what they hold. */
  dispose(free: () => void | Promise<void>): Promise<void> {
    this.#disposal.abort(new DOMException('It has been disposed.', 'AbortError'));
    return (this.#disposed ??= Promise.allSettled(this.#tasks).then(free));
  }
}
