import { type Decode, decodeFrame } from './decode.ts';
import type { Job, Reply } from './decoder-worker.ts';

const MAX_WORKERS = 8;
/** Starting a worker and its codec takes about as long as decoding this many frames. */
const FRAMES_PER_WORKER = 4;

/** Decodes frames in parallel workers. Where there are none, as in Node, or one fails, it uses this thread. */
export class DecoderPool {
  /** Each worker, with what takes the reply to its job in hand. */
  readonly #workers = new Map<Worker, ((reply: Reply) => void) | undefined>();
  readonly #idle: Worker[] = [];
  readonly #waiting: ((worker: Worker | undefined) => void)[] = [];
  #disposed = false;

  constructor(frameCount: number) {
    if (typeof Worker === 'undefined') return;
    const size = Math.min(
      navigator.hardwareConcurrency,
      MAX_WORKERS,
      Math.floor(frameCount / FRAMES_PER_WORKER),
    );
    if (size < 2) return;
    try {
      for (let count = 0; count < size; count++) this.#start();
    } catch {
      // A page may forbid workers, or be on another origin than their script.
      this.#stopWorkers();
    }
  }

  readonly decode: Decode = async (encoded, format) => {
    const worker = await this.#acquire();
    const frame = worker && (await this.#run(worker, { encoded, format }));
    if (this.#disposed) throw new Error('Decoding was stopped.');
    return frame ?? decodeFrame(encoded, format);
  };

  /** Jobs that are still under way are rejected. */
  dispose(): void {
    this.#disposed = true;
    this.#stopWorkers();
  }

  #stopWorkers(): void {
    for (const [worker, take] of this.#workers) {
      worker.terminate();
      take?.(null);
    }
    this.#workers.clear();
    this.#idle.length = 0;
    for (const resume of this.#waiting.splice(0)) resume(undefined);
  }

  #start(): void {
    const worker = new Worker(new URL('./decoder-worker.ts', import.meta.url), { type: 'module' });
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      this.#stopWorkers();
    });
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.#workers.get(worker)?.(data));
    this.#workers.set(worker, undefined);
    this.#idle.push(worker);
  }

  async #acquire(): Promise<Worker | undefined> {
    if (this.#workers.size === 0) return undefined;
    return this.#idle.pop() ?? new Promise((resume) => this.#waiting.push(resume));
  }

  async #run(worker: Worker, job: Job): Promise<Reply> {
    if (!this.#workers.has(worker)) return null;
    const reply = await new Promise<Reply>((resolve) => {
      this.#workers.set(worker, resolve);
      worker.postMessage(job);
    });
    const resume = this.#waiting.shift();
    if (resume) resume(worker);
    else this.#idle.push(worker);
    return reply;
  }
}
