import type { PreparedViews } from '../render/renderer.ts';
import type { Scene } from '../scene/schema.ts';
import { allSourcesOf } from '../scene/sources.ts';
import type { Scan } from '../volume/scan.ts';
import type { Display } from './display.ts';
import type { Watching } from './find-origin.ts';
import type { ScanLibrary } from './scan-library.ts';
import {
  EMPTY_STOCK,
  type Stock,
  amended,
  fits,
  following,
  gather,
  holds,
  retire,
  shareScans,
  viewsIn,
  widened,
} from './stock.ts';
import type { Studio } from './studio.ts';
import { anySignal } from './waiting.ts';

export interface OpenOptions extends Watching {
  /** What need not be read. Default: all that the library holds. */
  readonly atHand?: Stock;
}

/** Changes what a viewer's library holds: for another scene, or because there is more or less memory. */
export class StockKeeper {
  readonly #studio: Studio;
  readonly #library: ScanLibrary;
  readonly #display: Display;
  readonly #onShortage: () => void;
  /** Of the scene that shows. Unlike the library's, it has nothing that is still being opened. */
  #shown = EMPTY_STOCK;
  #opening?: AbortController;
  #refitting?: AbortController;

  /** `onShortage` hears that the GPU has refused memory, and that the scans make do with less. */
  constructor(studio: Studio, library: ScanLibrary, display: Display, onShortage: () => void) {
    this.#studio = studio;
    this.#library = library;
    this.#display = display;
    this.#onShortage = onShortage;
  }

  /**
   * Reads and uploads what the wanted scene needs. Only then does the library change, and `show` is called with
   * the scene that is wanted by that time.
   */
  async open(wanted: () => Scene, options: OpenOptions, show: (scene: Scene) => void): Promise<void> {
    const scene = wanted();
    this.cancelOpening();
    this.#opening = new AbortController();
    const { onProgress, atHand = this.#library.stock } = options;
    const signal = anySignal(this.#opening.signal, options.signal);
    const { supplier } = this.#library;
    const gathered = await gather(scene, atHand, supplier, this.#studio.allowanceFor(), {
      signal,
      onProgress,
    });
    const stock = following(this.#shown, gathered);
    let prepared: PreparedViews | undefined;
    const swap = (): Promise<boolean> =>
      this.#studio.attempt(scene, stock, { signal, onProgress }, async (renderer, fitted, running) => {
        onProgress?.('Preparing', 1);
        const uploaded = await renderer.prepare(viewsIn(scene, fitted));
        if (running.aborted) uploaded.dispose();
        running.throwIfAborted();
        prepared = uploaded;
        const latest = wanted();
        if (!allSourcesOf(latest).every((source) => holds(fitted, source))) return false;
        if (latest !== scene) viewsIn(latest, fitted);
        this.#refitting?.abort();
        this.#shown = fitted;
        this.#library.holdOnly(latest, fitted);
        show(latest);
        if (fitted.ceiling !== stock.ceiling) this.#onShortage();
        return true;
      });
    try {
      // A scene that cannot be used is refused before the one that shows is disturbed.
      viewsIn(scene, stock);
      // There need not be room on the GPU for both.
      if (await (shareScans(this.#shown, stock) ? swap() : this.#display.paused(swap))) {
        await this.#display.drawn();
        return;
      }
      // An edit has brought in another source meanwhile, as undo can.
      signal.throwIfAborted();
      await this.open(wanted, options, show);
    } finally {
      prepared?.dispose();
      retire(stock, this.#library.stock);
    }
  }

  cancelOpening(): void {
    this.#opening?.abort(new DOMException('A later scene has overtaken this one.', 'AbortError'));
  }

  /** Reads again whichever of the scene's scans no longer suit the allowance, and then calls `show`. */
  async refit(scene: Scene, show: () => void): Promise<void> {
    this.#refitting?.abort();
    const { signal } = (this.#refitting = new AbortController());
    const { stock } = this.#library;
    if (fits(scene, stock, this.#studio.turnTo(stock))) {
      show();
      return;
    }
    await this.#display.paused(async () => {
      try {
        const fitted = await this.#studio.attempt(scene, stock, { signal }, (_, read) =>
          Promise.resolve(read),
        );
        signal.throwIfAborted();
        this.#amend(fitted);
      } catch (error) {
        if (!signal.aborted) throw error;
      } finally {
        if (!signal.aborted) show();
      }
    });
  }

  /** After the GPU has refused memory. False if there is no less to ask for. */
  lowerCeiling(scene: Scene): boolean {
    const lowered = this.#studio.lowered(scene, this.#library.stock);
    if (!lowered) return false;
    this.#amend(lowered);
    this.#onShortage();
    return true;
  }

  /** False if the details have nothing that their scans do not know of. */
  widen(detailsOf: (scan: Scan) => readonly Scan[]): boolean {
    const { stock } = this.#library;
    const wider = widened(stock, detailsOf);
    if (wider !== stock) this.#amend(wider);
    return wider !== stock;
  }

  liftCeiling(): void {
    this.#amend({ ...this.#library.stock, ceiling: undefined });
  }

  dispose(): void {
    this.#opening?.abort();
    this.#refitting?.abort();
    this.#shown = EMPTY_STOCK;
    this.#library.dispose();
  }

  #amend(change: Stock): void {
    this.#shown = amended(this.#shown, change);
    this.#library.amend(change);
  }
}
