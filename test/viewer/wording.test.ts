import { expect, test } from 'vitest';
import { describeResolution } from '../../src/viewer/wording.ts';

const [HELD, HALF, FULL] = [
  [4, 4, 2],
  [2, 2, 2],
  [1, 1, 1],
];

test.each([
  [[HELD], {}, ''],
  [[HELD], { isLoading: true }, ' · loading detail…'],
  [[HELD], { failure: 'It has gone.' }, ' · detail could not be read'],
  [[HALF, FULL], {}, ' · 2× in view'],
  [[FULL], {}, ' · full resolution in view'],
  [[FULL], { isPartial: true }, ' · full resolution at the depth in focus'],
  [[HELD, FULL, FULL], {}, ' · full resolution in 2 of 3 views'],
  [[HELD, FULL], { isPartial: true }, ' · finer in 1 of 2 views'],
  [[HELD, HALF, FULL], {}, ' · finer in 2 of 3 views'],
])('views at %j with %j claim no more than is shown', (inEachView, rest, words) => {
  const resolution = { reducedBy: HELD, inView: inEachView[0], inEachView, ...rest };
  expect(describeResolution(resolution as never)).toBe(`Reduced 4×4×2${words}`);
});
