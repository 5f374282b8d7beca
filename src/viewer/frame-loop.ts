import { withoutFaults } from '../gpu/faults.ts';
import { workDone } from '../gpu/waiting.ts';
import { PresentPass } from '../render/present-pass.ts';
import { ProgressiveView } from '../render/progressive-view.ts';
import { QualityGovernor } from '../render/quality-governor.ts';
import type { PreparedViews, Renderer } from '../render/renderer.ts';
import type { Layout } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';

export interface FrameReport {
  /** "interactive" frames answer a change; "refining" ones follow at rest, up to the "finished" one. */
  readonly stage: 'interactive' | 'refining' | 'finished';
  /** How long the frame took; at rest, how long its refinement did. */
  readonly milliseconds: number;
  /** Pixels per ray and the step in mm, of the coarsest view. */
  readonly imageDistance: number;
  readonly distance: number;
}

export interface Job {
  readonly views: readonly ResolvedView[];
  readonly layout: Layout;
}

export interface FrameListener {
  onFrame(report: FrameReport, job: Job): void;
  onError(error: unknown): void;
}

/** How long nothing must change before refining starts. Less would flicker during a slow drag. */
const REST_MILLISECONDS = 120;

/** Of a frame's target time: input waits for at most one slice. */
const SLICE_SHARE = 0.6;

/** From this many pixels per ray on, the canvas has as many times fewer pixels a side. */
const COARSE_CANVAS = 4;

/** From this many on, its pixels are so alike that the browser need not smooth them, which is dear without a GPU. */
const UNSMOOTHED_CANVAS = 3 * COARSE_CANVAS;

/** About a thirtieth of the work, which even a software adapter gets through in a moment. */
const FIRST_LEVEL = 10;

/** Draws the latest job as fast as the target asks, refines it at rest, and then does nothing. */
export class FrameLoop {
  readonly governor = new QualityGovernor(FIRST_LEVEL);
  readonly #renderer: Renderer;
  readonly #context: GPUCanvasContext;
  readonly #format: GPUTextureFormat;
  readonly #presenter: PresentPass;
  readonly #listener: FrameListener;
  #waiting?: Job;
  #prepared?: PreparedViews;
  #views: ProgressiveView[] = [];
  #awaitingFrame: (() => void)[] = [];
  #running?: Promise<void>;
  #wake?: () => void;
  #alphaMode?: GPUCanvasAlphaMode;
  #isDisposed = false;

  constructor(
    renderer: Renderer,
    context: GPUCanvasContext,
    format: GPUTextureFormat,
    listener: FrameListener,
  ) {
    this.#renderer = renderer;
    this.#context = context;
    this.#format = format;
    this.#listener = listener;
    this.#presenter = new PresentPass(renderer.device, format, 'premultiplied');
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** Replaces any job that has not been started. */
  show(job: Job): void {
    this.#waiting = job;
    this.#wake?.();
    this.#running ??= this.#run();
  }

  /** Resolves when the latest job has had its first frame, or has failed. */
  drawn(): Promise<void> {
    return this.#waiting ? new Promise((resolve) => this.#awaitingFrame.push(resolve)) : Promise.resolve();
  }

  /** Resolves when the finished picture of the latest job is on the canvas. */
  async settled(): Promise<void> {
    while (this.#running) await this.#running;
  }

  /** The canvas keeps its last picture. */
  async dispose(): Promise<void> {
    this.#isDisposed = true;
    this.#wake?.();
    await this.settled();
    this.#release();
  }

  #release(): void {
    for (const view of this.#views.splice(0)) view.destroy();
    this.#prepared?.dispose();
    this.#prepared = undefined;
  }

  readonly #isInterrupted = (): boolean => this.#waiting !== undefined || this.#isDisposed;

  async #run(): Promise<void> {
    // Changes that are made together are drawn together.
    await Promise.resolve();
    for (let job = this.#waiting; job && !this.#isDisposed; job = this.#waiting) {
      this.#waiting = undefined;
      const awaiting = this.#awaitingFrame.splice(0);
      try {
        await this.#draw(job, () => awaiting.forEach((resolve) => resolve()));
      } catch (error) {
        this.#listener.onError(error);
      }
    }
    for (const resolve of this.#awaitingFrame.splice(0)) resolve();
    this.#running = undefined;
  }

  #draw(job: Job, onFirstFrame: () => void): Promise<void> {
    return withoutFaults(this.#renderer.device, async (check) => {
      await this.#drawInteractive(job, check).finally(onFirstFrame);
      await this.#refine(job, check);
    }).catch((error: unknown) => {
      // Some of what is held may be invalid, and the next job must not inherit it.
      this.#release();
      throw error;
    });
  }

