import { withoutFaults } from '../gpu/faults.ts';
import { Pipelines } from '../gpu/pipelines.ts';
import { ResourceCache } from '../gpu/resource-cache.ts';
import type { Point, Size } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { PresentPass } from './present-pass.ts';
import { type RayCastPass, type Sight, prepareRayCast } from './ray-cast-pass.ts';
import { MOST_SAMPLES, inShortSubmissions } from './short-submissions.ts';

/** Views that are ready to draw. They hold GPU memory until they are disposed. */
export interface PreparedViews {
  readonly passes: readonly RayCastPass[];
  dispose(): void;
}

/** Holds what pictures on one device share: compiled shaders, and the resources of all prepared views. */
export class Renderer {
  readonly device: GPUDevice;
  /** Whether even small volumes are uploaded compactly. What is on the GPU stays as it is. */
  isFrugal = false;
  readonly #pipelines: Pipelines;
  readonly #resources = new ResourceCache();
  readonly #mostSamples: number;
  #filePresenter?: PresentPass;

  /** With more `caution`, submissions are as many times shorter. */
  constructor(device: GPUDevice, caution = 1) {
    this.device = device;
    this.#mostSamples = MOST_SAMPLES / caution;
    this.#pipelines = new Pipelines(device);
  }

  /** Prepare the new views before disposing the old ones: whatever they have in common is then kept. */
  async prepare(views: readonly ResolvedView[]): Promise<PreparedViews> {
    const lease = this.#resources.lease();
    const context = { device: this.device, pipelines: this.#pipelines, lease, isFrugal: this.isFrugal };
    try {
      const passes: RayCastPass[] = [];
      await withoutFaults(this.device, async () => {
        for (const view of views)
          passes.push(inShortSubmissions(await prepareRayCast(context, view), this.#mostSamples));
      });
      return { passes, dispose: () => lease.release() };
    } catch (error) {
      lease.release();
      throw error;
    }
  }

  /** What a view of this size shows at each of these pixels. */
  pick(view: ResolvedView, size: Size, pixels: readonly Point[]): Promise<(Sight | undefined)[]> {
    return withoutFaults(this.device, async () => {
      const prepared = await this.prepare([view]);
      return prepared.passes[0].pick(size, pixels).finally(() => prepared.dispose());
    });
  }

  /** Paints `rgba8unorm` with straight alpha. */
  get filePresenter(): PresentPass {
    return (this.#filePresenter ??= new PresentPass(this.device, 'rgba8unorm', 'straight'));
  }
}
