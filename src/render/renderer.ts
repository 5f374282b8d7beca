import { Pipelines } from '../gpu/pipelines.ts';
import { ResourceCache } from '../gpu/resource-cache.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { PresentPass } from './present-pass.ts';
import { type RayCastPass, prepareRayCast } from './ray-cast-pass.ts';

/** Views that are ready to draw. They hold GPU memory until they are disposed. */
export interface PreparedViews {
  readonly passes: readonly RayCastPass[];
  dispose(): void;
}

/** Holds what pictures on one device share: compiled shaders, and the resources of all prepared views. */
export class Renderer {
  readonly device: GPUDevice;
  readonly #pipelines: Pipelines;
  readonly #resources = new ResourceCache();
  #filePresenter?: PresentPass;

  constructor(device: GPUDevice) {
    this.device = device;
    this.#pipelines = new Pipelines(device);
  }

  /** Prepare the new views before disposing the old ones: whatever they have in common is then kept. */
  async prepare(views: readonly ResolvedView[]): Promise<PreparedViews> {
    const lease = this.#resources.lease();
    const context = { device: this.device, pipelines: this.#pipelines, lease };
    try {
      const passes: RayCastPass[] = [];
      for (const view of views) passes.push(await prepareRayCast(context, view));
      return { passes, dispose: () => lease.release() };
    } catch (error) {
      lease.release();
      throw error;
    }
  }

  /** Paints `rgba8unorm` with straight alpha. */
  get filePresenter(): PresentPass {
    return (this.#filePresenter ??= new PresentPass(this.device, 'rgba8unorm', 'straight'));
  }
}
