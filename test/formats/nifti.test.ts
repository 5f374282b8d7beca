import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  type Vec3,
  affineFromAxes,
  affineFromSpacing,
  length,
  mapVec3,
  rotate,
  scale,
  transformPoint,
} from '../../src/volume/geometry.ts';
import { statisticsOf } from '../../src/volume/statistics.ts';
import { nearestIndex, valuesAtIndex } from '../../src/volume/volume.ts';
import { type NiftiOptions, writeNifti, writeNiftiPair } from '../support/nifti-writer.ts';
import { expectAxes, expectSpacing, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { TYPE_NAMES, encodeValues, extremesOf, ramp } from '../support/values.ts';
import { LABEL_XML, VALUES } from './samples.ts';

const cube = { dimensions: [2, 2, 2], values: VALUES };
const openCube = (options: Partial<NiftiOptions>) => open(writeNifti({ ...cube, ...options }));
const indices = ([x, y, z]: Vec3) =>
  ramp(x * y * z).map((n): Vec3 => [n % x, Math.floor(n / x) % y, Math.floor(n / x / y)]);

describe('orientation', () => {
  const size: Vec3 = [3, 4, 5];
  const step: Vec3 = [1, 2, 3];
  /** Every point of the phantom has a value of its own, so any mirror or swap shows. */
  const phantom = ([r, a, s]: Vec3) => Math.round(r + 100 * a + 10_000 * s);
  const orders = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));
  const storages = orders.flatMap((order) => ramp(8).map((flips) => ({ order, flips })));

  it.each(['qform', 'sform'])('gives one phantom from all 48 axis orders and flips, as %s', async (form) => {
    expect(storages).toHaveLength(48);
    for (const { order, flips } of storages) {
      const isFlipped = (worldAxis: number) => (flips >> worldAxis) & 1;
      const [i, j, k] = order.map((along) =>
        mapVec3((axis) => (axis === along ? step[axis] * (isFlipped(axis) ? -1 : 1) : 0)),
      );
      const affine = affineFromAxes(
        i,
        j,
        k,
        mapVec3((axis) => isFlipped(axis) * (size[axis] - 1) * step[axis]),
      );
      const dimensions = mapVec3((axis) => size[order[axis]]);
      const values = indices(dimensions).map((index) => phantom(transformPoint(affine, index)));
      const volume = await open(writeNifti({ dimensions, values, [form]: affine }));
      const points = indices(size).map((index) => mapVec3((axis) => index[axis] * step[axis]));
      expect(points.map((point) => valuesAtIndex(volume, nearestIndex(volume, point))?.[0])).toEqual(
        points.map(phantom),
      );
      expectAxes(volume, i, j, k);
      expect([volume.oriented, volume.warnings]).toEqual([true, []]);
    }
  });

  it('recovers any rotation from a quaternion', () => {
    const part = fc.integer({ min: -9, max: 9 });
    const axis = fc.tuple(part, part, part).filter((vector) => length(vector) > 0);
    const property = fc.asyncProperty(
      axis,
      fc.integer({ min: 0, max: 180 }),
      fc.constantFrom(2, -2),
      async (about, degrees, depth) => {
        const [i, j, k] = (
          [
            [1, 0, 0],
            [0, 3, 0],
            [0, 0, depth],
          ] as const
        ).map((side) => rotate(side, about, (degrees * Math.PI) / 180));
        expectAxes(
          await openCube({ qform: affineFromAxes(i, j, k, [7, 8, 9]), version: 2 }),
          i,
          j,
          k,
          [7, 8, 9],
        );
      },
    );
    return fc.assert(property, { seed: 1, numRuns: 100, examples: [[[1, 1, 0], 180, 2]] });
  });

  it('keeps a slight shear, and does not blame the qform for lacking it', async () => {
    const volume = await openCube({
      sform: affineFromAxes([1, 0, 0], [0, 1, 0], [0, 0.02, 1], [0, 0, 0]),
      qform: affineFromSpacing([1, 1, 1]),
    });
    expectAxes(volume, [1, 0, 0], [0, 1, 0], [0, 0.02, 1]);
    expect(volume.warnings).toEqual([]);
  });

  it.each([
    ['mirrored', affineFromSpacing([-1, 1, 1]), /mirrors the other/],
    ['shifted', affineFromSpacing([1, 1, 1], [30, 40, 0]), /disagree by up to 50 mm/],
  ])('uses the sform and warns when the qform is %s', async (_, qform, warning) => {
    const volume = await openCube({ sform: affineFromSpacing([1, 1, 1]), qform });
    expectAxes(volume, [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]);
    expect(notesOf(volume)).toMatch(warning);
  });

  it.each([0, NaN])('falls back to the qform when the sform is all %d', async (value) => {
    const volume = await openCube({ sform: Array(16).fill(value), qform: affineFromSpacing([-1, 2, 3]) });
    expectSpacing(volume, -1, 2, 3);
    expect(notesOf(volume)).toMatch(/sform is damaged/);
  });

  it('puts the spacing on the diagonal when there is no orientation, and says so', async () => {
    const volume = await openCube({ spacing: [2, 0, 4] });
    expectSpacing(volume, 2, 1, 4);
    expect(volume.oriented).toBe(false);
    expect(notesOf(volume)).toMatch(/no orientation[^]*no spacing along y,/);
  });

  it.each([
    ['metres', 1, 1000],
    ['micrometres and seconds', 3 + 8, 0.001],
    ['no unit', 0, 1],
  ])('converts %s to millimetres', async (_, units, factor) => {
    for (const form of ['qform', 'sform']) {
      const volume = await openCube({ [form]: affineFromSpacing([1, 2, 3], [4, 5, 6]), units });
      expectAxes(
        volume,
        ...(
          [
            [1, 0, 0],
            [0, 2, 0],
            [0, 0, 3],
            [4, 5, 6],
          ] as const
        ).map((column) => scale(column, factor)),
      );
    }
  });

  it('keeps a spacing of 1e-6', async () => {
    const volume = await openCube({ sform: affineFromSpacing([1e-6, 1e-6, 1e-6]) });
    expect(valuesAtIndex(volume, nearestIndex(volume, [1e-6, 0, 1e-6]))).toEqual([5]);
  });

  it('gives a single slice a thickness when its third axis is zero', async () => {
    const volume = await openCube({
      dimensions: [4, 2],
      sform: affineFromAxes([0, 2, 0], [0, 0, 2], [0, 0, 0], [0, 0, 0]),
    });
    expect(volume.dimensions).toEqual([4, 2, 1]);
    expectAxes(volume, [0, 2, 0], [0, 0, 2], [2, 0, 0]);
  });
});

