import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type Files, expectAxes, framesOf, notesOf, open, refusal } from '../../support/open-files.ts';
import { zarrArray } from '../samples.ts';

const voxels = (count: number) => ({ side: 2048, voxels: count, bytes: 2 ** 30 });
const transform = (scale: number[], translation = [0, 0, 0]) => ({
  coordinateTransformations: [{ scale }, { translation }],
});

/** A pyramid with no chunks, whose levels hold their own numbers. Shapes are z, y, x. */
function pyramid(...levels: { shape: number[] }[]): Files {
  const datasets = levels.map((stated, level) => ({ path: `${level}`, ...stated, shape: undefined }));
  return Object.fromEntries([
    ['.zattrs', JSON.stringify({ multiscales: [{ axes: ['z', 'y', 'x'], datasets }] })],
    ...levels.map(({ shape }, level) => [
      `${level}/.zarray`,
      zarrArray({ shape, chunks: shape, fill_value: level }),
    ]),
  ]);
}

it('covers any region, by less than a voxel more, from the finest level that fits', async () => {
  const axis = fc
    .record({
      size: fc.integer({ min: 1, max: 6 }),
      factor: fc.integer({ min: 1, max: 3 }),
      step: fc.constantFrom(0.1, 0.7, 3),
    })
    .chain((along) =>
      fc
        .uniqueArray(fc.nat(along.size * along.factor), { minLength: 2, maxLength: 2 })
        .map((ends) => ({ ...along, min: Math.min(...ends), max: Math.max(...ends) })),
    );
  const property = fc.asyncProperty(
    fc.tuple(axis, axis, axis),
    fc.integer({ min: -50, max: 50 }),
    async (axes, start) => {
      const zyx = (pick) => axes.map(pick).reverse() as number[];
      const files = pyramid(
        {
          shape: zyx(({ size, factor }) => size * factor),
          ...transform(
            zyx(({ step }) => step),
            zyx(() => start),
          ),
        },
        {
          shape: zyx(({ size }) => size),
          ...transform(
            zyx(({ step, factor }) => step * factor),
            zyx(({ step, factor }) => start + (step * (factor - 1)) / 2),
          ),
        },
      );
      const region = { min: axes.map(({ min }) => min), max: axes.map(({ max }) => max) } as never;
      const counts = axes.map(({ min, max, factor }) => Math.ceil(max / factor) - Math.floor(min / factor));
      const most = counts[0] * counts[1] * counts[2];
      const volume = await open(files, { region, budget: voxels(most) });
      const level = axes.reduce((count, { min, max }) => count * (max - min), 1) > most ? 1 : 0;
      expect([volume.frames[0][0], volume.dimensions]).toEqual([level, counts]);
      axes.forEach(({ min, step, factor: coarse }, index) => {
        const factor = level === 1 ? coarse : 1;
        const centre = Math.floor(min / factor) * factor + (factor - 1) / 2;
        expect(volume.worldFromVoxel[5 * index]).toBeCloseTo(step * factor, 6);
        expect(volume.worldFromVoxel[12 + index]).toBeCloseTo(start + step * centre, 6);
      });
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 60 });
});

it('reads any region of frames and channels, however they are chunked', async () => {
  const shape = [2, 3, 3, 4, 5];
  const indexIn = (sizes: number[], at: number) =>
    sizes.map((size, axis) => Math.floor(at / sizes.slice(axis + 1).reduce((a, b) => a * b, 1)) % size);
  const all = (sizes: number[]) =>
    Array.from({ length: sizes.reduce((a, b) => a * b) }, (_, at) => indexIn(sizes, at));
  const valueAt = (index: number[]) => index.reduce((value, digit) => 10 * value + digit);
  const chunking = fc.tuple(...shape.map((size) => fc.integer({ min: 2, max: size + 1 })));
  const property = fc.asyncProperty(
    chunking,
    fc.tuple(fc.nat(4), fc.nat(3), fc.nat(2)),
    async (chunks, min) => {
      const files: Files = { '.zarray': zarrArray({ shape, chunks, dtype: '<u2' }) };
      for (const position of all(shape.map((size, axis) => Math.ceil(size / chunks[axis])))) {
        const values = all(chunks).map((index) =>
          valueAt(index.map((step, axis) => step + position[axis] * chunks[axis])),
        );
        files[position.join('.')] = new Uint8Array(Uint16Array.from(values).buffer);
      }
      const volume = await open(files, { region: { min, max: [5, 4, 3] } });
      const places = all([3 - min[2], 4 - min[1], 5 - min[0], 3]);
      expect(framesOf(volume)).toEqual(
        [0, 1].map((t) => places.map(([z, y, x, c]) => valueAt([t, c, z + min[2], y + min[1], x + min[0]]))),
      );
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 20 });
});

