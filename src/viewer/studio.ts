import { OutOfMemoryError } from '../gpu/buffers.ts';
import type { Renderer } from '../render/renderer.ts';
import type { Scene } from '../scene/schema.ts';
import {
  type Allowance,
  MEBIBYTE,
  USUAL_LIMITS,
  affords,
  checkMemory,
  heldBytesOf,
  usualMemory,
} from './budget.ts';
import type { Graphics } from './graphics.ts';
import { EMPTY_STOCK, type FitOptions, type Stock, claimantsOf, fit, holdsLabels } from './stock.ts';

/** With less than this, no memory is spent on speed. */
const AMPLE_BYTES = 1024 * MEBIBYTE;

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

  allowanceFor({ ceiling, holdings }: Stock = EMPTY_STOCK): Allowance {
    const { renderer, caution } = this.graphics;
    const { maxTextureDimension3D, maxBufferSize } = renderer.device.limits;
    const bytes = Math.min((this.#memory ?? usualMemory()) / caution, ceiling ?? Infinity);
    const ample = {
      bytes,
      side: maxTextureDimension3D,
      // WebGPU states no limit to a texture's bytes, but an adapter's for buffers is that of any allocation.
      textureBytes: Math.max(maxBufferSize, USUAL_LIMITS.textureBytes),
    };
    const claimants = Array.from(holdings.values(), (held) => ({
      ...held,
      isLayer: true,
      asLabels: holdsLabels(held),
    }));
    // Speed is given up before resolution.
    return { ...ample, isFrugal: bytes < AMPLE_BYTES || ceiling !== undefined || !affords(ample, claimants) };
  }

  /** Gives the stock's allowance, and has the renderer store voxels as that assumes. */
  turnTo(stock: Stock): Allowance {
    const allowance = this.allowanceFor(stock);
    this.graphics.renderer.isFrugal = allowance.isFrugal === true;
    return allowance;
  }

  /** The stock with less memory than the GPU has refused. Undefined if that would be next to nothing. */
  lowered(scene: Scene, stock: Stock): Stock | undefined {
    const allowance = this.allowanceFor(stock);
    const claimants = claimantsOf(scene, stock);
    const held = heldBytesOf(allowance, claimants);
    if (heldBytesOf({ ...allowance, isFrugal: true }, claimants) < held)
      return { ...stock, ceiling: allowance.bytes };
    // Detail takes what the scans leave.
    const asked = claimants.some(({ scan }) => scan.volume.whole)
      ? allowance.bytes
      : Math.min(held, allowance.bytes);
    return asked / 2 < LEAST_CEILING ? undefined : { ...stock, ceiling: asked / 2 };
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
          stock = await fit(scene, stock, this.turnTo(stock), { signal: running, onProgress, mayGrow });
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
