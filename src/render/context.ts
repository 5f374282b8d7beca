import type { Pipelines } from '../gpu/pipelines.ts';
import type { Lease } from '../gpu/resource-cache.ts';

/** What it takes to make a view's resources. */
export interface Context {
  readonly device: GPUDevice;
  readonly pipelines: Pipelines;
  readonly lease: Lease;
  /** Stores even small volumes compactly, which draws a little slower. */
  readonly isFrugal?: boolean;
}
