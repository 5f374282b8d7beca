import type { DeviceClaim } from '../gpu/device-claim.ts';
import { NoDeviceError } from '../gpu/device.ts';
import { Renderer } from '../render/renderer.ts';
import { unlessAborted } from '../volume/abort.ts';
import { InputError } from '../volume/input-error.ts';
import { Emitter } from './emitter.ts';
import { anySignal, asError, pauseAtMost } from './waiting.ts';

/** Gives a device: at first, and after each loss. */
export type DeviceSource = () => DeviceClaim | Promise<DeviceClaim>;

export interface Recovery {
  /** True if the device was lost again soon after the last time, so that less is now asked of it. */
  readonly hasLowerLimits: boolean;
}

interface GraphicsEvents {
  /** Nothing can be drawn until one of the other two follows. */
  lost: undefined;
  recovered: Recovery;
  /** There will be no other device. */
  gone: NoDeviceError;
}

interface Attachment {
  readonly claim: DeviceClaim;
  readonly renderer: Renderer;
}

/** Losses further apart than this are unrelated: a laptop loses its device whenever it sleeps. */
const RELATED_MILLISECONDS = 5 * 60_000;
const MOST_RELATED_LOSSES = 4;

/** Before each request. While a driver or a browser's GPU process restarts, there is no adapter. */
const RETRY_MILLISECONDS = [0, 500, 2000];

/** Calls on a lost device may fail this long before the loss is announced. */
const NOTICE_MILLISECONDS = 500;

/** A renderer that outlives its device: it gets another when that is lost. */
export class Graphics extends Emitter<GraphicsEvents> {
  readonly #source: DeviceSource;
  readonly #disposal = new AbortController();
  #latest: Attachment;
  #ready: Promise<Attachment>;
  #losses = { related: 0, time: -Infinity };
  #caution = 1;

  static async open(source: DeviceSource): Promise<Graphics> {
    return new Graphics(source, await source());
  }

  private constructor(source: DeviceSource, claim: DeviceClaim) {
    super();
    this.#source = source;
    this.#latest = this.#attach(claim);
    this.#ready = Promise.resolve(this.#latest);
  }

  /** That of the latest device, which may be lost. */
  get renderer(): Renderer {
    return this.#latest.renderer;
  }

  get adapter(): string {
    return this.#latest.claim.adapter;
  }

  /** How many times less memory, and work in one submission, is asked of the device than at first. */
  get caution(): number {
    return this.#caution;
  }

  /** Runs the task, and again on the next device if this one is lost meanwhile. Its signal then aborts. */
  async run<T>(
    task: (renderer: Renderer, signal: AbortSignal) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    for (;;) {
      const { claim, renderer } = await unlessAborted(this.#ready, signal);
      try {
        return await unlessAborted(task(renderer, anySignal(signal, claim.lost)), claim.lost);
      } catch (error) {
        signal?.throwIfAborted();
        if (!(await isFromLoss(error, claim))) throw error;
      }
    }
  }

  /** Whether a failure on the latest device came from its being lost. */
  explains(error: unknown): Promise<boolean> {
    return isFromLoss(error, this.#latest.claim);
  }

  /** Waits for work on the latest device, but not past its loss. */
  async unlessLost(work?: Promise<unknown>): Promise<void> {
    const { lost } = this.#latest.claim;
    await unlessAborted(Promise.resolve(work), lost).catch((error: unknown) => {
      if (!lost.aborted) throw error;
    });
  }

  dispose(): void {
    if (this.#disposal.signal.aborted) return;
    this.#disposal.abort();
    if (!this.#latest.claim.lost.aborted) this.#latest.claim.release();
  }

  #attach(claim: DeviceClaim): Attachment {
    claim.lost.addEventListener('abort', () => {
      claim.release();
      this.#ready = this.#recover(claim.lost.reason as NoDeviceError);
      this.#ready.catch((error: unknown) => {
        if (!this.#disposal.signal.aborted) this.emit('gone', error as NoDeviceError);
      });
      this.emit('lost', undefined);
    });
    return { claim, renderer: new Renderer(claim.device, this.#caution) };
  }

  async #recover(loss: NoDeviceError): Promise<Attachment> {
    const time = Date.now();
    const related = time - this.#losses.time < RELATED_MILLISECONDS ? this.#losses.related + 1 : 1;
    this.#losses = { related, time };
    if (related > MOST_RELATED_LOSSES)
      throw new NoDeviceError(
        `The graphics device was lost ${related} times in a row, even with lower limits.`,
      );
    const claim = await this.#claimAgain(loss);
    if (this.#disposal.signal.aborted) {
      claim.release();
      throw loss;
    }
    if (related > 1) this.#caution *= 2;
    this.#latest = this.#attach(claim);
    this.emit('recovered', { hasLowerLimits: related > 1 });
    return this.#latest;
  }

  async #claimAgain(loss: NoDeviceError): Promise<DeviceClaim> {
    const { signal } = this.#disposal;
    let refusal: unknown;
    for (const milliseconds of RETRY_MILLISECONDS) {
      await pauseAtMost(milliseconds, signal);
      if (signal.aborted) throw loss;
      try {
        return await this.#source();
      } catch (error) {
        // The source has only the device that was lost.
        if (error === loss) throw loss;
        refusal = error;
      }
    }
    throw new NoDeviceError(
      `The graphics device was lost, and no other could be had. ${asError(refusal).message}`,
    );
  }
}

async function isFromLoss(error: unknown, { lost }: DeviceClaim): Promise<boolean> {
  if (!lost.aborted && !(error instanceof InputError)) await pauseAtMost(NOTICE_MILLISECONDS, lost);
  return lost.aborted;
}
