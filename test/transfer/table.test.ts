import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildTable } from '../../src/transfer/table.ts';
import { colorAt, opacityAt } from '../../src/transfer/transfer-function.ts';
import { expectNear, forAll, real } from '../support/arbitraries.ts';

const CT = [-1024, 3071];
const COLOR = [[0, 1, 0.5, 0]];
const withOpacity = (opacity, color = COLOR) => ({ color, opacity, unitDistance: 1 });

/** What a shader reads: the colour and opacity at a value, and the integrals up to it in units of value. */
function read({ origin, cell, nodes, entries }, value) {
  const position = (value - origin) / cell;
  const node = Math.min(Math.max(Math.floor(position), 0), nodes - 2);
  const mixed = (start) =>
    [0, 1, 2, 3].map((part) => {
      const [low, high] = [node, node + 1].map((at) => entries[4 * (start + at) + part]);
      return low + (high - low) * (position - node);
    });
  return { rgba: mixed(0), integrals: mixed(nodes).map((sum) => sum * cell) };
}

const integralsBetween = (table, from, to) =>
  read(table, to).integrals.map((sum, part) => sum - read(table, from).integrals[part]);

const ascending = (points) => points.toSorted((a, b) => a[0] - b[0]);
const opacities = (value) =>
  fc
    .uniqueArray(fc.tuple(value, fc.oneof(fc.constant(0), real(0, 1))), {
      minLength: 1,
      maxLength: 8,
      selector: ([at]) => at,
    })
    .map(ascending);

describe('a transfer function', () => {
  const transfer = withOpacity(
    [
      [0, 0.2],
      [10, 0.6],
      [10, 1],
      [20, 0],
    ],
    [
      [0, 0, 1, 0],
      [4, 1, 0, 0.5],
    ],
  );

  test('is linear between its points and clamped past them', () => {
    expectNear(
      [-5, 5, 15, 99].map((value) => opacityAt(transfer, value)),
      [0.2, 0.4, 0.5, 0],
    );
    expect(colorAt(transfer, 1)).toEqual([0.25, 0.75, 0.125]);
  });

  test('takes the upper side at a step', () => expect(opacityAt(transfer, 10)).toBe(1));
});

describe('a table', () => {
  test('is exact at every whole HU', () => {
    const hounsfield = fc.integer({ min: CT[0], max: CT[1] });
    forAll(
      [opacities(hounsfield), hounsfield],
      (opacity, other) => {
        const transfer = withOpacity(opacity);
        const table = buildTable(transfer, CT, 'extinction');
        for (const value of [other, ...opacity.map(([at]) => at)]) {
          expectNear(read(table, value).rgba, [1, 0.5, 0, opacityAt(transfer, value)], 1e-6);
        }
      },
      60,
    );
  });

  test.each([1e-9, 1, 1e9])('integrates opacity and extinction over a ramp %d wide', (width) => {
    const transfer = withOpacity([
      [0, 0],
      [width, 0.5],
    ]);
    const meanOf = (density) =>
      integralsBetween(buildTable(transfer, [-width, 3 * width], density), 0, width).map(
        (sum) => sum / width,
      );
    expectNear(meanOf('opacity'), [0.25, 0.125, 0, 0.25], 1e-5);
    expectNear(meanOf('extinction')[3], 1 - Math.LN2, 1e-5);
  });

  test('goes on integrating past its ends', () => {
    const table = buildTable(
      withOpacity([
        [0, 0.2],
        [10, 0.4],
      ]),
      CT,
      'opacity',
    );
    expectNear(integralsBetween(table, -100, 110)[3], 20 + 3 + 40, 0.1);
  });

  test('loses no band that is narrower than its cells', () => {
    const opacity = [
      [-1000, 0],
      [40.01, 0],
      [40.02, 1],
      [40.03, 0],
      [3000, 0],
    ];
    const table = buildTable(withOpacity(opacity), CT, 'opacity');
    expectNear(integralsBetween(table, 0, 100)[3], 0.01, 1e-6);
    expect(table.gaps.some(([low, high]) => low <= 40.02 && 40.02 <= high)).toBe(false);
  });

  test('stays finite at full opacity, and small over a huge range', () => {
    const table = buildTable(
      withOpacity([
        [0, 0],
        [1, 1],
        [1e12, 1],
      ]),
      [0, 1e12],
      'extinction',
    );
    expect(table.entries.every(Number.isFinite)).toBe(true);
    expect(table.nodes).toBeLessThan(70_000);
  });

  test('has gaps only where the function is clear, and everywhere that it is clear for a cell around', () =>
    forAll(
      [opacities(real(-50, 50)), fc.array(real(-60, 60), { minLength: 20 })],
      (opacity, values) => {
        const transfer = withOpacity(opacity);
        const { gaps, cell } = buildTable(transfer, [-60, 60], 'extinction');
        for (const value of [...values, ...opacity.map(([at]) => at)]) {
          const isInGap = gaps.some(([low, high]) => low <= value && value <= high);
          const nearby = [
            value - cell,
            value + cell,
            ...opacity.map(([at]) => at).filter((at) => Math.abs(at - value) <= cell),
          ];
          if (isInGap) expect(opacityAt(transfer, value)).toBeLessThan(1e-12);
          else expect(nearby.some((at) => opacityAt(transfer, at) > 0)).toBe(true);
        }
      },
      60,
    ));

  test('leaves a background at the very foot of the first ramp clear', () => {
    const table = buildTable(
      withOpacity(
        [
          [-0.3, 0],
          [0.7, 1],
        ],
        [[-5.1, 1, 1, 1]],
      ),
      [-9, 9],
      'extinction',
    );
    expect(read(table, -0.3).rgba[3]).toBeLessThan(1e-12);
  });
});