describe('values', () => {
  it.each(TYPE_NAMES)('reads %s in both byte orders and versions', async (type) => {
    for (const bigEndian of [false, true]) {
      for (const version of [1, 2] as const) {
        expect(framesOf(await openCube({ values: extremesOf(type), type, bigEndian, version }))).toEqual([
          extremesOf(type),
        ]);
      }
    }
  });

  it('warns when 64-bit integers lose digits', async () => {
    const volume = await openCube({ dimensions: [2], values: [2n ** 63n + 1n, 1n], type: 'uint64' });
    expect(framesOf(volume)).toEqual([[2 ** 63, 1]]);
    expect(notesOf(volume)).toMatch(/rounded/);
  });

  it.each([
    [0, 5, 7],
    [NaN, NaN, 7],
    [2, NaN, 14],
    [-0.5, 10, 6.5],
  ])('takes slope %d and intercept %d to make 7 into %d', async (slope, intercept, last) => {
    expect(framesOf(await openCube({ slope, intercept }))[0][7]).toBe(last);
  });

  it.each([
    ['neighbours that half floats merge', [2048, 2049], 2048, 2049],
    ['large floats', [1e6, 1e6 + 0.0625], 1e6, 1e6 + 0.0625],
    ['small floats', [1e-6, 2e-6], Math.fround(1e-6), Math.fround(2e-6)],
    ['a constant', [7, 7], 7, 7],
    ['NaN and infinities', [NaN, Infinity, -Infinity, 1, 3], 1, 3],
    ['a wild outlier', [1, 2, 2 ** 100], 1, 2 ** 100],
  ])('keeps %s exactly', async (_, values, min, max) => {
    const volume = await openCube({ dimensions: [values.length], values });
    expect(framesOf(volume)).toEqual([values.map(Math.fround)]);
    expect(statisticsOf(volume)).toMatchObject({ min, max });
  });
});

