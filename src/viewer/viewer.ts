import { OutOfMemoryError } from '../gpu/buffers.ts';
import { NoDeviceError } from '../gpu/device.ts';
import type { InteractionLimits } from '../render/quality-governor.ts';
import type { Sight } from '../render/ray-cast-pass.ts';
import type { Picture, PictureOptions } from '../render/render-picture.ts';
import { type Camera, withCamera } from '../scene/camera.ts';
import { type Layout, type Point, type Size, containsPoint, layOut } from '../scene/layout.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { allSourcesOf } from '../scene/sources.ts';
import { unlessAborted } from '../volume/abort.ts';
import type { Vec3 } from '../volume/geometry.ts';
import type { Scan } from '../volume/scan.ts';
import { DetailFollower } from './detail-follower.ts';
import { Display } from './display.ts';
import { Emitter } from './emitter.ts';
import type { FrameReport, Job } from './frame-loop.ts';
import type { Graphics } from './graphics.ts';
import { DRAWING, type Photo, Photographer } from './photographer.ts';
import type { Resolution } from './resolution.ts';
import { ScanLibrary } from './scan-library.ts';
import { type OpenOptions, StockKeeper } from './stock-keeper.ts';
import { narrowed, viewsIn } from './stock.ts';
import { Studio } from './studio.ts';
import { asError } from './waiting.ts';
import { detailWarningsOf } from './wording.ts';

export interface ViewerEvents {
  /** The scene was replaced, by a call or by a gesture. */
  change: Scene;
  /** The views have new places. */
  resize: Layout;
  frame: FrameReport;
  /** The scans have been read again, or other details of them show. The scene is the same. */
  resolution: readonly Resolution[];
  /** Something is shown, or was exported, coarser than was asked. */
  warning: string;
  /** A scene could not be drawn, and the last one that could is back. */
  error: Error;
}

export interface RenderOptions extends PictureOptions {
  readonly scene?: Scene;
  /** False draws the scans as they are held, and reads nothing. */
  readonly detail?: boolean;
}

/** What one export has read and uploaded is kept this long for the next, as in a video. */
const EXPORT_MILLISECONDS = 1000;

/** Shows a scene on a canvas, which it keeps as sharp as the screen. Points are in CSS pixels of the canvas. */
export class Viewer extends Emitter<ViewerEvents> {
  readonly canvas: HTMLCanvasElement;
  readonly graphics: Graphics;
  readonly library: ScanLibrary;
  readonly #studio: Studio;
  readonly #display: Display;
  readonly #follower: DetailFollower;
  readonly #keeper: StockKeeper;
  readonly #photographer: Photographer;
  readonly #resizes = new ResizeObserver(() => this.#resize());
  readonly #sceneOfJob = new WeakMap<Job, Scene>();
  #scene?: Scene;
  #lastDrawn?: Scene;
  #views: readonly ResolvedView[] = [];
  #resolutions: readonly Resolution[] = [];
  /** Measuring forces a layout of the page, so it is done once for each change. */
  #size?: Size;
  #exportTimer?: ReturnType<typeof setTimeout>;

