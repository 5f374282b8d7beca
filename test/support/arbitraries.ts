import fc from 'fast-check';
import { expect } from 'vitest';

/** Fails with the smallest counterexample. The seed is fixed, so that a run can be repeated. */
export const forAll = (arbitraries, check, numRuns = 200) =>
  fc.assert(
    fc.property(fc.tuple(...arbitraries), (values) => void check(...values)),
    { seed: 1, numRuns },
  );

/** Spread evenly, in hundredths, where `fc.double` would crowd around zero. */
export const real = (min, max) =>
  fc.integer({ min: Math.round(100 * min), max: Math.round(100 * max) }).map((value) => value / 100);

export const point = (reach = 100) => fc.tuple(real(-reach, reach), real(-reach, reach), real(-reach, reach));

export const direction = point(1).filter((vector) => Math.hypot(...vector) > 0.2);

export function expectNear(actual, expected, within = 1e-8) {
  const wanted = [expected].flat();
  const snapped = [actual]
    .flat()
    .map((part, at) => (Math.abs(part - wanted[at]) <= within ? wanted[at] : part));
  expect(snapped).toEqual(wanted);
}
