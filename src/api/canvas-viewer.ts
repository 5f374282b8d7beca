import type { Scene } from '../scene/schema.ts';
import { meshSourcesOf, sourceKey, sourcesOf } from '../scene/sources.ts';
import { Emitter } from '../viewer/emitter.ts';
import { attachGestures } from '../viewer/gestures.ts';
import type { Graphics } from '../viewer/graphics.ts';
import { DRAWING } from '../viewer/photographer.ts';
import { Viewer as Engine } from '../viewer/viewer.ts';
import { unlessAborted } from '../volume/abort.ts';
import { clamp, mapVec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { nearestIndex, valuesAtIndex } from '../volume/volume.ts';
import { Lifetime } from './lifetime.ts';
import { openGraphics } from './open-graphics.ts';
import { checkPictureSize, pictureOf } from './picture.ts';
import { type SceneRequest, requestOf, warningsOf, withCameraMoves } from './scene-request.ts';
import type {
  Picture,
  PictureOptions,
  Probe,
  Resolution,
  SceneOptions,
  Viewer,
  ViewerEvents,
  ViewerOptions,
  Volume,
} from './types.ts';
import { scanBehind } from './volume-handle.ts';

export class CanvasViewer extends Emitter<ViewerEvents> implements Viewer {
  readonly #lifetime: Lifetime;
  readonly #engine: Engine;
  readonly #attached = new AbortController();

  static async create(canvas: HTMLCanvasElement, options: ViewerOptions): Promise<Viewer> {
    const graphics = await openGraphics(options);
    try {
      return new CanvasViewer(canvas, graphics, options);
    } catch (error) {
      graphics.dispose();
      throw error;
    }
  }

  private constructor(
    canvas: HTMLCanvasElement,
    graphics: Graphics,
    { gestures = true, memory }: ViewerOptions,
  ) {
    super();
    this.#lifetime = new Lifetime(graphics);
    const engine = (this.#engine = new Engine(canvas, graphics));
    engine.memory = memory;
    const { signal } = this.#attached;
    holdNaturalSize(canvas, signal);
    if (gestures) attachGestures(engine, signal);
    const stops = [
      engine.on('change', (scene) => this.emit('change', structuredClone(scene))),
      engine.on('resolution', () => this.emit('resolution', this.getResolutions())),
      engine.on('error', (error) => this.emit('error', error)),
      graphics.on('recovered', (recovery) => this.emit('recovered', recovery)),
      graphics.on('gone', (error) => this.emit('error', error)),
    ];
    signal.addEventListener('abort', () => stops.forEach((stop) => stop()));
  }

  getScene(): Scene | undefined {
    return structuredClone(this.#engine.scene);
  }

  getWarnings(): string[] {
    return warningsOf(this.#engine.library.stock, this.#engine.resolutions);
  }

  getResolutions(): Resolution[] {
    return structuredClone([...this.#engine.resolutions]);
  }

  setMemory(bytes?: number): void {
    this.#engine.memory = bytes;
  }

  setScene(given: Scene | Volume, options: SceneOptions = {}): Promise<void> {
    return this.#lifetime.run(options.signal, async (signal) => {
      const request = requestOf(given, options, this.#engine.library.stock);
      const { scene, atHand } = request;
      if (!this.#holdsJust(request)) {
        const before = scanBehind(given) ? undefined : this.#engine.scene;
        const wanted = (): Scene => withCameraMoves(scene, before, this.#engine.scene);
        return this.#engine.open(wanted, { atHand, signal, onProgress: options.onProgress });
      }
      // At once, so that changes which the host does not await still build on each other.
      this.#engine.cancelOpening();
      this.#engine.setScene(scene);
    });
  }

  probe(x: number, y: number): Promise<Probe | undefined> {
    return this.#lifetime.run(undefined, async (signal) => {
      const engine = this.#engine;
      if (engine.resolutions.length > 0) await unlessAborted(engine.settled(), signal);
      const { scene, views } = engine;
      const view = scene && engine.viewAt({ x, y });
      if (!scene || view === undefined) return undefined;
      const [sight] = await engine.pick(view, [{ x, y }]);
      const channel = sight && views[view].channels.at(sight.channel);
      if (!channel) return undefined;
      const { volume } = engine.finestAt(channel.scan, sight.position);
      // A point on the volume's face may round to the voxel outside it.
      const nearest = nearestIndex(volume, sight.position);
      const voxel = mapVec3((axis) => clamp(nearest[axis], 0, volume.dimensions[axis] - 1));
      const values = valuesAtIndex(volume, voxel, channel.frame) ?? [];
      return { position: sight.position, view, layer: channel.layer, values };
    });
  }

  render(options: PictureOptions): Promise<Picture> {
    return this.#lifetime.run(options.signal, async (signal) => {
      checkPictureSize(options);
      const { scene } = this.#engine;
      if (!scene) throw new InputError('There is no scene to draw. Call setScene first.');
      const onProgress = (fraction: number): void => options.onProgress?.(DRAWING, fraction);
      const { picture, ...setting } = await this.#engine.photograph(options, { signal, onProgress });
      return pictureOf(picture, scene, setting);
    });
  }

  settled(): Promise<void> {
    return this.#engine.settled();
  }

  dispose(): Promise<void> {
    this.#attached.abort();
    return this.#lifetime.dispose(() => this.#engine.dispose());
  }

  /** Whether the engine holds what the request needs, and nothing that it could free. */
  #holdsJust({ scene, atHand }: SceneRequest): boolean {
    const { holdings, meshes } = this.#engine.library.stock;
    const [scanKeys, meshKeys] = [sourcesOf(scene), meshSourcesOf(scene)].map((all) => all.map(sourceKey));
    return (
      scanKeys.length === holdings.size &&
      meshKeys.length === meshes.size &&
      scanKeys.every((key) => holdings.has(key) && holdings.get(key) === atHand.holdings.get(key)) &&
      meshKeys.every((key) => meshes.has(key))
    );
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