describe('axes', () => {
  it.each([[[2, 2, 2, 1, 1, 1, 1]], [[2, 2, 2, 0]]])('drops the surplus axes of %j', async (dimensions) => {
    expect(await openCube({ dimensions })).toMatchObject({
      dimensions: [2, 2, 2],
      components: 1,
      frames: { length: 1 },
    });
  });

  it('gives each time point a buffer of its own, so that it can be transferred', async () => {
    const volume = await openCube({ dimensions: [2, 2, 1, 2] });
    expect(framesOf(volume)).toEqual([
      [0, 1, 2, 3],
      [4, 5, 6, 7],
    ]);
    expect(volume.frames.map(({ buffer }) => buffer.byteLength)).toEqual([16, 16]);
  });

  it('interleaves the components of a fifth axis', async () => {
    const volume = await openCube({ dimensions: [2, 1, 1, 2, 2] });
    expect([volume.components, framesOf(volume)]).toEqual([
      2,
      [
        [0, 4, 1, 5],
        [2, 6, 3, 7],
      ],
    ]);
  });

  it('shows more than four components as frames', async () => {
    const volume = await openCube({ dimensions: [1, 1, 1, 1, 8] });
    expect(framesOf(volume)).toEqual(VALUES.map((value) => [value]));
    expect(notesOf(volume)).toMatch(/8 values, which are shown as frames/);
  });

  it('reads colours unscaled, and complex numbers as two components', async () => {
    const colours = await openCube({ dimensions: [2], type: 'uint8', datatype: 2304, slope: 2 });
    expect([colours.rgb, valuesAtIndex(colours, [1, 0, 0])]).toEqual([true, [4, 5, 6, 7]]);
    const complex = await openCube({ dimensions: [4], datatype: 32, bigEndian: true });
    expect([complex.rgb, valuesAtIndex(complex, [1, 0, 0])]).toEqual([undefined, [2, 3]]);
  });
});

describe('headers', () => {
  it('finds the voxels when vox_offset is 0', async () => {
    expect(framesOf(await open(writeNifti(cube).fill(0, 108, 112)))).toEqual([VALUES]);
  });

  it('reads a pair with an extension, in capitals too', async () => {
    const { hdr, img } = writeNiftiPair({ ...cube, extension: LABEL_XML });
    const volume = await open({ 'A.HDR': hdr, 'A.IMG': img });
    expect(framesOf(volume)).toEqual([VALUES]);
    expect(volume.labels).toEqual(new Map([[3, { name: 'a <b>', color: [1, 0.5, 0] }]]));
  });

  it("reads Analyze with SPM's scale, and takes no orientation from the bytes where NIfTI has it", async () => {
    const { hdr, img } = writeNiftiPair({
      ...cube,
      sform: affineFromSpacing([-1, 2, 3]),
      slope: 2,
      bigEndian: true,
    });
    const volume = await open({ 'a.hdr': hdr.slice(0, 348).fill(0, 344), 'a.img': img });
    expectSpacing(volume, 1, 2, 3);
    expect([volume.oriented, framesOf(volume)[0][7]]).toEqual([false, 14]);
  });

  it('knows a label map by its intent, and survives damaged names', async () => {
    expect((await openCube({})).labels).toBeUndefined();
    expect((await openCube({ intent: 1002 })).labels).toEqual(new Map());
    expect(notesOf(await openCube({ extension: LABEL_XML.slice(0, 90) }))).toMatch(/label names .* damaged/);
  });

  it('names what it cannot read', async () => {
    expect(await refusal(writeNifti({ ...cube, datatype: 1536 }))).toMatch(/data type 1536/);
    expect(await refusal(writeNifti({ ...cube, intent: 3002, version: 2 }))).toMatch(/CIFTI/);
    const negative = writeNifti(cube);
    negative.set(encodeValues([-2, -2], 'int16'), 42);
    expect(await refusal(negative)).toMatch(/impossible size: .*-2 × -2 × 2/);
  });
});
