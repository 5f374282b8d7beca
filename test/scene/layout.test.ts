import fc from 'fast-check';
import { expect, test } from 'vitest';
import { containsPoint, layOut } from '../../src/scene/layout.ts';
import { forAll, real } from '../support/arbitraries.ts';

const areasOf = (...args: Parameters<typeof layOut>) =>
  layOut(...args).placements.map(({ area }) => [area.x, area.y, area.width, area.height]);

test('every pixel belongs to exactly one view, in any layout', () => {
  const layouts = fc.constantFrom('grid', 'row', 'main-and-side', 'wipe');
  const side = fc.integer({ min: 1, max: 30 });
  forAll(
    [layouts, real(0, 1), fc.integer({ min: 1, max: 12 }), side, side],
    (layout, wipe, count, width, height) => {
      const areas = layOut({ layout, wipe }, count, { width, height }).placements.map(({ area }) => area);
      const owners = Array.from({ length: width * height }, (_, pixel) =>
        areas.filter((area) => containsPoint(area, { x: pixel % width, y: Math.floor(pixel / width) })),
      );
      expect(areas).toHaveLength(count);
      expect(owners.every((list) => list.length === 1)).toBe(true);
      expect(areas.reduce((sum, area) => sum + area.width * area.height, 0)).toBe(width * height);
    },
  );
});

test('a grid makes its views as large as it can, in reading order', () => {
  expect(areasOf({}, 4, { width: 200, height: 160 })).toEqual([
    [0, 0, 100, 80],
    [100, 0, 100, 80],
    [0, 80, 100, 80],
    [100, 80, 100, 80],
  ]);
  expect(areasOf({}, 2, { width: 100, height: 300 })).toEqual([
    [0, 0, 100, 150],
    [0, 150, 100, 150],
  ]);
});

test('a row stays a row in a tall picture', () => {
  expect(areasOf({ layout: 'row' }, 2, { width: 100, height: 300 })).toEqual([
    [0, 0, 50, 300],
    [50, 0, 50, 300],
  ]);
});

test('side views stand beside the main one, or under it in a tall picture', () => {
  const layout = 'main-and-side';
  expect(areasOf({ layout }, 3, { width: 90, height: 60 })).toEqual([
    [0, 0, 60, 60],
    [60, 0, 30, 30],
    [60, 30, 30, 30],
  ]);
  expect(areasOf({ layout }, 3, { width: 60, height: 90 })).toEqual([
    [0, 0, 60, 60],
    [0, 60, 30, 30],
    [30, 60, 30, 30],
  ]);
});

test('both views of a wipe span the whole picture', () => {
  const whole = { x: 0, y: 0, width: 100, height: 50 };
  expect(layOut({ layout: 'wipe', wipe: 0.3 }, 2, whole).placements).toEqual([
    { frame: whole, area: { ...whole, width: 30 } },
    { frame: whole, area: { ...whole, x: 30, width: 70 } },
  ]);
});
