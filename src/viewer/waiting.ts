import { pause } from '../volume/abort.ts';

/** Aborts when any of these does. */
export function anySignal(...signals: readonly (AbortSignal | undefined)[]): AbortSignal {
  return AbortSignal.any(signals.filter((signal) => signal !== undefined));
}

/** Resolves after this long, or sooner if the signal aborts. */
export function pauseAtMost(milliseconds: number, signal: AbortSignal): Promise<void> {
  return pause(milliseconds, signal).catch(() => undefined);
}

/** Work that is under way, of which someone may await the end. Failures are left to those who started it. */
export class Chores {
  readonly #running = new Set<Promise<unknown>>();

  get areDone(): boolean {
    return this.#running.size === 0;
  }

  add<T>(work: Promise<T>): Promise<T> {
    const remove = (): void => void this.#running.delete(ended);
    const ended = work.then(remove, remove);
    this.#running.add(ended);
    return work;
  }

  /** Includes what is added meanwhile. */
  async done(): Promise<void> {
    while (!this.areDone) await Promise.all(this.#running);
  }
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
