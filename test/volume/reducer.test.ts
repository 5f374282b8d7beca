import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { affineFromAxes, affineFromSpacing } from '../../src/volume/geometry.ts';
import { partOf, readPart } from '../../src/volume/read-part.ts';
import { addSlices } from '../../src/volume/reducer.ts';
import { DEFAULT_BUDGET, planReduction } from '../../src/volume/reduction.ts';
import { analyse } from '../../src/volume/scan.ts';
import { forAll } from '../support/arbitraries.ts';
import { expectPart, noise, partWithin, placeIn } from '../support/parts.ts';

const SHEARED = affineFromAxes([0, -0.5, 0.1], [1, 0, 0], [0.2, 0, 1.5], [10, 20, -30]);
const count = ([x, y, z]) => x * y * z;
const volumeOf = (dimensions, frames, rest = {}) => ({
  ...{ dimensions, frames, worldFromVoxel: SHEARED, oriented: true, components: 1 },
  ...{ slope: 1, intercept: 0, warnings: [], ...rest },
});
const voxels = (most) => ({ ...DEFAULT_BUDGET, voxels: most });
const side = fc.integer({ min: 1, max: 11 });
const sized = fc
  .tuple(side, side, side)
  .chain((dimensions) => fc.tuple(fc.constant(dimensions), partWithin(dimensions)));

describe('the plan', () => {
  const plan = (dimensions, spacing, part = {}, frames = 1) =>
    planReduction(
      { dimensions, worldFromVoxel: affineFromSpacing(spacing), components: 1, bytesPerValue: 2, frames },
      part,
    );

  it.each([
    ['leaves an ordinary CT whole', [512, 512, 1000], [0.7, 0.7, 0.6], 1, [1, 1, 1]],
    ['shortens only the axis that is too long', [100, 4100, 100], [1, 1, 1], 1, [1, 3, 1]],
    ['makes cubes of cubes', [2048, 2048, 1000], [1, 1, 1], 1, [2, 2, 2]],
    ['spares thick slices', [2048, 2048, 500], [0.2, 0.2, 2], 1, [2, 2, 1]],
    ['merges thin slices first', [1024, 1024, 2000], [1, 1, 0.2], 1, [1, 1, 4]],
    ['counts every frame', [128, 128, 128], [1, 1, 1], 2000, [2, 2, 2]],
  ])('%s', (_, dimensions, spacing, frames, factors) => {
    expect(plan(dimensions, spacing, {}, frames).factors).toEqual(factors);
  });

  it('could not be finer along any axis', () => {
    const large = fc.integer({ min: 1, max: 9000 });
    const step = fc.constantFrom(0.1, 0.5, 1, 3);
    forAll(
      [fc.tuple(large, large, large), fc.tuple(step, step, step), fc.integer({ min: 1, max: 1e9 })],
      (size, spacing, most) => {
        const { factors } = plan(size, spacing, { budget: { side: 2048, voxels: most, bytes: Infinity } });
        const fits = (tried) => {
          const sides = size.map((length, axis) => Math.ceil(length / tried[axis]));
          return Math.max(...sides) <= 2048 && count(sides) <= most;
        };
        expect(fits(factors)).toBe(true);
        expect([0, 1, 2].some((axis) => fits(factors.with(axis, factors[axis] - 1)))).toBe(false);
      },
    );
  });

  it('keeps a frame under 2 GiB whatever the budget', () => {
    const budget = { side: Infinity, voxels: Infinity, bytes: Infinity };
    expect(plan([1024, 1024, 1024], [1, 1, 1], { budget }).dimensions).toEqual([1024, 1024, 512]);
  });

  it('rounds a region outwards, cuts it to the source, and refuses one that misses it', () => {
    const region = { min: [-5, 1.7, 2], max: [3.2, 2.1, 99] };
    expect(plan([8, 8, 8], [1, 1, 1], { region })).toMatchObject({ min: [0, 1, 2], max: [4, 3, 8] });
    expect(() => plan([8, 8, 2], [1, 1, 1], { region })).toThrow(/holds none of the 8 × 8 × 2 voxels/);
  });
});

