import fc from 'fast-check';
import { expect } from 'vitest';

const AXES = [0, 1, 2];
const product = (numbers) => numbers.reduce((all, number) => all * number, 1);

/** A budget that is small for these dimensions, and perhaps a region of them. */
export const partWithin = (dimensions) =>
  fc
    .record({
      budget: fc.record({
        side: fc.integer({ min: 1, max: Math.max(...dimensions) + 1 }),
        voxels: fc.integer({ min: 1, max: 2 * product(dimensions) }),
        bytes: fc.constantFrom(Infinity, 200),
      }),
      ends: fc.option(fc.tuple(...dimensions.map((size) => fc.tuple(fc.nat(size - 1), fc.nat(size - 1)))), {
        freq: 2,
      }),
      asLabels: fc.boolean(),
    })
    .map(({ ends, ...part }) => ({
      ...part,
      ...(ends && {
        region: {
          min: ends.map((pair) => Math.min(...pair)),
          max: ends.map((pair) => Math.max(...pair) + 1),
        },
      }),
    }));

/** Which of the whole's voxels each of the part's stands for, told from the two affines alone. */
export function placeIn(whole, part) {
  const columnOf = ({ worldFromVoxel }, index) => worldFromVoxel.slice(4 * index, 4 * index + 3);
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) =>
    AXES.map((at) => a[(at + 1) % 3] * b[(at + 2) % 3] - a[(at + 2) % 3] * b[(at + 1) % 3]);
  const inVoxels = (vector) =>
    AXES.map((axis) => {
      const normal = cross(columnOf(whole, (axis + 1) % 3), columnOf(whole, (axis + 2) % 3));
      return Math.round((1e6 * dot(vector, normal)) / dot(columnOf(whole, axis), normal)) / 1e6 + 0;
    });
  const steps = AXES.map((axis) => inVoxels(columnOf(part, axis)));
  const factors = AXES.map((axis) => steps[axis][axis]);
  expect(steps).toEqual(AXES.map((axis) => AXES.map((other) => (other === axis ? factors[axis] : 0))));
  const centre = inVoxels(columnOf(part, 3).map((at, axis) => at - columnOf(whole, 3)[axis]));
  const min = AXES.map((axis) => centre[axis] - (factors[axis] - 1) / 2);
  expect([...factors, ...min].every(Number.isInteger)).toBe(true);
  return { factors, min };
}

/** Expects `volume` to be the part that was asked for of `whole`, by working out each of its voxels the slow way. */
export function expectPart(volume, whole, { budget, region, asLabels }) {
  const { dimensions, components, frames } = volume;
  const { factors, min } = placeIn(whole, volume);
  const asked = region ?? { min: [0, 0, 0], max: whole.dimensions };
  expect(min).toEqual(asked.min);
  expect(dimensions).toEqual(AXES.map((axis) => Math.ceil((asked.max[axis] - min[axis]) / factors[axis])));
  if (budget) {
    expect(Math.max(...dimensions)).toBeLessThanOrEqual(budget.side);
    expect(product(dimensions)).toBeLessThanOrEqual(budget.voxels);
    if (product(dimensions) > 1)
      expect(frames.length * frames[0].byteLength).toBeLessThanOrEqual(budget.bytes);
  }
  const isAll = product(dimensions) === product(whole.dimensions);
  expect(volume.whole).toEqual(
    isAll ? undefined : { dimensions: whole.dimensions, worldFromVoxel: whole.worldFromVoxel },
  );

  const [low, high] = whole.padding ?? [];
  const isMeasured = (stored) => {
    const value = stored * whole.slope + whole.intercept;
    return Number.isFinite(value) && !(value >= low && value <= high);
  };
  const expected = whole.frames.map((source) =>
    new source.constructor(product(dimensions) * components).map((_, at) => {
      const voxel = Math.floor(at / components);
      const index = AXES.map(
        (axis) => Math.floor(voxel / product(dimensions.slice(0, axis))) % dimensions[axis],
      );
      const [is, js, ks] = AXES.map((axis) => {
        const block = Array.from(
          { length: factors[axis] },
          (_, step) => min[axis] + index[axis] * factors[axis] + step,
        );
        const inside = block.filter((place) => place < whole.dimensions[axis]);
        return asLabels ? [inside[factors[axis] >> 1] ?? inside.at(-1)] : inside;
      });
      const [width, height] = whole.dimensions;
      const values = ks.flatMap((k) =>
        js.flatMap((j) =>
          is.map((i) => source[(i + width * (j + height * k)) * components + (at % components)]),
        ),
      );
      const measured = values.filter(isMeasured);
      if (measured.length === 0) return values[0];
      const mean = measured.reduce((sum, value) => sum + value) / measured.length;
      return source.constructor.name.startsWith('Float') ? mean : Math.round(mean);
    }),
  );
  expect(frames).toEqual(expected);
}

/** Values from 0 to 250 with no pattern that could hide a wrong index. */
export const noise = (count) =>
  Array.from({ length: count }, (_, at) => (Math.imul(at + 1, 2654435761) >>> 9) % 251);