  constructor(canvas: HTMLCanvasElement, graphics: Graphics) {
    super();
    this.canvas = canvas;
    this.graphics = graphics;
    this.#studio = new Studio(graphics);
    this.library = new ScanLibrary(() => this.#studio.allowanceFor());
    this.#photographer = new Photographer(this.#studio);
    const onError = (error: unknown): void => this.#recover(error);
    this.#follower = new DetailFollower(this.#studio, {
      ready: () => this.#display.resumed(),
      onChange: (isVisible) => (isVisible ? this.#showDetails() : this.#noteResolutions()),
      onError,
    });
    this.#display = new Display(canvas, graphics, {
      onFrame: (report, job) => {
        this.#lastDrawn = this.#sceneOfJob.get(job);
        this.emit('frame', report);
      },
      onError,
    });
    this.#keeper = new StockKeeper(this.#studio, this.library, this.#display, () =>
      this.emit('warning', 'The graphics card ran out of memory, so the memory budget was lowered.'),
    );
    graphics.on('recovered', ({ hasLowerLimits }) => {
      if (hasLowerLimits) this.#follower.clear();
      this.#refit();
    });
    this.#resizes.observe(canvas);
  }

  get adapter(): string {
    return this.graphics.adapter;
  }

  get scene(): Scene | undefined {
    return this.#scene;
  }

  /** The scene's views with every default filled in, and without their details. */
  get views(): readonly ResolvedView[] {
    return this.#views;
  }

  /** One for each of the scene's volumes that is held reduced. */
  get resolutions(): readonly Resolution[] {
    return this.#resolutions;
  }

  get layout(): Layout {
    return layOut(this.#scene ?? {}, this.#views.length, (this.#size ??= this.#measure()));
  }

  get limits(): InteractionLimits {
    return this.#display.limits;
  }

  set limits(limits: InteractionLimits) {
    this.#display.limits = limits;
  }

  /** The bytes that voxels may take, if the user has said. Setting it reads the scans again where that helps. */
  get memory(): number | undefined {
    return this.#studio.memory;
  }

  set memory(bytes: number | undefined) {
    this.#studio.memory = bytes;
    this.#keeper.liftCeiling();
    this.#refit();
  }

  /**
   * Reads the sources that the scene needs and shows it. If that fails, or a later call overtakes it, nothing changes.
   * A scene that builds on the open one is given as a function, which is asked again at the end, so no edit is lost.
   */
  async open(scene: Scene | (() => Scene), options: OpenOptions = {}): Promise<void> {
    this.#photographer.release();
    const { memory } = this;
    const wanted = typeof scene === 'function' ? scene : (): Scene => scene;
    await this.#keeper.open(wanted, options, (latest) => this.setScene(latest));
    // The scans may have been read before it changed.
    if (this.memory !== memory) this.#refit();
  }

  /** Ends any `open` that is under way. */
  cancelOpening(): void {
    this.#keeper.cancelOpening();
  }

  /** Shows a scene whose sources have been read. It throws, and nothing changes, if the scene does not fit them. */
  setScene(scene: Scene): void {
    this.#resolve(scene);
    this.library.markShown(scene);
    this.emit('change', scene);
  }

  /** Looks at the views afresh, and so tries again for detail that could not be read. */
  redraw(): void {
    const scene = this.#scene;
    this.#size = undefined;
    if (!scene) return;
    const { width, height } = this.layout;
    const ratio = Math.min(
      devicePixelRatio,
      this.graphics.renderer.device.limits.maxTextureDimension2D / Math.max(width, height),
    );
    const size = {
      width: Math.max(Math.round(width * ratio), 1),
      height: Math.max(Math.round(height * ratio), 1),
    };
    const views = this.#views;
    this.#follower.follow({
      scene,
      stock: narrowed(this.library.stock, scene),
      views,
      layout: layOut(scene, views.length, size),
    });
    this.#show();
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
  async pick(view: number, points: readonly Point[]): Promise<(Sight | undefined)[]> {
    const { frame } = this.layout.placements[view];
    const pixels = points.map(({ x, y }) => ({ x: x - frame.x, y: y - frame.y }));
    await this.#display.resumed();
    return this.graphics.run(async (renderer) => {
      const shown = this.#display.job?.views.at(view);
      return shown ? renderer.pick(shown, frame, pixels) : points.map(() => undefined);
    });
  }

  /** The scan with the finest voxels that are shown of it at this position. */
  finestAt(scan: Scan, position: Vec3): Scan {
    return this.#follower.finestAt(scan, position);
  }

  /** The finished picture, at any size, of this scene or of another with the same sources. */
  async render(size: Size, options?: RenderOptions): Promise<Picture> {
    const { ceiling } = this.library.stock;
    const { picture, stock, resolutions } = await this.photograph(size, options);
    if (stock.ceiling !== ceiling)
      this.emit(
        'warning',
        'The graphics card ran out of memory, so the picture was drawn with a lower budget.',
      );
    for (const warning of detailWarningsOf(resolutions)) this.emit('warning', warning);
    return picture;
  }

  /** The same, with what it was drawn from. */
  async photograph(
    size: Size,
    { scene = this.#scene, detail = true, signal, onProgress }: RenderOptions = {},
  ): Promise<Photo> {
    if (!scene) throw new Error('No scene is open.');
    const { stock } = this.library;
    clearTimeout(this.#exportTimer);
    try {
      // What is on its way to the screen is likely what the picture needs.
      if (detail) await unlessAborted(this.#follower.settled(), signal);
      return await this.#photographer.take(scene, stock, layOut(scene, scene.views?.length ?? 1, size), {
        signal,
        detail,
        mayGrow: false,
        atHand: this.#follower.finishedReads,
        onProgress: (stage, share) => stage === DRAWING && onProgress?.(share),
      });
    } finally {
      clearTimeout(this.#exportTimer);
      this.#exportTimer = setTimeout(() => this.#photographer.release(), EXPORT_MILLISECONDS);
    }
  }

  /** Resolves when the finished picture, with its detail, is on the canvas, or when no device is left to draw it. */
  async settled(): Promise<void> {
    while (!this.#follower.isSettled || !this.#display.isSettled) {
      await this.#follower.settled();
      await this.#display.settled();
    }
  }

  /** Exports that are under way must have ended before. The device is left to its owner. */
  async dispose(): Promise<void> {
    this.#scene = this.#lastDrawn = undefined;
    this.#views = [];
    this.#resizes.disconnect();
    this.#keeper.dispose();
    this.#follower.clear();
    clearTimeout(this.#exportTimer);
    this.#photographer.release();
    await Promise.all([this.#follower.settled(), this.#display.dispose()]);
  }

  #widen(): boolean {
    return this.#keeper.widen((scan) => this.#follower.detailsOf(scan));
  }

  #resolve(scene: Scene): void {
    this.#widen();
    this.#views = viewsIn(scene, this.library.stock);
    this.#scene = scene;
    this.redraw();
  }

  #measure(): Size {
    const { width, height } = this.canvas.getBoundingClientRect();
    return { width: Math.max(width, 1), height: Math.max(height, 1) };
  }

  #resize(): void {
    this.redraw();
    this.emit('resize', this.layout);
  }

  #show(): void {
    const { job } = this.#follower;
    if (!job || !this.#scene) return;
    this.#sceneOfJob.set(job, this.#scene);
    this.#display.show(job);
    this.#noteResolutions();
  }

  #showDetails(): void {
    if (this.#widen()) this.#showChangedScans();
    else this.#show();
  }

  #showChangedScans(): void {
    if (this.#scene) this.#resolve(this.#scene);
    this.emit('resolution', this.#resolutions);
  }

  #noteResolutions(): void {
    const { resolutions } = this.#follower;
    if (JSON.stringify(resolutions) === JSON.stringify(this.#resolutions)) return;
    this.#resolutions = resolutions;
    this.emit('resolution', resolutions);
  }

  #refit(): void {
    if (!this.#scene) return;
    this.#keeper
      .refit(this.#scene, () => this.#showChangedScans())
      .catch((error: unknown) => this.#report(error));
  }

  #recover(error: unknown): void {
    const [scene, last] = [this.#scene, this.#lastDrawn];
    if (scene && error instanceof OutOfMemoryError && this.#keeper.lowerCeiling(scene)) {
      this.#follower.clear();
      return this.#refit();
    }
    if (last && last !== scene && allSourcesOf(last).every((source) => this.library.isLoaded(source)))
      this.setScene(last);
    this.#report(error);
  }

  /** That no device is left has been said by `graphics`. */
  #report(error: unknown): void {
    if (!(error instanceof NoDeviceError)) this.emit('error', asError(error));
  }
}