describe('a part', () => {
  it('holds the mean or the middle of each block, where its affine says', () => {
    const Type = fc.constantFrom(Int8Array, Uint16Array, Float32Array);
    forAll(
      [sized, Type, fc.integer({ min: 1, max: 3 })],
      ([dimensions, part], Type, components) => {
        const values = noise(2 * components * count(dimensions));
        const frames = [
          Type.from(values.slice(0, values.length / 2)),
          Type.from(values.slice(values.length / 2)),
        ];
        const whole = volumeOf(dimensions, frames, { components });
        expectPart(partOf(whole, part), whole, part);
      },
      100,
    );
  });

  it('leaves NaN and padding out of its means, unless a block has nothing else', () => {
    forAll(
      [sized],
      ([dimensions, part]) => {
        const holed = (Type, hole) => [
          Type.from(noise(count(dimensions)), (value) => (value < 170 ? hole : value)),
        ];
        for (const whole of [
          volumeOf(dimensions, holed(Float32Array, NaN)),
          volumeOf(dimensions, holed(Int16Array, -2000), {
            slope: -0.1,
            intercept: 0.3,
            padding: [200.3, 200.3],
          }),
        ])
          expectPart(partOf(whole, part), whole, part);
      },
      50,
    );
  });

  it('is the same in whatever boxes and order its voxels come', async () => {
    const dimensions = [11, 9, 7];
    const values = Int16Array.from(noise(count(dimensions)));
    const whole = volumeOf(dimensions, [values]);
    const check = async (part, tile, seed) => {
      const starts = (axis) =>
        Array.from({ length: Math.ceil(dimensions[axis] / tile[axis]) }, (_, at) => at * tile[axis]);
      const corners = starts(0).flatMap((i) => starts(1).flatMap((j) => starts(2).map((k) => [i, j, k])));
      const [shuffled] = fc.sample(fc.shuffledSubarray(corners, { minLength: corners.length }), {
        seed,
        numRuns: 1,
      });
      const volume = await readPart(
        { description: whole, frames: 1, Type: Int16Array },
        part,
        async (sink) => {
          for (const min of shuffled) {
            const max = min.map((start, axis) => Math.min(start + tile[axis], dimensions[axis]));
            sink.add(values, {
              min,
              max,
              frame: 0,
              component: 0,
              first: min[0] + 11 * min[1] + 99 * min[2],
              strides: [1, 11, 99],
            });
          }
          return {};
        },
      );
      expectPart(volume, whole, part);
    };
    await fc.assert(fc.asyncProperty(partWithin(dimensions), fc.tuple(side, side, side), fc.nat(), check), {
      seed: 1,
      numRuns: 50,
    });
  });

  it('says once by how much the source was reduced, but not of a region', () => {
    const whole = volumeOf([8, 8, 9], [Float32Array.from(noise(576))], {
      worldFromVoxel: affineFromSpacing([1, 1, 1]),
    });
    const twice = partOf(partOf(whole, { budget: voxels(320) }), { budget: voxels(80) });
    expect(twice.warnings).toEqual([
      expect.stringMatching(/reduced by 2 × 2 × 2, from 8 × 8 × 9 to 4 × 4 × 5 voxels/),
    ]);
    expect(placeIn(twice.whole, twice)).toEqual({ factors: [2, 2, 2], min: [0, 0, 0] });
    expect(partOf(whole, { region: { min: [0, 0, 0], max: [2, 2, 2] } }).warnings).toEqual([]);
    expect(partOf(whole, {})).toBe(whole);
  });

  it('is made smaller until its memory is granted, or refused if it must be exact', async () => {
    const whole = volumeOf([8, 8, 8], [Uint8Array.from(noise(512))]);
    function Scarce(length) {
      if (length > 100) throw new RangeError('Array buffer allocation failed');
      return new Uint8Array(length);
    }
    const source = { description: whole, frames: 1, Type: Object.assign(Scarce, { BYTES_PER_ELEMENT: 1 }) };
    const feed = async (sink) => (addSlices(sink, whole.frames[0], whole, 0, 0), {});
    const volume = await readPart(source, {}, feed);
    expectPart(volume, whole, { budget: voxels(100) });
    expect(volume.warnings).toEqual([expect.stringContaining('reduced')]);
    await expect(readPart(source, { isExact: true }, feed)).rejects.toThrow(/too large to hold/);
  });
});

describe('labels are not blended', () => {
  const dimensions = [35, 6, 6];
  const stripes = (width) => [
    new Uint8Array(count(dimensions)).map((_, at) => [0, 10, 200][Math.floor((at % 35) / width) % 3]),
  ];
  const labelsIn = ({ frames }) => [...new Set(frames[0])].sort((a, b) => a - b);
  const budget = { ...DEFAULT_BUDGET, side: 9 };

  it.each([
    ['where the file says so', volumeOf(dimensions, stripes(1), { labels: new Map() }), { asLabels: false }],
    ['where they are used as labels', volumeOf(dimensions, stripes(1)), { asLabels: true }],
    ['where they only look like labels', volumeOf(dimensions, stripes(5)), {}],
  ])('%s', (_, whole, part) => {
    expect(labelsIn(partOf(whole, { ...part, budget }))).toEqual([0, 10, 200]);
  });

  it('and are still known as labels when each is one voxel wide', () => {
    expect(analyse(partOf(volumeOf(dimensions, stripes(5)), { budget })).kind).toBe('labels');
  });

  it('but an image is, even a flat one that names its modality', () => {
    for (const whole of [
      volumeOf(dimensions, stripes(1)),
      volumeOf(dimensions, stripes(5), { modality: 'MR' }),
    ])
      expectPart(partOf(whole, { budget }), whole, { budget });
  });
});

describe('an image is not taken for a label map', () => {
  const dimensions = [64, 64, 64];
  const made = (valueAt) =>
    volumeOf(dimensions, [
      new Uint8Array(64 ** 3).map((_, at) => valueAt(at & 63, (at >> 6) & 63, at >> 12)),
    ]);
  const radius = (i, j, k) => Math.hypot(i - 31.5, j - 31.5, k - 31.5);

  it('when averaging has smoothed its noise away', () => {
    const noisy = made((i, j) => (j < 32 ? 0 : 99 + 2 * (i & 1)));
    const reduced = partOf(noisy, { budget: { ...DEFAULT_BUDGET, side: 32 } });
    expect([new Set(reduced.frames[0]), analyse(reduced).kind]).toEqual([new Set([0, 100]), 'general']);
  });

  it('when it is flat but for soft edges, as a coarse level of a store is', () => {
    const ball = made(
      (...at: [number, number, number]) => 100 * Math.min(Math.max(28 - radius(...at), 0), 1),
    );
    expect(analyse(ball).kind).toBe('general');
  });

  it('but thin layers of tissue are', () => {
    const layers = made((...at: [number, number, number]) => Math.min(Math.max(28 - radius(...at), 0), 3));
    expect(analyse(layers).kind).toBe('labels');
  });
});