  async #drawInteractive(job: Job, check: () => void): Promise<void> {
    const { device } = this.#renderer;
    const prepared = await this.#renderer.prepare(job.views);
    this.#prepared?.dispose();
    this.#prepared = prepared;
    for (const view of this.#views.splice(prepared.passes.length)) view.destroy();
    for (const [index, pass] of prepared.passes.entries()) {
      const placement = job.layout.placements[index];
      await (this.#views[index] ??= new ProgressiveView(device, pass, placement)).update(pass, placement);
    }

    if (this.#isDisposed) return;
    const start = performance.now();
    const stale = this.#views.filter((view) => view.isStale);
    for (const view of stale)
      view.draw(view.isCheap ? view.finishedQuality : this.governor.qualityFor(view.finishedQuality));
    await this.#present(job);
    check();
    const milliseconds = performance.now() - start;
    if (stale.some((view) => !view.isCheap)) this.governor.record(milliseconds);
    this.#report('interactive', milliseconds, job);
  }

  async #refine(job: Job, check: () => void): Promise<void> {
    const unfinished = (): ProgressiveView[] => this.#views.filter((view) => !view.isFinished);
    if (unfinished().length > 0) await this.#rest();
    const start = performance.now();
    while (unfinished().length > 0) {
      for (const view of unfinished()) {
        if (this.#isInterrupted()) return;
        await view.refine(SLICE_SHARE * this.governor.targetMilliseconds, this.#isInterrupted);
        check();
        if (this.#isInterrupted()) return;
        await this.#present(job);
        this.#report('refining', performance.now() - start, job);
      }
    }
  }

  #rest(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.#isInterrupted() ? 0 : REST_MILLISECONDS);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  #present({ layout }: Job): Promise<undefined> {
    const panels = this.#views.flatMap((view) => view.panel ?? []);
    // The browser scales a small canvas up itself, so a coarse picture need not fill every pixel.
    const shrink = panels.every(({ grid }) => grid.spacing >= COARSE_CANVAS) ? COARSE_CANVAS : 1;
    const [width, height] = [layout.width, layout.height].map((side) => Math.ceil(side / shrink));
    // An opaque canvas spares the browser blending it, and drawing what lies behind.
    const covered = panels.reduce((sum, { area }) => sum + area.width * area.height, 0);
    const isOpaque =
      covered === layout.width * layout.height && panels.every(({ view }) => view.background[3] === 1);
    const alphaMode = isOpaque ? 'opaque' : 'premultiplied';
    // Configuring and resizing clear a canvas, so they wait until there is a picture to put there.
    if (alphaMode !== this.#alphaMode)
      this.#context.configure({ device: this.#renderer.device, format: this.#format, alphaMode });
    this.#alphaMode = alphaMode;
    const { canvas } = this.#context;
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
    if ('style' in canvas) {
      const isBlurred = panels.every(({ grid }) => grid.spacing >= UNSMOOTHED_CANVAS);
      canvas.style.imageRendering = isBlurred ? 'pixelated' : '';
    }
    this.#presenter.present(this.#context.getCurrentTexture(), panels, layout);
    return workDone(this.#renderer.device);
  }

  #report(stage: FrameReport['stage'], milliseconds: number, job: Job): void {
    if (this.#isDisposed) return;
    const qualities = this.#views.flatMap((view) => view.quality ?? []);
    const report = {
      stage: this.#views.every((view) => view.isFinished) ? 'finished' : stage,
      milliseconds,
      imageDistance: Math.max(...qualities.map(({ imageDistance }) => imageDistance)),
      distance: Math.max(...qualities.map(({ distance }) => distance)),
    } as const;
    this.#listener.onFrame(report, job);
  }
}
