import { afterAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { findVolumes } from '../../../src/formats/find-volumes.ts';
import { inputFromUrls } from '../../../src/formats/url-input.ts';
import { type Volume, nearestIndex, valuesAtIndex } from '../../../src/volume/volume.ts';
import { expectAxes, notesOf } from '../../support/open-files.ts';
import { LAYOUTS, SPACING, type VirtualZarr, serveVirtualZarr } from '../../support/virtual-zarr.ts';

const huge = await serveVirtualZarr();
/** Levels of 4³, 2³ and 1 chunks. */
const small = await serveVirtualZarr({ side: 32, chunk: 8 });
const flat = await serveVirtualZarr({ side: 32, chunk: 8, levels: 1 });
const labels = await serveVirtualZarr({ side: 32, chunk: 8, levels: 1, isLabelMap: true });
const stores = [huge, small, flat, labels];
afterAll(() => stores.forEach((store) => store.close()));
beforeEach(() => stores.forEach((store) => store.reset()));
// Back-off is a random share of its longest wait.
vi.spyOn(Math, 'random').mockReturnValue(0);

const cube = (side: number) => [side, side, side] as const;
const budgetOf = (side: number) => ({ side: 2048, voxels: side ** 3, bytes: 2 ** 30 });
const candidateAt = async (url: string) => (await findVolumes(await inputFromUrls([url])))[0];
const chunkRequests = ({ traffic }: VirtualZarr) =>
  traffic.requests.filter((line) => /\/\d+\/\d+\/\d+/.test(line));
const isCorner = ({ position }) => position.every((step) => step < 2);

function voxelsOf({ dimensions: [width, height, depth] }: Volume, valueAt: (i, j, k) => number) {
  return Uint8Array.from({ length: width * height * depth }, (_, at) =>
    valueAt(at % width, Math.floor(at / width) % height, Math.floor(at / width / height)),
  );
}

function expectVoxels(volume: Volume, valueAt: (i, j, k) => number) {
  const expected = voxelsOf(volume, valueAt);
  expect(expected.some((value) => value !== expected[0])).toBe(true);
  expect(expected.findIndex((value, at) => value !== volume.frames[0][at])).toBe(-1);
}

/** Expects the voxels of a level from `first` on, each in its place in the world. */
function expectLevel(volume: Volume, store: VirtualZarr, level: number, first: readonly number[] = cube(0)) {
  const step = SPACING * 2 ** level;
  const origin = first.map((index) => (index + 0.5) * step - SPACING / 2);
  expectAxes(volume, [step, 0, 0], [0, step, 0], [0, 0, step], origin);
  expectVoxels(volume, (i, j, k) => store.valueAt(level, first[0] + i, first[1] + j, first[2] + k));
}

describe.each(LAYOUTS)('a pyramid of 4096³ as %s', (layout) => {
  it('gives its first picture from the coarsest level, for under 1 MB', async () => {
    const candidate = await candidateAt(huge.url(layout));
    expect([candidate.dimensions, candidate.isStreamed]).toEqual([cube(4096), true]);
    const volume = await candidate.read({ budget: budgetOf(100) });
    expectLevel(volume, huge, 6);
    expect(volume.whole).toMatchObject({ dimensions: cube(4096), isStreamed: true });
    expectAxes(volume.whole as Volume, [SPACING, 0, 0], [0, SPACING, 0], [0, 0, SPACING], cube(0));
    expect(notesOf(volume)).not.toContain('reduced');
    expect(huge.traffic.bytes).toBeLessThan(1e6);
  });

  it('gives a region from the finest level that fits, down to single voxels', async () => {
    const candidate = await candidateAt(huge.url(layout));
    const region = { min: [4064, 2048, 2032], max: [4096, 2080, 2064] } as const;
    const coarse = await candidate.read({ region, budget: budgetOf(8) });
    expect(coarse.dimensions).toEqual(cube(8));
    expectLevel(coarse, huge, 2, [1016, 512, 508]);

    const fine = await candidate.read({ region, budget: budgetOf(32) });
    expect([fine.dimensions, fine.whole]).toEqual([cube(32), coarse.whole]);
    expectLevel(fine, huge, 0, region.min);
    const tip = nearestIndex(fine, [4094 * SPACING, 2048 * SPACING, 2048 * SPACING]);
    expect(valuesAtIndex(fine, tip)).toEqual([255]);
    expect([...huge.traffic.levels]).toEqual([2, 0]);
  });
});

describe.each(LAYOUTS)('a small store as %s', (layout) => {
  it('is read whole, six requests at a time, and only once by reads that overlap or follow', async () => {
    const candidate = await candidateAt(small.url(layout));
    const [volume, twin] = await Promise.all([candidate.read({}), candidate.read({})]);
    expectLevel(volume, small, 0);
    expect([twin, volume.whole]).toEqual([volume, undefined]);
    expect(await candidate.read({})).toEqual(volume);
    // A shard also has its size and its index asked for.
    expect(chunkRequests(small)).toHaveLength(layout === 'sharded' ? 66 : 64);
    expect(small.traffic.mostAtOnce).toBeGreaterThan(1);
    expect(small.traffic.mostAtOnce).toBeLessThanOrEqual(6);
  });

  it('has its absent chunks filled', async () => {
    small.faults.isAbsent = isCorner;
    const volume = await (await candidateAt(small.url(layout))).read({});
    expectVoxels(volume, (i, j, k) => (Math.max(i, j, k) < 16 ? 0 : small.valueAt(0, i, j, k)));
    // A shard's index says which chunks are empty, so those cannot have been lost.
    expect(/lacks were read as empty: 8\./.test(notesOf(volume))).toBe(layout !== 'sharded');
  });

  it('aborts its requests when cancelled, and can be read again', async () => {
    const candidate = await candidateAt(small.url(layout));
    const controller = new AbortController();
    let stalled = 0;
    small.faults.stalls = ({ position }) => position.some((step) => step > 0) && ++stalled > 0;
    const reading = candidate.read({ signal: controller.signal });
    await vi.waitUntil(() => stalled === 6, { timeout: 30_000, interval: 5 });
    controller.abort();
    await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
    await vi.waitUntil(() => small.open === 0, { timeout: 30_000, interval: 5 });
    expect([small.traffic.abandoned, stalled]).toEqual([6, 6]);
    small.resume();
    expectLevel(await candidate.read({}), small, 0);
  });

  it('sends the query of a signed address with every request', async () => {
    small.faults.query = 'sig=a%2Fb&expires=9';
    const volume = await (await candidateAt(`${small.url(layout)}?sig=a%2Fb&expires=9`)).read({});
    expectLevel(volume, small, 0);
    expect(notesOf(volume)).not.toContain('empty');
  });
});

it('downloads a shard once from a server that ignores ranges', async () => {
  small.faults.ignoresRange = true;
  expectLevel(await (await candidateAt(small.url('sharded'))).read({}), small, 0);
  expect(chunkRequests(small)).toHaveLength(3);
});

describe('a store with no level that fits', () => {
  it('is averaged, and says so', async () => {
    const candidate = await candidateAt(flat.url());
    const volume = await candidate.read({ budget: budgetOf(16), asLabels: false });
    const corners = Array.from({ length: 8 }, (_, bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);
    expectVoxels(volume, (i, j, k) =>
      Math.round(
        corners.reduce((sum, [x, y, z]) => sum + flat.valueAt(0, 2 * i + x, 2 * j + y, 2 * k + z), 0) / 8,
      ),
    );
    expectAxes(volume, [0.1, 0, 0], [0, 0.1, 0], [0, 0, 0.1], cube(SPACING / 2));
    expect(candidate.isStreamed).toBeUndefined();
    expect(notesOf(volume)).toContain('reduced by 2 × 2 × 2');
  });

  it('keeps its labels unblended', async () => {
    const volume = await (await candidateAt(labels.url())).read({ budget: budgetOf(16) });
    expectVoxels(volume, (i, j, k) => labels.valueAt(0, 2 * i + 1, 2 * j + 1, 2 * k + 1));
  });

  it('has its coarsest level reduced', async () => {
    const volume = await (await candidateAt(small.url())).read({ budget: budgetOf(4), asLabels: true });
    expectVoxels(volume, (i, j, k) => small.valueAt(2, 2 * i + 1, 2 * j + 1, 2 * k + 1));
    expectAxes(volume, [0.4, 0, 0], [0, 0.4, 0], [0, 0, 0.4], cube(3.5 * SPACING));
    expect([volume.whole!.dimensions, [...small.traffic.levels]]).toEqual([cube(32), [2]]);
  });

  it('is refused if that would take hours, though its regions can be read', async () => {
    const lone = await serveVirtualZarr({ levels: 1 });
    stores.push(lone);
    const candidate = await candidateAt(lone.url());
    await expect(candidate.read({ budget: budgetOf(8) })).rejects.toThrow(
      /no level coarse enough, so 64 GiB/,
    );
    expectLevel(await candidate.read({ region: { min: cube(2048), max: cube(2056) } }), lone, 0, cube(2048));
  });
});

describe('a failure', () => {
  it.each([408, 429, 500, 503, undefined])('with status %s is tried again', async (status) => {
    const candidate = await candidateAt(small.url());
    small.faults.failing = { count: 4, status };
    expectLevel(await candidate.read({ budget: budgetOf(8) }), small, 2);
    expect(chunkRequests(small)).toHaveLength(5);
  });

  it.each([
    [503, 5, /the server answered 503\. Try again later/],
    [undefined, 5, /could not be reached\. Check your connection/],
    [400, 1, /the server answered 400/],
    [401, 1, /sign-in or permission \(401\)/],
  ])('with status %s that lasts is an error, and is not kept', async (status, tries, message) => {
    const candidate = await candidateAt(small.url());
    small.faults.failing = { count: Infinity, status };
    await expect(candidate.read({ budget: budgetOf(8) })).rejects.toThrow(message);
    expect(chunkRequests(small)).toHaveLength(tries);
    small.reset();
    expectLevel(await candidate.read({ budget: budgetOf(8) }), small, 2);
  });

  it('of one chunk ends the requests for the others', async () => {
    const candidate = await candidateAt(small.url());
    small.faults = {
      stalls: ({ position }) => position.some((step) => step > 0),
      failing: { count: 1, status: 400 },
    };
    await expect(candidate.read({})).rejects.toThrow('400');
    await vi.waitUntil(() => small.open === 0, { timeout: 30_000, interval: 5 });
    expect(chunkRequests(small).length).toBeLessThan(8);
  });

  it('to find a shard whose index was read is no empty chunk', async () => {
    const candidate = await candidateAt(small.url('sharded'));
    await candidate.read({ region: { min: cube(0), max: cube(8) } });
    small.faults.failing = { count: 1, status: 404 };
    await expect(candidate.read({})).rejects.toThrow('0/c/0/0/0 was not found (404)');
  });

  it('to find the store names its address', async () => {
    const address = small.url().replace('flake', 'other');
    await expect(candidateAt(`${address}?token=secret`)).rejects.toThrow(
      `${address} was not found (404). Check`,
    );
  });
});

describe('a chunk that is refused with 403', () => {
  it('is empty where the server refuses all that it lacks, with a warning even for labels', async () => {
    labels.faults = { isAbsent: isCorner, absentStatus: 403 };
    const candidate = await candidateAt(labels.url('0.4'));
    const volume = await candidate.read({});
    expectVoxels(volume, (i, j, k) => (Math.max(i, j, k) < 16 ? 0 : labels.valueAt(0, i, j, k)));
    expect(notesOf(volume)).toMatch(/refused \(403\) were read as empty: 8\./);
    labels.reset();
    expect([await candidate.read({}), labels.traffic.requests]).toEqual([volume, []]);
  });

  it('is an error where the server has 404 for what it lacks', async () => {
    small.faults.failing = { count: 1, status: 403 };
    await expect((await candidateAt(small.url())).read({})).rejects.toThrow(/sign-in or permission \(403\)/);
  });

  it('is an error if no chunk is given at all', async () => {
    small.faults = { isAbsent: () => true, absentStatus: 403 };
    await expect((await candidateAt(small.url())).read({})).rejects.toThrow(/refuses all its chunks/);
  });

  it('is an error once the link has expired, even after true absences, and is not kept as empty', async () => {
    small.faults = { isAbsent: ({ position }) => position.every((step) => step === 0), absentStatus: 403 };
    const candidate = await candidateAt(`${small.url()}?sig=old`);
    const onProgress = (_, fraction: number) => {
      if (fraction > 0.5 && small.traffic.requests.some((line) => line.endsWith('absent')))
        small.faults.query = 'sig=new';
    };
    await expect(candidate.read({ onProgress })).rejects.toThrow('The link may have expired');
    small.reset();
    expectLevel(await candidate.read({}), small, 0);
  });
});
