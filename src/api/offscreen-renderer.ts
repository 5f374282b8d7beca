import { layOut } from '../scene/layout.ts';
import type { Scene } from '../scene/schema.ts';
import type { Graphics } from '../viewer/graphics.ts';
import { Photographer } from '../viewer/photographer.ts';
import { EMPTY_STOCK, type Stock, following, gather, retire } from '../viewer/stock.ts';
import { Studio } from '../viewer/studio.ts';
import { supplierOf } from '../viewer/supplier.ts';
import { Lifetime } from './lifetime.ts';
import { openGraphics } from './open-graphics.ts';
import { checkPictureSize, pictureOf } from './picture.ts';
import { requestOf } from './scene-request.ts';
import type { DeviceOptions, Picture, PictureOptions, Renderer, SceneOptions, Volume } from './types.ts';

export class OffscreenRenderer implements Renderer {
  readonly #lifetime: Lifetime;
  readonly #studio: Studio;
  readonly #photographer: Photographer;
  /** Of the last picture, for the next to reuse. */
  #stock = EMPTY_STOCK;

  static async create(options: DeviceOptions): Promise<Renderer> {
    return new OffscreenRenderer(await openGraphics(options), options.memory);
  }

  private constructor(graphics: Graphics, memory?: number) {
    this.#lifetime = new Lifetime(graphics);
    this.#studio = new Studio(graphics, memory);
    this.#photographer = new Photographer(this.#studio);
  }

  render(given: Scene | Volume, options: PictureOptions & SceneOptions): Promise<Picture> {
    return this.#lifetime.run(options.signal, async (signal) => {
      checkPictureSize(options);
      const watching = { signal, onProgress: options.onProgress };
      const { scene, atHand } = requestOf(given, options, this.#stock);
      const gathered = await gather(scene, atHand, supplierOf(), this.#studio.allowanceFor(), watching);
      const stock = following(this.#stock, gathered);
      try {
        const layout = layOut(scene, scene.views?.length ?? 1, options);
        const { picture, ...setting } = await this.#photographer.take(scene, stock, layout, watching);
        this.#keep(setting.stock);
        return pictureOf(picture, scene, setting);
      } finally {
        retire(stock, this.#stock);
      }
    });
  }

  dispose(): Promise<void> {
    return this.#lifetime.dispose(() => {
      this.#photographer.release();
      this.#keep(EMPTY_STOCK);
    });
  }

  #keep(stock: Stock): void {
    retire(this.#stock, stock);
    this.#stock = stock;
  }
}
