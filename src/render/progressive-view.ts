import { allocate } from '../gpu/buffers.ts';
import { identityOf } from '../gpu/identity.ts';
import { type Placement, isEmpty } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { castInSlices } from './cast-in-slices.ts';
import type { Panel } from './present-pass.ts';
import type { RayCastPass } from './ray-cast-pass.ts';
import { type Quality, type RayGrid, createRayImage, rayGridFor } from './ray-image.ts';

/** From coarser than this, one picture on the way to the finished one is worth its time. */
const WORTH_A_STOP = 3.5;

/** One view on screen: the picture that shows, and a second in which a better one is made. */
export class ProgressiveView {
  readonly #device: GPUDevice;
  #pass: RayCastPass;
  #placement: Placement;
  #key = '';
  #images: GPUTexture[] = [];
  #shown?: { readonly grid: RayGrid; readonly quality: Quality; readonly hasFinishedLight: boolean };

  /** It has nothing to draw on before the first `update`. */
  constructor(device: GPUDevice, pass: RayCastPass, placement: Placement) {
    this.#device = device;
    this.#pass = pass;
    this.#placement = placement;
  }

  /** Keeps the picture if the change does not touch its rays. */
  async update(pass: RayCastPass, placement: Placement): Promise<void> {
    const { width, height } = placement.frame;
    const key = raysKey(pass.view, width, height);
    if (key !== this.#key) this.#shown = undefined;
    this.#pass = pass;
    this.#placement = placement;
    this.#key = key;
    const front = this.#images.at(0);
    if (front?.width === width && front.height === height) return;
    this.destroy();
    if (isEmpty(placement.frame)) return;
    const create = (): GPUTexture => createRayImage(this.#device, placement.frame);
    try {
      while (this.#images.length < 2) this.#images.push(await allocate(this.#device, 'the picture', create));
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  get isStale(): boolean {
    return !this.#shown && this.#images.length > 0;
  }

  /** A plane takes one sample a ray: coarsening it would blur it and save next to nothing. */
  get isCheap(): boolean {
    const { mode, slice } = this.#pass.view;
    return mode === 'slice' && slice.thickness === 0;
  }

  get finishedQuality(): Quality {
    const { imageDistance, distance } = this.#pass.view.sampling;
    return { imageDistance, distance };
  }

  get quality(): Quality | undefined {
    return this.#shown?.quality;
  }

  get isFinished(): boolean {
    const { imageDistance, distance } = this.finishedQuality;
    if (!this.#shown) return true;
    const { quality, hasFinishedLight } = this.#shown;
    return hasFinishedLight && quality.imageDistance === imageDistance && quality.distance === distance;
  }

  get panel(): Panel | undefined {
    const { frame, area } = this.#placement;
    return (
      this.#shown && {
        view: this.#pass.view,
        image: this.#images[0],
        grid: this.#shown.grid,
        origin: frame,
        area,
      }
    );
  }

  /** Queues a whole picture at once. */
  draw(quality: Quality): void {
    const grid = rayGridFor(this.#placement.frame, quality);
    this.#pass.cast(this.#images[0], grid);
    this.#shown = { grid, quality, hasFinishedLight: this.#pass.hasFinishedLight };
  }

  /** Makes the next better picture in slices, and shows it unless `shouldStop` cuts the work off. */
  async refine(sliceMilliseconds: number, shouldStop: () => boolean): Promise<void> {
    const finished = this.finishedQuality;
    const coarseness = (this.quality ?? finished).imageDistance / finished.imageDistance;
    const quality =
      coarseness > WORTH_A_STOP
        ? { imageDistance: 2 * finished.imageDistance, distance: 1.5 * finished.distance }
        : finished;
    const grid = rayGridFor(this.#placement.frame, quality);
    for await (const share of castInSlices(
      this.#device,
      this.#pass,
      this.#images[1],
      grid,
      sliceMilliseconds,
    )) {
      if (share < 1 && shouldStop()) return;
    }
    this.#images.reverse();
    this.#shown = { grid, quality, hasFinishedLight: this.#pass.hasFinishedLight };
  }

  destroy(): void {
    for (const image of this.#images.splice(0)) image.destroy();
  }
}

/** Equal for views whose rays are the same. Background and final window are applied after them. */
function raysKey(view: ResolvedView, width: number, height: number): string {
  const rays = { ...view, background: undefined, finalColor: undefined };
  return JSON.stringify([rays, width, height], (_, value: unknown) => {
    const isData = typeof value === 'object' && value !== null && ('volume' in value || 'triangles' in value);
    return isData ? identityOf(value) : value;
  });
}
