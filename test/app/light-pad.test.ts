import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SIDE_ON, describeDirection, directionAt, placeOf } from '../../src/app/panel/light/places.ts';

test("the light's pad has the viewer at its centre, and the side on the ball's edge", () => {
  expect(directionAt([0, 0])).toEqual([0, 0, 1]);
  expect(directionAt([-SIDE_ON, 0])).toEqual([-1, 0, 0]);
  expect(directionAt([0, SIDE_ON / 2])).toEqual([0, 0.707, 0.707]);
  expect(directionAt([0, -9])).toEqual(directionAt([0, -1]));
  expect(describeDirection([-1, -Math.SQRT2, -1])).toBe('135° left, 45° below');
});

test('the lamp stays where it is put', () => {
  const part = fc.double({ min: -0.7, max: 0.7, noNaN: true });
  fc.assert(
    fc.property(part, part, (x, y) => {
      expect(placeOf(directionAt([x, y]))).toEqual([expect.closeTo(x, 2), expect.closeTo(y, 2)]);
    }),
    { seed: 1 },
  );
});
