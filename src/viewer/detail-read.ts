import { type Vec3, mapVec3 } from '../volume/geometry.ts';
import { censusOf } from '../volume/label-census.ts';
import type { Budget } from '../volume/reduction.ts';
import type { Scan } from '../volume/scan.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import type { Claimant } from './budget.ts';
import { type Wish, gridOf, isFiner } from './detail-region.ts';
import { factorsOf } from './resolution.ts';
import { asError } from './waiting.ts';

/** A part of a scan that a view would be better for. */
export interface Want extends Claimant {
  readonly view: number;
  readonly wish: Wish;
  readonly budget: Budget;
}

/** A source may round a region outwards, but has no room in this for a finer level. */
const SLACK = 1.5;

/** From this many voxels on, a store's next coarser level is fetched and shown first. */
const WORTH_A_PREVIEW = 2 ** 21;

/** The reading of one detail, which several views may share. */
export class DetailRead {
  /** It never rejects. */
  readonly ended: Promise<void>;
  readonly #base: Volume;
  readonly #wish: Wish;
  readonly #cancelling = new AbortController();
  #detail?: Scan;
  #failure?: Error;
  #hasEnded = false;

  /** With `onPreview`, a coarser detail may come before the one that is wanted. */
  constructor(want: Want, onPreview?: () => void) {
    this.#base = want.scan.volume;
    this.#wish = want.wish;
    this.ended = this.#run(want, onPreview)
      .catch((error: unknown) => void (this.#failure = asError(error)))
      .then(() => void (this.#hasEnded = true));
  }

  /** The best so far. A source that has nothing finer within the budget gives none. */
  get detail(): Scan | undefined {
    return this.#detail;
  }

  get failure(): Error | undefined {
    return this.#failure;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Whether it gives, or will give, all that is wanted. */
  serves({ scan, wish, budget }: Want): boolean {
    const { region, factors } = this.#wish;
    return (
      scan.volume === this.#base &&
      !this.#failure &&
      voxelCount(gridOf(this.#wish)) <= budget.voxels &&
      factors.every(
        (factor, axis) =>
          factor === wish.factors[axis] &&
          region.min[axis] <= wish.region.min[axis] &&
          region.max[axis] >= wish.region.max[axis],
      )
    );
  }

  cancel(): void {
    this.#cancelling.abort();
  }

  async #run(want: Want, onPreview?: () => void): Promise<void> {
    const preview = onPreview && previewOf(want);
    if (preview) {
      await this.#read(want, preview);
      onPreview();
    }
    await this.#read(want, want.wish.factors);
  }

  async #read({ scan, origin, asLabels, wish, budget }: Want, factors: Vec3): Promise<void> {
    const voxels = Math.min(SLACK * voxelCount(gridOf({ ...wish, factors })), budget.voxels);
    const { signal } = this.#cancelling;
    const detail = await origin.read({
      signal,
      region: wish.region,
      budget: { ...budget, voxels },
      asLabels,
    });
    // What cannot be drawn as labels fails this read, and not the picture.
    if (asLabels) censusOf(detail.volume);
    if (isFiner(factorsOf(detail.volume, scan), factorsOf(scan.volume, scan))) this.#detail = detail;
  }
}

function previewOf({ scan, origin, wish }: Want): Vec3 | undefined {
  const factors = mapVec3((axis) => 2 * wish.factors[axis]);
  const isWorthIt = origin.isStreamed && voxelCount(gridOf(wish)) >= WORTH_A_PREVIEW;
  return isWorthIt && isFiner(factors, factorsOf(scan.volume, scan)) ? factors : undefined;
}
