import { expect, test } from 'vitest';
import { detailBudget, firstBudget, shareOut } from '../../src/viewer/budget.ts';
import { sourceKey } from '../../src/scene/sources.ts';
import { fits } from '../../src/viewer/stock.ts';
import { Studio } from '../../src/viewer/studio.ts';
import { planReduction } from '../../src/volume/reduction.ts';
import { phantom, scanOf } from '../support/phantoms.ts';

const [MIB, GIB] = [2 ** 20, 2 ** 30];
const allowanceOf = (bytes, textureBytes = 4 * GIB) => ({ bytes, side: 2048, textureBytes });
const CT = [512, 512, 1000];

/** Only the size of its source counts. */
function claimant(dimensions, { type = Int16Array, asLabels = false, frames = 1, origin = {} } = {}) {
  const volume = phantom((_, [i]) => 3 * i, { dimensions: [2, 2, 2], type: type as never });
  const whole = { dimensions, worldFromVoxel: volume.worldFromVoxel };
  return {
    scan: scanOf({ ...volume, frames: Array(frames).fill(volume.frames[0]), whole }),
    origin,
    asLabels,
    isLayer: !asLabels,
  };
}

function sizeRead({ scan: { volume } }, budget) {
  const size = {
    ...volume.whole,
    components: 1,
    frames: volume.frames.length,
    bytesPerValue: volume.frames[0].BYTES_PER_ELEMENT,
  };
  return planReduction(size, { budget }).dimensions;
}
const sizesRead = (allowance, claimants) =>
  shareOut(allowance, claimants).map((budget, index) => sizeRead(claimants[index], budget));
const count = ([a, b, c]: readonly number[]) => a * b * c;

test('a CT of 512 × 512 × 1000 is read whole at once within 1 GiB, and stays so beside its label map within 2', () => {
  expect(sizeRead(claimant(CT), firstBudget(allowanceOf(GIB), {} as never))).toEqual(CT);
  expect(sizesRead(allowanceOf(GIB), [claimant(CT)])).toEqual([CT]);
  const labels = claimant(CT, { type: Uint8Array as never, asLabels: true });
  expect(sizesRead(allowanceOf(2 * GIB), [claimant(CT), labels])).toEqual([CT, CT]);
});

test('a small layer stays whole and leaves the rest to the large ones, which share it evenly', () => {
  const [small, large] = [
    [128, 128, 128],
    [2000, 2000, 2000],
  ];
  const floats = { type: Float32Array as never };
  const budgets = shareOut(allowanceOf(GIB), [
    claimant(large, floats),
    claimant(small, floats),
    claimant(large, floats),
  ]);
  const each = (768 * MIB - 8 * MIB) / 2 / 4;
  expect(budgets.map(({ voxels }) => voxels)).toEqual([each, 128 ** 3, each]);
});

test('the device limits a side and a texture, whatever the memory', () => {
  expect(sizesRead(allowanceOf(8 * GIB), [claimant([3000, 8, 8])])).toEqual([[1500, 8, 8]]);
  const [size] = sizesRead(allowanceOf(8 * GIB, 256 * MIB), [claimant(CT)]);
  expect(2 * count(size)).toBeLessThanOrEqual(256 * MIB);
  expect(2 * count(size)).toBeGreaterThan(128 * MIB);
});

test('a small volume takes four bytes a voxel only where memory is ample', () => {
  const [allowance, size] = [allowanceOf(64 * MIB), [256, 256, 256]];
  expect(count(sizesRead(allowance, [claimant(size)])[0])).toBeLessThanOrEqual((48 * MIB) / 4);
  expect(sizesRead({ ...allowance, isFrugal: true }, [claimant(size)])).toEqual([size]);
});

test('four bytes a voxel are given up before resolution is', () => {
  const limits = { maxTextureDimension3D: 2048, maxBufferSize: GIB };
  const studio = new Studio({ caution: 1, renderer: { device: { limits } } } as never, GIB);
  const size = [512, 512, 256];
  const isFrugalAndSize = (layers) => {
    const claimants = Array.from({ length: layers }, () => claimant(size));
    const allowance = studio.allowanceFor({ holdings: new Map(claimants.entries()) } as never);
    return [allowance.isFrugal, sizesRead(allowance, claimants).at(-1)];
  };
  expect([3, 4].map(isFrugalAndSize)).toEqual([
    [false, size],
    [true, size],
  ]);
});

test('a file of doubles is not read twice for the little more that its first budget left', () => {
  const held = claimant([2000, 2000, 2000], { type: Float64Array as never });
  const scene = { layers: [{ source: 'wide' }] };
  const budget = firstBudget(allowanceOf(2 * GIB, GIB), held.origin as never);
  const stock = { holdings: new Map([[sourceKey(scene.layers[0]), { ...held, budget }]]) } as never;
  expect([2, 4].map((gibs) => fits(scene, stock, allowanceOf(gibs * GIB, GIB)))).toEqual([true, false]);
});

test('all frames count, unless they are the host’s', () => {
  const size = [256, 256, 256];
  const [read] = sizesRead(allowanceOf(GIB), [claimant(size, { frames: 100 })]);
  expect(200 * count(read)).toBeLessThanOrEqual(768 * MIB);
  expect(
    sizesRead(allowanceOf(GIB), [claimant(size, { frames: 100, origin: { isInMemory: true } })]),
  ).toEqual([size]);
});

test('a store’s first picture needs under 10 MB', () => {
  expect(firstBudget(allowanceOf(8 * GIB), { isStreamed: true } as never).bytes).toBeLessThan(10e6);
});

test('details share a quarter of the memory, and leave room for their successors', () => {
  const floats = claimant(CT, { type: Float32Array as never });
  expect(4 * detailBudget(allowanceOf(GIB), 2 * MIB, 4, floats).voxels).toBe(64 * MIB);
  expect(4 * detailBudget(allowanceOf(GIB), 768 * MIB, 1, floats).voxels).toBe(128 * MIB);
});
