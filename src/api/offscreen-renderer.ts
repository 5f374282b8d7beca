import { renderPicture } from '../render/render-picture.ts';
import { Renderer as Engine, type PreparedViews } from '../render/renderer.ts';
import { layOut } from '../scene/layout.ts';
import { resolveViews } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { lookUpIn } from '../scene/sources.ts';
import { type DeviceClaim, claimDevice } from './device-claim.ts';
import { Lifetime } from './lifetime.ts';
import { checkPictureSize, pictureOf, pixelOptionsOf } from './picture.ts';
import { type Scans, requestOf, scansOf } from './scene-request.ts';
import type { DeviceOptions, Picture, PictureOptions, Renderer, SceneOptions, Volume } from './types.ts';

export class OffscreenRenderer implements Renderer {
  readonly #claim: DeviceClaim;
  readonly #lifetime: Lifetime;
  readonly #engine: Engine;
  /** Of the last picture, for the next to reuse. */
  #last?: { readonly scans: Scans; readonly prepared: PreparedViews };

  static async create({ device }: DeviceOptions): Promise<Renderer> {
    return new OffscreenRenderer(await claimDevice(device));
  }

  private constructor(claim: DeviceClaim) {
    this.#claim = claim;
    this.#lifetime = new Lifetime(claim.lost);
    this.#engine = new Engine(claim.device);
  }

  render(given: Scene | Volume, options: PictureOptions & SceneOptions): Promise<Picture> {
    return this.#lifetime.run([options.signal], async (signal) => {
      checkPictureSize(options);
      const request = requestOf(given, options, this.#last?.scans ?? new Map());
      const { scene } = request;
      const scans = await scansOf(request, { ...options, signal });
      const views = resolveViews(scene, lookUpIn(scans));
      const prepared = await this.#engine.prepare(views);
      this.#last?.prepared.dispose();
      this.#last = { scans, prepared };
      const layout = layOut(scene, views.length, options);
      const pixels = await renderPicture(this.#engine, views, layout, pixelOptionsOf(options, signal));
      return pictureOf(pixels, { scene, scans });
    });
  }

  dispose(): Promise<void> {
    return this.#lifetime.dispose(() => {
      this.#last?.prepared.dispose();
      this.#last = undefined;
      this.#claim.release();
    });
  }
}