it('places a level that states no scale by its size', async () => {
  const volume = await open(pyramid({ shape: [3, 13, 16] }, { shape: [3, 3, 4] }), { budget: voxels(36) });
  expectAxes(volume, [4, 0, 0], [0, 4, 0], [0, 0, 1], [1.5, 1.5, 0]);
});

it('warns of a level whose scale cannot be right', async () => {
  const levels = (scale: number[]) =>
    pyramid({ shape: [9, 9, 9], ...transform([1, 1, 1]) }, { shape: [4, 4, 4], ...transform(scale) });
  expect(notesOf(await open(levels([2, 2, 2]), { budget: voxels(64) }))).not.toContain('wrong');
  expect(notesOf(await open(levels([1, 2, 2]), { budget: voxels(64) }))).toContain(
    'level "1" is not as large',
  );
});

it('thins the slices of a fine level, where every level has too many', async () => {
  const files = pyramid({ shape: [12, 8, 8] }, { shape: [12, 4, 4] }, { shape: [12, 2, 2] });
  expect((await open(files, { budget: { ...voxels(512), side: 8 } })).dimensions).toEqual([8, 8, 6]);
});

it('does without a coarser level that is missing or damaged', async () => {
  const files = pyramid(...[16, 8, 4, 2].map((side) => ({ shape: [side, side, side] })));
  delete files['1/.zarray'];
  const volume = await open({ ...files, '2/.zarray': '{' }, { budget: voxels(512) });
  expect([volume.frames[0][0], volume.dimensions]).toEqual([3, [2, 2, 2]]);
});

it('never passes off a coarser level as the full resolution', async () => {
  const files = pyramid({ shape: [4, 4, 4] }, { shape: [2, 2, 2] });
  expect(await refusal(files, { budget: voxels(8), isExact: true })).toContain('too large to hold at full');
});

it('gives a coarser level, with a warning, to a reader that accepts one, but averages none down', async () => {
  const files = pyramid({ shape: [4, 4, 4] }, { shape: [2, 2, 2] });
  const part = { isExact: true, acceptsLevel: true };
  const volume = await open(files, { ...part, budget: voxels(8) });
  expect([framesOf(volume)[0][0], notesOf(volume)]).toEqual([1, expect.stringContaining('by 2 × 2 × 2')]);
  expect(await refusal(files, { ...part, budget: voxels(4) })).toContain('too large to hold at full');
});

it('does without a level of another type, whose values are on another scale', async () => {
  const files = pyramid({ shape: [4, 4, 4] }, { shape: [2, 2, 2] });
  files['1/.zarray'] = zarrArray({ dtype: '<f8', fill_value: 1 });
  expect(framesOf(await open(files, { budget: voxels(8) }))).toEqual([Array(8).fill(0)]);
});

it('refuses a region outside the image, and chunks of no size', async () => {
  const files = pyramid({ shape: [4, 4, 4] }, { shape: [2, 2, 2] });
  expect(await refusal(files, { region: { min: [4, 0, 0], max: [6, 4, 4] } })).toContain(
    'none of the 4 × 4 × 4',
  );
  expect(await refusal({ '.zarray': zarrArray({ chunks: [-1, -2, 2] }) })).toContain(
    'impossible size: -1 × -2',
  );
});
