import type { Scene } from '../scene/schema.ts';
import { lookUpIn, sourceKey, sourcesOf } from '../scene/sources.ts';
import { Emitter } from '../viewer/emitter.ts';
import { attachGestures } from '../viewer/gestures.ts';
import { Viewer as Engine } from '../viewer/viewer.ts';
import { clamp, mapVec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { nearestIndex, valuesAtIndex } from '../volume/volume.ts';
import { type DeviceClaim, claimDevice } from './device-claim.ts';
import { Lifetime } from './lifetime.ts';
import { checkPictureSize, pictureOf, pixelOptionsOf } from './picture.ts';
import { type SceneRequest, type Scans, requestOf, scansOf, warningsOf } from './scene-request.ts';
import type {
  Picture,
  PictureOptions,
  Probe,
  SceneOptions,
  Viewer,
  ViewerEvents,
  ViewerOptions,
  Volume,
} from './types.ts';

export class CanvasViewer extends Emitter<ViewerEvents> implements Viewer {
  readonly #claim: DeviceClaim;
  readonly #lifetime: Lifetime;
  readonly #engine: Engine;
  readonly #attached = new AbortController();
  /** Those of the scene that shows. */
  #scans: Scans = new Map();
  #opening?: AbortController;
  /** A probe reads what is on the canvas, so it waits for a scene that was set without waiting. */
  #drawn?: Promise<void>;

  static async create(
    canvas: HTMLCanvasElement,
    { device, gestures = true }: ViewerOptions,
  ): Promise<Viewer> {
    const claim = await claimDevice(device);
    try {
      return new CanvasViewer(canvas, claim, gestures);
    } catch (error) {
      claim.release();
      throw error;
    }
  }

  private constructor(canvas: HTMLCanvasElement, claim: DeviceClaim, gestures: boolean) {
    super();
    this.#claim = claim;
    this.#lifetime = new Lifetime(claim.lost);
    const engine = (this.#engine = new Engine(canvas, { device: claim.device, adapter: '' }));
    const { signal } = this.#attached;
    holdNaturalSize(canvas, signal);
    if (gestures) attachGestures(engine, signal);
    engine.on('change', (scene) => this.#changed(scene));
    engine.on('error', (error) => {
      if (!claim.lost.aborted && !signal.aborted) this.emit('error', error);
    });
    claim.lost.addEventListener('abort', () => this.emit('error', claim.lost.reason as Error), { signal });
  }

  getScene(): Scene | undefined {
    return structuredClone(this.#engine.scene);
  }

  getWarnings(): string[] {
    return warningsOf(this.#scans);
  }

  setScene(given: Scene | Volume, options: SceneOptions = {}): Promise<void> {
    const opening = new AbortController();
    return this.#lifetime.run([options.signal, opening.signal], async (signal) => {
      const request = requestOf(given, options, this.#scans);
      this.#opening?.abort(new DOMException('A later scene has overtaken this one.', 'AbortError'));
      this.#opening = opening;
      this.#restoreScans();
      // At once, so that changes which the host does not await still build on each other.
      if (this.#showsScansOf(request)) {
        this.#engine.setScene(request.scene);
        this.#drawn = this.#engine.settled();
        return;
      }

      const scanOf = lookUpIn(await scansOf(request, { ...options, signal }));
      signal.throwIfAborted();
      for (const source of sourcesOf(request.scene)) this.#engine.library.addScan(source, scanOf(source));
      try {
        await this.#engine.open(request.scene, { ...options, signal });
      } finally {
        if (this.#opening === opening) this.#restoreScans();
      }
    });
  }

  probe(x: number, y: number): Promise<Probe | undefined> {
    return this.#lifetime.run([], async (signal) => {
      await this.#drawn;
      signal.throwIfAborted();
      const view = this.#engine.scene && this.#engine.viewAt({ x, y });
      if (view === undefined) return undefined;
      const { channels } = this.#engine.views[view];
      const [sight] = await this.#engine.pick(view, [{ x, y }]);
      const channel = sight && channels.at(sight.channel);
      if (!channel) return undefined;
      const { volume } = channel.scan;
      // A point on the volume's face may round to the voxel outside it.
      const nearest = nearestIndex(volume, sight.position);
      const voxel = mapVec3((axis) => clamp(nearest[axis], 0, volume.dimensions[axis] - 1));
      const values = valuesAtIndex(volume, voxel, channel.frame) ?? [];
      return { position: sight.position, view, layer: channel.layer, values };
    });
  }

  render(options: PictureOptions): Promise<Picture> {
    return this.#lifetime.run([options.signal], async (signal) => {
      checkPictureSize(options);
      const { scene } = this.#engine;
      if (!scene) throw new InputError('There is no scene to draw. Call setScene first.');
      const shown = { scene, scans: this.#scans };
      return pictureOf(await this.#engine.render(options, pixelOptionsOf(options, signal)), shown);
    });
  }

  settled(): Promise<void> {
    return this.#engine.settled();
  }

  dispose(): Promise<void> {
    const stopped = this.#attached.signal.aborted ? undefined : this.#engine.dispose();
    this.#attached.abort();
    return this.#lifetime.dispose(async () => {
      await stopped;
      this.#scans = new Map();
      this.#claim.release();
    });
  }

  #showsScansOf({ scene, scans }: SceneRequest): boolean {
    return (
      [scans.size, this.#scans.size].every((count) => count === sourcesOf(scene).length) &&
      [...scans].every(([key, scan]) => this.#scans.get(key) === scan)
    );
  }

  /** Takes back the scans of an attempt that did not succeed, whose names may be those of the shown ones. */
  #restoreScans(): void {
    const { scene, library } = this.#engine;
    const sources = scene && !this.#attached.signal.aborted ? sourcesOf(scene) : [];
    library.keepOnly(sources);
    for (const source of sources) library.addScan(source, lookUpIn(this.#scans)(source));
  }

  #changed(scene: Scene): void {
    const { scanOf } = this.#engine.library;
    this.#scans = new Map(sourcesOf(scene).map((source) => [sourceKey(source), scanOf(source)]));
    this.emit('change', structuredClone(scene));
  }
}

/** A canvas that CSS gives no size takes that of its pixels, and on a dense screen would grow without end. */
function holdNaturalSize({ style, width, height }: HTMLCanvasElement, signal: AbortSignal): void {
  const { contain, containIntrinsicSize, touchAction } = style;
  Object.assign(style, { contain: 'size', containIntrinsicSize: `${width}px ${height}px` });
  signal.addEventListener('abort', () =>
    Object.assign(style, { contain, containIntrinsicSize, touchAction }),
  );
}
