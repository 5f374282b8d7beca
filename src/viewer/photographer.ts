import { type Picture, renderPicture } from '../render/render-picture.ts';
import type { PreparedViews, Renderer } from '../render/renderer.ts';
import type { Layout } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { unlessAborted } from '../volume/abort.ts';
import { DetailRead } from './detail-read.ts';
import { type Order, type Subject, detailedViews, detailsOf, resolutionsOf, wantsOf } from './details.ts';
import type { Resolution } from './resolution.ts';
import { type FitOptions, type Stock, shareScans, viewsIn, widened } from './stock.ts';
import type { Studio } from './studio.ts';

export interface PhotoOptions extends FitOptions {
  /** False draws the scans as they are held, and reads nothing. */
  readonly detail?: boolean;
  /** Reads that have ended, and may spare new ones. */
  readonly atHand?: readonly DetailRead[];
}

export interface Setting {
  /** With the scans that were drawn, which are smaller than those given if these did not fit. */
  readonly stock: Stock;
  readonly resolutions: readonly Resolution[];
}

export interface Photo extends Setting {
  readonly picture: Picture;
}

/** The stage of the progress that is the drawing itself. */
export const DRAWING = 'Drawing';

/** Takes finished pictures, with their detail. What one has in common with the last is neither read nor uploaded again. */
export class Photographer {
  readonly #studio: Studio;
  #last?: { readonly stock: Stock; readonly orders: readonly Order[]; readonly prepared: PreparedViews };

  constructor(studio: Studio) {
    this.#studio = studio;
  }

  /** Does all that comes before the first ray. */
  prepare(scene: Scene, stock: Stock, layout: Layout, options: PhotoOptions): Promise<Setting> {
    return this.#studio.attempt(scene, stock, options, async (renderer, fitted, signal) => {
      const subject = { scene, stock: fitted, views: viewsIn(scene, fitted), layout };
      return (await this.#arrange(renderer, subject, { ...options, signal })).setting;
    });
  }

  take(scene: Scene, stock: Stock, layout: Layout, options: PhotoOptions): Promise<Photo> {
    return this.#studio.attempt(scene, stock, options, async (renderer, fitted, signal) => {
      const subject = { scene, stock: fitted, views: viewsIn(scene, fitted), layout };
      const { views, setting } = await this.#arrange(renderer, subject, { ...options, signal });
      const picture = await renderPicture(renderer, views, layout, {
        signal,
        onProgress: (share) => options.onProgress?.(DRAWING, share),
      });
      return { ...setting, picture };
    });
  }

  /** Frees what it keeps of the last picture. */
  release(): void {
    this.#last?.prepared.dispose();
    this.#last = undefined;
  }

  async #arrange(
    renderer: Renderer,
    subject: Subject,
    options: PhotoOptions,
  ): Promise<{ views: ResolvedView[]; setting: Setting }> {
    const { stock } = subject;
    // Memory is freed first where nothing of the last picture can be of use, or where it has run out.
    if (this.#last && (!shareScans(this.#last.stock, stock) || this.#last.stock.ceiling !== stock.ceiling))
      this.release();
    const orders = options.detail === false ? [] : await this.#readDetails(renderer, subject, options);
    // What earlier pictures have learnt stays, so that the frames of a video do not flicker.
    const earlier = Array.from(this.#last?.stock.holdings.values() ?? [], ({ scan }) => scan);
    const wider = widened(stock, (scan) => [
      ...earlier.filter((other) => other !== scan && other.volume === scan.volume),
      ...detailsOf(orders, scan),
    ]);
    const shown =
      wider === stock ? subject : { ...subject, stock: wider, views: viewsIn(subject.scene, wider) };
    const views = detailedViews(shown, orders);
    const prepared = await renderer.prepare(views);
    this.release();
    this.#last = { stock: wider, orders, prepared };
    return { views, setting: { stock, resolutions: resolutionsOf(shown, orders) } };
  }

  async #readDetails(
    renderer: Renderer,
    subject: Subject,
    { signal, onProgress, atHand = [] }: PhotoOptions,
  ): Promise<Order[]> {
    const wants = await wantsOf(renderer, subject, this.#studio.allowanceFor(subject.stock));
    const reads = [...atHand, ...(this.#last?.orders ?? []).map(({ read }) => read)];
    const orders = wants.map((want) => {
      const read = reads.find((other) => other.serves(want)) ?? new DetailRead(want);
      reads.push(read);
      return { want, read };
    });
    const running = orders.map(({ read }) => read).filter(({ hasEnded }) => !hasEnded);
    if (running.length > 0) onProgress?.('Reading detail', 0);
    try {
      await unlessAborted(Promise.all(running.map(({ ended }) => ended)), signal);
    } finally {
      for (const read of running) read.cancel();
    }
    return orders;
  }
}
