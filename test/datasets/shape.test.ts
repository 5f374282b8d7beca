import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Canvas, SPACING } from '../../datasets/head/canvas.ts';
import { box, plate, rod, sphere } from '../../datasets/head/primitives.ts';

const number = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((tenths) => tenths / 10);
const point = (reach) => fc.tuple(number(-reach, reach), number(-reach, reach), number(-reach, reach));

describe('shapes', () => {
  it('measure the distance to their surface', () => {
    expect(box([0, 0, 0], [4, 2, 1], 0, Math.PI / 2).distance(5, 8, 0)).toBeCloseTo(5);
    expect(rod([0, 0, 0, 1], [0, 0, 10, 2]).distance(0, 0, 15)).toBeCloseTo(3);
    const triangle = plate([0, 0, 0], [9, 0, 0], [0, 9, 0], 1);
    expect(triangle.distance(2, 2, -3)).toBeCloseTo(2);
    expect(triangle.distance(-3, -4, 0)).toBeCloseTo(4);
  });

  it('keep their distances inside the ball that they are pruned to', () => {
    const stroke = fc.tuple(
      fc.constantFrom('join', 'carve', 'within'),
      number(0, 6),
      point(20),
      number(1, 25),
    );
    fc.assert(
      fc.property(fc.array(stroke, { minLength: 1 }), point(20), point(2), (strokes, [x, y, z], offset) => {
        const shape = strokes.reduce(
          (sum, [operation, blend, centre, radius]) =>
            sum[operation](blend, sphere(centre, radius)).grown(0.5),
          sphere([0, 0, 0], 15),
        );
        const pruned = shape.near({ x, y, z, radius: Math.hypot(...offset), distance: 0 });
        const probe = [x + offset[0], y + offset[1], z + offset[2]];
        expect(pruned.distance(...probe)).toBeCloseTo(shape.distance(...probe), 9);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('paint their true volume, partial voxels included', () => {
    const canvas = new Canvas();
    canvas.paint(sphere([40, 0, 0], 30), { label: 1, hu: 0 }, { side: 'left' });
    const filled = canvas.hu.reduce((sum, hu) => sum + (hu + 1000) / 1000, 0) * SPACING ** 3;
    expect(filled / ((4 / 3) * Math.PI * 30 ** 3)).toBeCloseTo(1, 2);
  });
});
