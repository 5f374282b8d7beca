import { clamp } from '../volume/geometry.ts';
import type { Quality } from './ray-image.ts';

/** The user's say in how a picture may coarsen while it is being changed. */
export interface InteractionLimits {
  readonly framesPerSecond: number;
  /** Pixels per ray. */
  readonly maxImageDistance: number;
  /** On the finished picture's step. */
  readonly maxStepFactor: number;
}

export const DEFAULT_LIMITS: InteractionLimits = {
  framesPerSecond: 30,
  maxImageDistance: 16,
  maxStepFactor: 3,
};

/** Each level takes about this many times less work than the one before. */
const WORK_PER_LEVEL = Math.SQRT2;

/** Of the saving, in the logarithm, that comes from longer steps, which show less than fewer rays do. */
const STEP_SHARE = 0.4;

/** The share of the target that a frame is aimed at, leaving room for the frames that run over. */
const AIM = 0.8;

/** How many frames in a row must have had room for a finer level before it is tried. */
const PATIENCE = 6;

/** Chooses the quality of interactive frames from how long the last ones took. */
export class QualityGovernor {
  limits = DEFAULT_LIMITS;
  /** 0 is the finished quality. */
  #level: number;
  #recent: number[] = [];

  /** `level` is a guess for the first frame: too coarse costs a moment, too fine can stall the page. */
  constructor(level: number) {
    this.#level = level;
  }

  get targetMilliseconds(): number {
    return 1000 / this.limits.framesPerSecond;
  }

  qualityFor(finished: Quality): Quality {
    const { maxImageDistance, maxStepFactor } = this.limits;
    const saving = WORK_PER_LEVEL ** this.#level;
    const mostSpacing = Math.max(maxImageDistance / finished.imageDistance, 1);
    const stepFactor = Math.min(Math.max(saving ** STEP_SHARE, saving / mostSpacing ** 2), maxStepFactor);
    return {
      imageDistance: finished.imageDistance * clamp(Math.sqrt(saving / stepFactor), 1, mostSpacing),
      distance: finished.distance * stepFactor,
    };
  }

  /** Takes the time of a frame that was drawn at `qualityFor`. */
  record(milliseconds: number): void {
    const target = this.targetMilliseconds;
    this.#recent = [...this.#recent, milliseconds].slice(-PATIENCE);
    const excess = (time: number): number => Math.log(time / (AIM * target)) / Math.log(WORK_PER_LEVEL);
    // One frame that is a little slow is noise; two are a trend.
    const slow =
      milliseconds > 2 * target ? milliseconds : Math.min(milliseconds, this.#recent.at(-2) ?? Infinity);
    const room = Math.floor(-excess(Math.max(...this.#recent)));
    if (slow > target) this.#move(Math.ceil(excess(slow)));
    else if (room > 0 && (this.#recent.length === PATIENCE || room > 2)) this.#move(-room);
  }

  #move(levels: number): void {
    const { maxImageDistance, maxStepFactor } = this.limits;
    // Supersampled pictures have further to fall, which the last levels allow for.
    const coarsest = Math.ceil(
      Math.log(4 * maxImageDistance ** 2 * maxStepFactor) / Math.log(WORK_PER_LEVEL),
    );
    this.#level = clamp(this.#level + levels, 0, coarsest);
    this.#recent = [];
  }
}
