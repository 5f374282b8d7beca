import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bandsOf, objectVolumes } from '../../src/scene/ownership.ts';
import { expectNear, forAll } from '../support/arbitraries.ts';
import { labelMap, phantom, spaced, viewsOf } from '../support/phantoms.ts';

test('the first object that matches a label and a value owns it, ends included', () => {
  const label = fc.nat(3);
  const value = fc.integer({ min: -5, max: 5 });
  const range = fc.tuple(value, value).map((ends) => ends.toSorted((a, b) => a - b));
  const object = fc.record({ labels: fc.array(label), range }, { requiredKeys: [] });
  forAll(
    [fc.array(object), label, value, fc.constantFrom(0, 0.5)],
    (objects, own, whole, fraction) => {
      const sample = whole + fraction;
      const first = objects.findIndex(
        ({ labels, range }) =>
          (!labels || labels.includes(own)) && (!range || (sample >= range[0] && sample <= range[1])),
      );
      expect(bandsOf(objects, own).find(({ upTo }) => sample <= upTo).object ?? -1).toBe(first);
    },
    1000,
  );
});

describe("an object's volume in ml", () => {
  /** A mirrored cube of 8 ml, whose value is z. */
  const source = phantom(([, , z]) => z, { dimensions: [20, 10, 20], axes: spaced(-1, 2, 1) });
  const volumesOf = (objects, labels?) =>
    objectVolumes(
      viewsOf({ layers: [{ source, objects, labels: labels && { source: labels } }] })[0].channels[0],
    );

  test('is what its range leaves it, shown or not', () => {
    expectNear(volumesOf([{ range: [5, 99], visible: false }, { range: [0, 99] }, {}]), [2, 2, 4]);
  });

  test('is counted on the grid of its labels', () => {
    const labels = labelMap((_, [i]) => [0, 1, 1, 400][i], { dimensions: [4, 3, 5], axes: spaced(0.5) });
    expectNear(volumesOf([{ labels: [1] }, { labels: [400, 1] }, { labels: [9] }], labels), [
      30 / 8000,
      15 / 8000,
      0,
    ]);
  });

  test('is the overlap of its labels and its range', () => {
    const labels = labelMap(([x]) => x > 0, { dimensions: [6, 6, 6], axes: spaced(5) });
    expectNear(volumesOf([{ labels: [1], range: [5, 99] }, { labels: [1] }, {}], labels), [1, 3, 4]);
  });
});
