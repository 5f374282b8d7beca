import { OutOfMemoryError } from '../gpu/buffers.ts';
import type { Renderer } from '../render/renderer.ts';
import type { Scene } from '../scene/schema.ts';
import { type Allowance, MEBIBYTE, bytesOf, checkMemory, usualMemory } from './budget.ts';
import type { Graphics } from './graphics.ts';
import { type FitOptions, type Stock, claimantsOf, fit } from './stock.ts';

/** A device that refuses even this much will not be helped by reading again. */
const LEAST_CEILING = MEBIBYTE / 4;

/** A device and a memory budget: it gets work done within both, whichever gives way. */
export class Studio {
  readonly graphics: Graphics;
  #memory?: number;

  constructor(graphics: Graphics, memory?: number) {
    this.graphics = graphics;
    this.memory = memory;
  }

  /** The bytes that the user allows, if they have said. */
  get memory(): number | undefined {
    return this.#memory;
  }

  set memory(bytes: number | undefined) {
    checkMemory(bytes);
    this.#memory = bytes;
  }

  allowanceFor({ ceiling = Infinity }: Pick<Stock, 'ceiling'> = {}): Allowance {
    const { renderer, caution } = this.graphics;
    const { maxTextureDimension3D, maxBufferSize } = renderer.device.limits;
    return {
      bytes: Math.min((this.#memory ?? usualMemory()) / caution, ceiling),
      side: maxTextureDimension3D,
      // Some drivers clear a texture from a buffer of its size.
      textureBytes: maxBufferSize,
    };
  }

  /** The stock with half as much memory as the GPU has refused. Undefined if that is next to nothing. */
  lowered(scene: Scene, stock: Stock): Stock | undefined {
    const { bytes } = this.allowanceFor(stock);
    const claimants = claimantsOf(scene, stock);
    // Detail takes what the scans leave.
    const asked = claimants.some(({ scan }) => scan.volume.whole)
      ? bytes
      : claimants.reduce((sum, claimant) => sum + bytesOf(claimant), 0);
    const ceiling = Math.min(asked, bytes) / 2;
    return ceiling < LEAST_CEILING ? undefined : { ...stock, ceiling };
  }

  /** Runs the task with scans that fit: again on a new device after a loss, and with smaller ones if memory runs out. */
  async attempt<T>(
    scene: Scene,
    given: Stock,
    { signal, onProgress, mayGrow }: FitOptions,
    task: (renderer: Renderer, stock: Stock, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    for (let stock = given; ;) {
      try {
        return await this.graphics.run(async (renderer, running) => {
          stock = await fit(scene, stock, this.allowanceFor(stock), { signal: running, onProgress, mayGrow });
          running.throwIfAborted();
          return task(renderer, stock, running);
        }, signal);
      } catch (error) {
        const lowered = error instanceof OutOfMemoryError && this.lowered(scene, stock);
        if (!lowered) throw error;
        stock = lowered;
      }
    }
  }
}
