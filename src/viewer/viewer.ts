import type { Gpu } from '../gpu/device.ts';
import type { InteractionLimits } from '../render/quality-governor.ts';
import type { Sight } from '../render/ray-cast-pass.ts';
import { type Picture, type PictureOptions, renderPicture } from '../render/render-picture.ts';
import { Renderer } from '../render/renderer.ts';
import { type Camera, withCamera } from '../scene/camera.ts';
import { type Layout, type Point, type Size, containsPoint, layOut } from '../scene/layout.ts';
import { type ResolvedView, cameraOf, resolveViews } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { sourcesOf } from '../scene/sources.ts';
import { Emitter } from './emitter.ts';
import { FrameLoop, type FrameReport, type Job } from './frame-loop.ts';
import { type LoadOptions, ScanLibrary } from './scan-library.ts';

export interface ViewerEvents {
  /** The scene was replaced, by a call or by a gesture. */
  change: Scene;
  /** The views have new places. */
  resize: Layout;
  frame: FrameReport;
  /** A scene could not be drawn, and the last one that could is back. */
  error: Error;
}

/** Shows a scene on a canvas, which it keeps as sharp as the screen. Points are in CSS pixels of the canvas. */
export class Viewer extends Emitter<ViewerEvents> {
  readonly canvas: HTMLCanvasElement;
  readonly adapter: string;
  readonly library = new ScanLibrary();
  readonly #renderer: Renderer;
  readonly #loop: FrameLoop;
  readonly #resizes = new ResizeObserver(() => this.#resize());
  readonly #sceneOfJob = new WeakMap<Job, Scene>();
  #scene?: Scene;
  #lastDrawn?: Scene;
  #views: readonly ResolvedView[] = [];
  #opening?: AbortController;

  constructor(canvas: HTMLCanvasElement, { device, adapter }: Gpu) {
    super();
    const context = canvas.getContext('webgpu');
    if (!context) throw new Error('The canvas is already used for something other than WebGPU.');
    this.canvas = canvas;
    this.adapter = adapter;
    this.#renderer = new Renderer(device);
    this.#loop = new FrameLoop(this.#renderer, context, navigator.gpu.getPreferredCanvasFormat(), {
      onFrame: (report, job) => {
        this.#lastDrawn = this.#sceneOfJob.get(job);
        this.emit('frame', report);
      },
      onError: (error) => this.#recover(error),
    });
    this.#resizes.observe(canvas);
  }

  get scene(): Scene | undefined {
    return this.#scene;
  }

  /** The scene's views with every default filled in. */
  get views(): readonly ResolvedView[] {
    return this.#views;
  }

  get layout(): Layout {
    const { width, height } = this.canvas.getBoundingClientRect();
    return layOut(this.#scene ?? {}, this.#views.length, {
      width: Math.max(width, 1),
      height: Math.max(height, 1),
    });
  }

  get limits(): InteractionLimits {
    return this.#loop.governor.limits;
  }

  set limits(limits: InteractionLimits) {
    this.#loop.governor.limits = limits;
  }

  /** Reads the sources that the scene needs and shows it. If that fails, or a later call overtakes it, nothing changes. */
  async open(scene: Scene, options: Omit<LoadOptions, 'choose'> = {}): Promise<void> {
    this.#opening?.abort();
    this.#opening = new AbortController();
    const signal = AbortSignal.any([this.#opening.signal, ...(options.signal ? [options.signal] : [])]);
    for (const source of sourcesOf(scene)) await this.library.load(source, { ...options, signal });
    signal.throwIfAborted();
    options.onProgress?.('Preparing', 1);
    const prepared = await this.#renderer.prepare(resolveViews(scene, this.library.scanOf));
    try {
      signal.throwIfAborted();
      this.setScene(scene);
      this.library.keepOnly(sourcesOf(scene));
      await this.#loop.drawn();
    } finally {
      prepared.dispose();
    }
  }

  /** Shows a scene whose sources have been read. It throws, and nothing changes, if the scene does not fit them. */
  setScene(scene: Scene): void {
    this.#views = resolveViews(scene, this.library.scanOf);
    this.#scene = scene;
    this.#redraw();
    this.emit('change', scene);
  }

  /** The index of the view that shows at a point, if any does. */
  viewAt(point: Point): number | undefined {
    const index = this.layout.placements.findIndex(({ area }) => containsPoint(area, point));
    return index < 0 ? undefined : index;
  }

  cameraOf(view: number): Camera {
    const { width, height } = this.layout.placements[view].frame;
    return cameraOf(this.#views[view], width / height);
  }

  /** Moves the view's own camera if it has one, and else the camera that the views share. */
  setCamera(view: number, camera: Camera): void {
    if (this.#scene) this.setScene(withCamera(this.#scene, view, camera));
  }

  /** What a view shows at each of these points. */
  pick(view: number, points: readonly Point[]): Promise<(Sight | undefined)[]> {
    const { frame } = this.layout.placements[view];
    return this.#loop.pick(
      view,
      points.map(({ x, y }) => ({ x: (x - frame.x) / frame.width, y: (y - frame.y) / frame.height })),
    );
  }

  /** The finished picture, at any size, of this scene or of another with the same sources. */
  async render(
    size: Size,
    { scene = this.#scene, ...options }: PictureOptions & { scene?: Scene } = {},
  ): Promise<Picture> {
    if (!scene) throw new Error('No scene is open.');
    const views = resolveViews(scene, this.library.scanOf);
    return renderPicture(this.#renderer, views, layOut(scene, views.length, size), options);
  }

  /** Resolves when the finished picture is on the canvas. */
  settled(): Promise<void> {
    return this.#loop.settled();
  }

  async dispose(): Promise<void> {
    this.#opening?.abort();
    this.#resizes.disconnect();
    this.library.dispose();
    await this.#loop.dispose();
  }

  #resize(): void {
    this.#redraw();
    this.emit('resize', this.layout);
  }

  #redraw(): void {
    if (!this.#scene) return;
    const { width, height } = this.layout;
    const ratio = Math.min(
      devicePixelRatio,
      this.#renderer.device.limits.maxTextureDimension2D / Math.max(width, height),
    );
    const size = {
      width: Math.max(Math.round(width * ratio), 1),
      height: Math.max(Math.round(height * ratio), 1),
    };
    const job = { views: this.#views, layout: layOut(this.#scene, this.#views.length, size) };
    this.#sceneOfJob.set(job, this.#scene);
    this.#loop.show(job);
  }

  #recover(error: unknown): void {
    const last = this.#lastDrawn;
    if (last && last !== this.#scene && sourcesOf(last).every((source) => this.library.isLoaded(source)))
      this.setScene(last);
    this.emit('error', error instanceof Error ? error : new Error(String(error)));
  }
}
