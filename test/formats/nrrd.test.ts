import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { bunzipped } from '../../src/formats/bytes/bzip2.ts';
import { bytes, expectAxes, expectSpacing, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { TYPE_NAMES, encodeValues, extremesOf, ramp } from '../support/values.ts';
import { BZIP2, NRRD_SPACE, VALUES, VOXELS, nrrd, nrrdHeader } from './samples.ts';

describe('geometry', () => {
  it.each([
    ['right-anterior-superior', 1, 1],
    ['LAS', -1, 1],
    ['left-posterior-superior', -1, -1],
  ])('converts %s to RAS', async (space, x, y) => {
    const volume = await open(
      nrrd({ ...NRRD_SPACE, space, 'space directions': '(0,2,0) ( 1, 0, 0 ) (0,0.5,3)' }),
    );
    expectAxes(volume, [0, 2 * y, 0], [x, 0, 0], [0, 0.5 * y, 3], [4 * x, 5 * y, 6]);
    expect([volume.oriented, volume.warnings]).toEqual([true, []]);
  });

  it('takes spacings alone, with their units', async () => {
    const volume = await open(nrrd({ spacings: '1 2 3', units: '"cm" "um" "mm"' }));
    expectSpacing(volume, 10, 0.002, 3);
    expect([volume.oriented, notesOf(volume)]).toEqual([false, expect.stringMatching(/no orientation/)]);
  });

  it('works the spacing out from the ends of each axis', async () => {
    expectSpacing(
      await open(nrrd({ 'axis mins': '0 0 1', 'axis maxs': '4 4 7', centers: 'cell node cell' })),
      2,
      4,
      3,
    );
  });

  it('converts space units, and claims no anatomy for a space without a name', async () => {
    const volume = await open(
      nrrd({ ...NRRD_SPACE, space: undefined, 'space dimension': 3, 'space units': '"m" "m" "m"' }),
    );
    expectAxes(volume, [1000, 0, 0], [0, 2000, 0], [0, 0, 3000], [4000, 5000, 6000]);
    expect(volume.oriented).toBe(false);
  });

  it('places a slice that has two axes', async () => {
    const volume = await open(
      nrrd({ dimension: 2, sizes: '4 2', space: 'RAS', 'space directions': '(2,0,0) (0,0,2)' }),
    );
    expectAxes(volume, [2, 0, 0], [0, 0, 2], [0, -2, 0]);
  });

  it('refuses directions that lie in a plane', async () => {
    expect(await refusal(nrrd({ ...NRRD_SPACE, 'space directions': '(1,0,0) (0,1,0) (1,1,0)' }))).toMatch(
      /geometry is damaged/,
    );
  });
});

describe('axes', () => {
  it('makes frames of a list axis and components of a vector axis, wherever they stand', () => {
    const size = fc.integer({ min: 1, max: 3 });
    const property = fc.asyncProperty(
      fc.tuple(size, size, size, size, size),
      fc.nat(3),
      fc.nat(4),
      async ([c, x, y, z, t], listAt, vectorAt) => {
        const axes = [
          { size: x, step: c, kind: 'domain', direction: '(1,0,0)' },
          { size: y, step: c * x, kind: 'domain', direction: '(0,1,0)' },
          { size: z, step: c * x * y, kind: 'domain', direction: '(0,0,1)' },
        ]
          .toSpliced(listAt, 0, { size: t, step: c * x * y * z, kind: 'list', direction: 'none' })
          .toSpliced(vectorAt, 0, { size: c, step: 1, kind: 'vector', direction: 'none' });
        // Each value is the position that it should end up in.
        const stored = axes.reduce(
          (inner, axis) => ramp(axis.size).flatMap((n) => inner.map((at) => at + n * axis.step)),
          [0],
        );
        const [sizes, kinds, directions] = (['size', 'kind', 'direction'] as const).map((key) =>
          axes.map((axis) => axis[key]).join(' '),
        );
        const volume = await open(
          nrrd(
            { dimension: 5, sizes, kinds, space: 'RAS', 'space directions': directions },
            Uint8Array.from(stored),
          ),
        );
        expect([volume.components, ...volume.dimensions, volume.frames.length]).toEqual([c, x, y, z, t]);
        expect(framesOf(volume).flat()).toEqual(ramp(stored.length));
      },
    );
    return fc.assert(property, { seed: 1, numRuns: 100, examples: [[[1, 2, 2, 2, 3], 0, 4]] });
  });

  it.each([
    [
      { sizes: '4 2 1 1', kinds: 'RGBA-color space space space' },
      { components: 4, rgb: true, dimensions: [2, 1, 1] },
    ],
    [
      { sizes: '2 2 1 2', spacings: 'nan 1 1 1' },
      { components: 2, dimensions: [2, 1, 2] },
    ],
    [
      { sizes: '2 2 1 2', spacings: '1 1 1 NaN' },
      { components: 1, dimensions: [2, 2, 1] },
    ],
    [{ sizes: '1 2 2 2' }, { components: 1, dimensions: [2, 2, 2] }],
    [{ sizes: '2 2 2 1' }, { components: 1, dimensions: [2, 2, 2] }],
  ])('tells the axes of %j', async (fields, expected) => {
    expect(await open(nrrd({ dimension: 4, ...fields }))).toMatchObject(expected);
  });
});

describe('data', () => {
  it.each(TYPE_NAMES)('reads %s, big-endian and as text', async (type) => {
    const values = extremesOf(type);
    expect(framesOf(await open(nrrd({ type, endian: 'big' }, encodeValues(values, type, true))))).toEqual([
      values,
    ]);
    expect(framesOf(await open(nrrd({ type, encoding: 'ascii' }, values.join(',\r\n'))))).toEqual([values]);
  });

  it('reads text that is longer than its window', async () => {
    const values = ramp(40_000);
    expect(
      framesOf(await open(nrrd({ type: 'int', sizes: '200 200 1', encoding: 'txt' }, values.join(' ')))),
    ).toEqual([values]);
  });

  it('reads NaN and infinities as text', async () => {
    const volume = await open(
      nrrd({ type: 'float', sizes: '3 1 1', encoding: 'text' }, 'nan -inf +Infinity'),
    );
    expect(framesOf(volume)).toEqual([[NaN, -Infinity, Infinity]]);
  });

  it.each([
    ['0 1 2 3 4 five 6 7', /Value 6 .* "five"/],
    ['0 1 2 3 4 5 6 256', /256 does not fit the type uint8/],
    ['0,5 1,5 2,5 3,5 4,5 5,5 6,5 7,5', /Decimals need a point/],
    ['0   1   2   3   4', /cut short.* after 5 of 8/],
  ])('refuses the text %s', async (text, message) => {
    expect(await refusal(nrrd({ encoding: 'text' }, text))).toMatch(message);
  });

  it.each([
    [{ 'line skip': 2, 'byte skip': 1 }, bytes('a\nb\nc', VOXELS)],
    [{ 'byte skip': -1 }, bytes('any header', VOXELS)],
    [{ encoding: 'gz', 'line skip': 1, 'byte skip': 2 }, bytes('a\n', gzipSync(bytes('bc', VOXELS)))],
  ])('skips as %j says', async (fields, data) => {
    const volume = await open({
      'a.nhdr': nrrdHeader({ ...fields, 'data file': './sub/a b.dat' }),
      'sub/a b.dat': data,
    });
    expect(framesOf(volume)).toEqual([VALUES]);
  });

  it('joins a list of files, and names one of the wrong size', async () => {
    const files = {
      'a.nhdr': `${nrrdHeader({ 'data file': 'LIST' })}z\ny\n`,
      z: VOXELS.subarray(0, 4),
      y: VOXELS.subarray(4),
    };
    expect(framesOf(await open(files))).toEqual([VALUES]);
    expect(await refusal({ ...files, z: VOXELS })).toMatch(/"z" holds 8 bytes/);
  });

  it('finds data that was gunzipped after the header was written', async () => {
    expect(
      framesOf(
        await open({ 'a.nhdr': nrrdHeader({ encoding: 'gzip', 'data file': 'a.raw.gz' }), 'a.raw': VOXELS }),
      ),
    ).toEqual([VALUES]);
  });

  it('does not mistake voxels that start like gzip for gzip', async () => {
    const values = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0];
    const volume = await open({
      'a.nhdr': nrrdHeader({ 'data file': 'a.raw' }),
      'a.raw': Uint8Array.from(values),
    });
    expect(framesOf(volume)).toEqual([values]);
  });

  it('warns when the byte order is not given', async () => {
    expect(notesOf(await open(nrrd({ type: 'short', sizes: '2 2 1' })))).toMatch(/no byte order/);
  });

  it("unpacks bzip2 without Node's Buffer, and no further than allowed", async () => {
    const source = {
      maxLength: BZIP2.length,
      compressed: false,
      from: () => source,
      chunks: async function* () {
        yield packed;
      },
    };
    const packed = Uint8Array.from(BZIP2);
    await expect(bunzipped(source, 7).chunks().next()).rejects.toThrow(/inflates past/);
    vi.stubGlobal('Buffer', undefined);
    const first = await bunzipped(source, 8).chunks().next().finally(vi.unstubAllGlobals);
    expect(first.value).toEqual(VOXELS);
  });
});

it("names a Slicer segmentation's segments, and tells apart those that share a value", async () => {
  const segment = (n: number, name: string, value: number, layer: number) =>
    `Segment${n}_Name:=${name}\nSegment${n}_LabelValue:=${value}\nSegment${n}_Layer:=${layer}\nSegment${n}_Color:=1 0.5 0\n`;
  const header =
    nrrdHeader() + segment(0, 'Liver', 1, 0) + segment(1, 'Cœur: left', 2, 0) + segment(2, 'Tumour', 1, 1);
  const { labels } = await open(bytes(header, '\n', VOXELS));
  expect(labels?.get(2)).toEqual({ name: 'Cœur: left', color: [1, 0.5, 0] });
  expect(labels?.get(1)?.name).toBe('Liver (frame 0), Tumour (frame 1)');
});

it('says that a segmentation has layers, of which one shows', async () => {
  const header = nrrdHeader({ dimension: 4, sizes: '2 2 2 1', kinds: 'list domain domain domain' });
  expect(notesOf(await open(bytes(header, 'Segment0_Name:=Liver\n\n', VOXELS)))).toMatch(/lie in 2 layers/);
});
