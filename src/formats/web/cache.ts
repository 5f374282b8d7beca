import { unlessAborted } from '../../volume/abort.ts';

interface Load<Value> {
  readonly value: Promise<Value>;
  readonly controller: AbortController;
  waiters: number;
}

/** Holds what was used last, up to a total size. The newest value stays even if it is larger than that. */
export class Cache<Value> {
  readonly #held = new Map<string, Value>();
  readonly #loads = new Map<string, Load<Value>>();
  readonly #capacity: number;
  readonly #sizeOf: (value: Value) => number;
  #size = 0;

  constructor(capacity: number, sizeOf: (value: Value) => number) {
    this.#capacity = capacity;
    this.#sizeOf = sizeOf;
  }

  get(key: string): Value | undefined {
    const value = this.#held.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: Value): void {
    this.#drop(key);
    this.#size += this.#sizeOf(value);
    for (const oldest of this.#held.keys()) {
      if (this.#size <= this.#capacity) break;
      this.#drop(oldest);
    }
    this.#held.set(key, value);
  }

  #drop(key: string): void {
    const value = this.#held.get(key);
    if (value !== undefined) this.#size -= this.#sizeOf(value);
    this.#held.delete(key);
  }

  /** Callers share a load, which is aborted once all of them have given up. A failure is not held. */
  async getOrLoad(
    key: string,
    signal: AbortSignal | undefined,
    load: (signal: AbortSignal) => Promise<Value>,
  ): Promise<Value> {
    signal?.throwIfAborted();
    const held = this.get(key);
    if (held !== undefined) return held;
    const shared = this.#loads.get(key) ?? this.#start(key, load);
    shared.waiters++;
    try {
      return await unlessAborted(shared.value, signal);
    } finally {
      if (--shared.waiters === 0) {
        this.#loads.delete(key);
        shared.controller.abort();
      }
    }
  }

  #start(key: string, load: (signal: AbortSignal) => Promise<Value>): Load<Value> {
    const controller = new AbortController();
    const value = load(controller.signal).then((loaded) => {
      this.set(key, loaded);
      return loaded;
    });
    const started = { value, controller, waiters: 0 };
    this.#loads.set(key, started);
    return started;
  }
}
