// What the page, the element and the command line all tell their users.
import type { Vec3 } from '../volume/geometry.ts';
import type { Recovery } from './graphics.ts';
import type { Resolution } from './resolution.ts';

export function describeRecovery({ hasLowerLimits }: Recovery): string {
  return hasLowerLimits
    ? 'The graphics device was lost again. Drawing goes on with a new one, and with lower limits.'
    : 'The graphics device was lost. Drawing goes on with a new one.';
}

/** In a few words, such as "Reduced 4× · full resolution in view". */
export function describeResolution(resolution: Resolution): string {
  return [`Reduced ${describeFactors(resolution.reducedBy)}`, describeDetail(resolution)]
    .filter(Boolean)
    .join(' · ');
}

/** What went wrong, or had to be assumed, in reading the details. */
export function detailWarningsOf(resolutions: readonly Resolution[]): string[] {
  return resolutions.flatMap(({ failure, inView, warnings }) =>
    failure === undefined
      ? warnings
      : `Finer voxels could not be read, so the picture is reduced ${describeFactors(inView)}. ${failure}`,
  );
}

function describeDetail({
  reducedBy,
  inView,
  inEachView,
  isPartial,
  isLoading,
  failure,
}: Resolution): string | undefined {
  if (isLoading) return 'loading detail…';
  if (failure !== undefined) return 'detail could not be read';
  const finer = inEachView.filter((factors) => String(factors) !== String(reducedBy));
  if (finer.length === 0) return undefined;
  const isFull = (factors: Vec3): boolean => Math.max(...factors) === 1;
  if (finer.length < inEachView.length)
    return `${finer.every(isFull) && !isPartial ? 'full resolution' : 'finer'} in ${finer.length} of ${inEachView.length} views`;
  return `${isFull(inView) ? 'full resolution' : describeFactors(inView)} ${isPartial ? 'at the depth in focus' : 'in view'}`;
}

function describeFactors(factors: Vec3): string {
  return new Set(factors).size === 1 ? `${factors[0]}×` : factors.join('×');
}
