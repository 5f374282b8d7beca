import { DEFAULT_LIMITS, type InteractionLimits } from '../render/quality-governor.ts';
import { type FrameListener, FrameLoop, type Job } from './frame-loop.ts';
import type { Graphics } from './graphics.ts';
import { Chores } from './waiting.ts';

/** A canvas that shows the latest job, on whichever device there is. */
export class Display {
  readonly #graphics: Graphics;
  readonly #context: GPUCanvasContext;
  readonly #listener: FrameListener;
  readonly #pauses = new Chores();
  #limits = DEFAULT_LIMITS;
  #job?: Job;
  #loop?: FrameLoop;
  #pauseCount = 0;
  #hasEnded = false;

  constructor(canvas: HTMLCanvasElement, graphics: Graphics, listener: FrameListener) {
    const context = canvas.getContext('webgpu');
    if (!context) throw new Error('The canvas is already used for something other than WebGPU.');
    this.#context = context;
    this.#graphics = graphics;
    this.#listener = listener;
    graphics.on('lost', () => {
      const recovered = (): Promise<unknown> => graphics.run(() => Promise.resolve());
      void this.paused(() => recovered().catch(() => (this.#hasEnded = true)));
    });
  }

  get job(): Job | undefined {
    return this.#job;
  }

  get limits(): InteractionLimits {
    return this.#limits;
  }

  set limits(limits: InteractionLimits) {
    this.#limits = limits;
    if (this.#loop) this.#loop.governor.limits = limits;
  }

  get isSettled(): boolean {
    return this.#pauses.areDone && !this.#loop?.isRunning;
  }

  show(job: Job): void {
    this.#job = job;
    if (this.#pauseCount === 0 && !this.#hasEnded) (this.#loop ??= this.#startLoop()).show(job);
  }

  /** Frees the picture's GPU memory for as long as the work takes. The canvas keeps what it shows. */
  paused<T>(work: () => Promise<T>): Promise<T> {
    this.#pauseCount++;
    return this.#pauses.add(
      this.#stopLoop()
        .then(work)
        .finally(() => {
          if (--this.#pauseCount === 0 && this.#job) this.show(this.#job);
        }),
    );
  }

  resumed(): Promise<void> {
    return this.#pauses.done();
  }

  /** Resolves when the latest job has had its first frame, or has failed. */
  async drawn(): Promise<void> {
    do {
      await this.resumed();
      await this.#graphics.unlessLost(this.#loop?.drawn());
    } while (!this.#pauses.areDone);
  }

  /** Resolves when its finished picture is on the canvas, or no device is left to draw it. */
  async settled(): Promise<void> {
    while (!this.isSettled) {
      await this.resumed();
      await this.#graphics.unlessLost(this.#loop?.settled());
    }
  }

  async dispose(): Promise<void> {
    this.#hasEnded = true;
    this.#job = undefined;
    await this.#stopLoop();
    this.#context.unconfigure();
  }

  #startLoop(): FrameLoop {
    const { renderer } = this.#graphics;
    const format = navigator.gpu.getPreferredCanvasFormat();
    const loop = new FrameLoop(renderer, this.#context, format, {
      onFrame: (report, job) => this.#listener.onFrame(report, job),
      onError: (error) => void this.#pauses.add(this.#report(error, loop)),
    });
    loop.governor.limits = this.#limits;
    return loop;
  }

  async #report(error: unknown, loop: FrameLoop): Promise<void> {
    if (!(await this.#graphics.explains(error)) && this.#loop === loop) this.#listener.onError(error);
  }

  async #stopLoop(): Promise<void> {
    const stopped = this.#loop?.dispose();
    this.#loop = undefined;
    await this.#graphics.unlessLost(stopped);
  }
}
