import { describe, expect, it } from 'vitest';
import { expectSpacing, find, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { TAG, tiffPage, writeTiff } from '../support/tiff-writer.ts';
import { TYPE_NAMES, extremesOf, ramp } from '../support/values.ts';
import { ENCODERS } from './dicom/encoders.ts';
import { VALUES, lzwCodes, omeXml, packedTiff, tiffStack } from './samples.ts';

const PIXEL = { [TAG.width]: 1, [TAG.height]: 1 };
/** Pages of one pixel, whose values are their numbers. */
const numberedPages = (count: number, description: string, tags = {}) =>
  writeTiff(
    ramp(count).map((page) => tiffPage([page], { ...PIXEL, [TAG.description]: description, ...tags })),
  );

describe('pixels', () => {
  it.each(TYPE_NAMES)('reads %s in both byte orders', async (type) => {
    for (const bigEndian of [false, true]) {
      const page = tiffPage(extremesOf(type), { [TAG.height]: 4 }, type, bigEndian);
      expect(framesOf(await open(writeTiff([page], { bigEndian })))).toEqual([extremesOf(type)]);
    }
  });

  it('undoes differences across the bytes of big-endian values', async () => {
    const page = tiffPage([255, 2, 1000, 65535], { [TAG.predictor]: 2 }, 'uint16', true);
    expect(framesOf(await open(writeTiff([page], { bigEndian: true })))).toEqual([[255, 257, 1000, 999]]);
  });

  it('reads YCbCr whose planes are JPEG strips of their own, whole and in part', async () => {
    const image = { Columns: 64, Rows: 32, BitsStored: 8, SamplesPerPixel: 1 };
    const flat = (value) =>
      ENCODERS.jpegBaseline({ ...image, PixelData: new Uint8Array(64 * 32).fill(value) });
    // By BT.601, the upper strip is red and the lower one blue.
    const blocks = [76, 29, 85, 255, 255, 107].map(flat);
    const tags = { [TAG.width]: 64, [TAG.height]: 64, [TAG.rowsPerStrip]: 32, [TAG.samples]: 3 };
    const coding = { [TAG.compression]: 7, [TAG.photometric]: 6, [TAG.planar]: 2 };
    const file = writeTiff([{ ...tiffPage([], { ...tags, ...coding }), blocks }]);
    const [whole] = framesOf(await open(file));
    expect([whole.slice(0, 3), whole.slice(-3)]).toEqual([
      [254, 0, 0],
      [0, 0, 254],
    ]);
    const region = { min: [5, 31, 0], max: [6, 33, 1] } as const;
    expect(framesOf(await open(file, { region }))).toEqual([[254, 0, 0, 0, 0, 254]]);
  });

  it('undoes the floating-point predictor', async () => {
    // 1 and 2 are 3f800000 and 40000000, so the bytes by significance are 3f 40 80 00 00 00 00 00.
    const blocks = [Uint8Array.of(0x3f, 1, 0x40, 0x80, 0, 0, 0, 0)];
    expect(
      framesOf(
        await open(
          writeTiff([{ ...tiffPage([], { [TAG.height]: 1, [TAG.predictor]: 3 }, 'float32'), blocks }]),
        ),
      ),
    ).toEqual([[1, 2]]);
  });

  it.each([
    ['1 bit', { [TAG.bits]: 1 }, [0x80, 0x40], [1, 0, 0, 1]],
    ['12 bits', { [TAG.bits]: 12, [TAG.height]: 1 }, [0xab, 0xcd, 0xef], [0xabc, 0xdef]],
    [
      'half floats',
      { [TAG.bits]: 16, [TAG.sampleFormat]: 3 },
      [0, 0x3c, 0, 0xc1, 1, 0, 0, 0x7c],
      [1, -2.5, 2 ** -24, Infinity],
    ],
  ])('unpacks %s', async (_, tags, stored, values) => {
    expect(framesOf(await open(writeTiff([tiffPage(stored, tags)])))).toEqual([values]);
  });

  it('crops the tiles at the edge', async () => {
    const tags = { [TAG.width]: 3, [TAG.height]: 3, [TAG.tileWidth]: 2, [TAG.tileHeight]: 2 };
    const blocks = [
      [0, 1, 3, 4],
      [2, 99, 5, 99],
      [6, 7, 99, 99],
      [8, 99, 99, 99],
    ].map((tile) => Uint8Array.from(tile));
    expect(framesOf(await open(writeTiff([{ ...tiffPage([], tags), blocks }])))).toEqual([ramp(9)]);
  });

  it('interleaves colours that are stored in planes', async () => {
    const tags = { [TAG.height]: 1, [TAG.samples]: 3, [TAG.planar]: 2, [TAG.photometric]: 2 };
    const volume = await open(
      writeTiff([{ ...tiffPage([], tags), blocks: ramp(3).map((n) => Uint8Array.of(n, n + 3)) }]),
    );
    expect([volume.rgb, framesOf(volume)]).toEqual([true, [ramp(6)]]);
  });

  it('expands repeats in LZW and PackBits', async () => {
    expect(
      framesOf(await open(packedTiff(5, lzwCodes(256, 7, 258, 9, 257), lzwCodes(256, 1, 2, 258, 257)))),
    ).toEqual([[7, 7, 7, 9, 1, 2, 1, 2]]);
    expect(framesOf(await open(packedTiff(32773, Uint8Array.of(128, 254, 7, 0, 9))))).toEqual([[7, 7, 7, 9]]);
  });

  it('refuses damage, a loop of pages and unknown compression', async () => {
    expect(await refusal(packedTiff(5, lzwCodes(256, 7, 300, 257)))).toMatch(/LZW data is damaged/);
    expect(await refusal(packedTiff(5, lzwCodes(256, 7, 257)))).toMatch(/ends early/);
    expect(await refusal(packedTiff(34712, Uint8Array.of(0)))).toMatch(/compression 34712 is not supported/);
    const looped = tiffStack();
    looped.copyWithin(looped.length - 4, 4, 8);
    expect(await refusal(looped)).toMatch(/runs in a circle/);
  });
});

describe('one file', () => {
  it("orders an ImageJ hyperstack's channels, slices and frames, and converts its unit", async () => {
    const description = 'ImageJ=1.53\nimages=8\nchannels=2\nslices=2\nframes=2\nunit=\\u00B5m\nspacing=3\n';
    const volume = await open(numberedPages(8, description, { [TAG.xResolution]: 2, [TAG.yResolution]: 4 }));
    expect([volume.components, volume.dimensions, framesOf(volume)]).toEqual([
      2,
      [1, 1, 2],
      [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
      ],
    ]);
    expectSpacing(volume, 0.0005, 0.00025, 0.003);
  });

  it('reads an ImageJ stack that describes only its first page, and its signed calibration', async () => {
    const page = tiffPage(
      VALUES,
      { [TAG.description]: 'ImageJ=1.53\nimages=2\ncf=0\nc0=-32768.0\nc1=1.0\n' },
      'uint16',
    );
    expect(framesOf(await open(writeTiff([page])))).toEqual([VALUES.map((value) => value - 32768)]);
  });

  it('refuses an ImageJ stack with pages missing', async () => {
    expect(await refusal(numberedPages(3, 'ImageJ=1.53\nimages=4\nslices=4\n'))).toMatch(
      /does not match the 3 pages/,
    );
  });

  it("follows OME's dimension order, in micrometres by default", async () => {
    const pixels =
      'SizeZ="2" SizeC="2" SizeT="2" DimensionOrder="XYTZC" PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="4" PhysicalSizeZUnit="mm"';
    const volume = await open(numberedPages(8, omeXml(pixels)));
    expect(framesOf(volume)).toEqual([
      [0, 4, 2, 6],
      [1, 5, 3, 7],
    ]);
    expectSpacing(volume, 0.002, 0.003, 4);
  });

  it("follows tifffile's shape", async () => {
    expect(framesOf(await open(numberedPages(6, '{"shape": [2, 3, 1, 1]}')))).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
  });

  it('skips thumbnails, and says when it leaves other pages out', async () => {
    const volume = await open(
      writeTiff([
        tiffPage([9], { ...PIXEL, [TAG.subfileType]: 1 }),
        tiffPage([0, 1, 2, 3]),
        tiffPage([9], PIXEL),
      ]),
    );
    expect(framesOf(volume)).toEqual([[0, 1, 2, 3]]);
    expect(notesOf(volume)).toMatch(/left out: 1\./);
  });

  it('believes a resolution, unless it is a printing default', async () => {
    const resolution = (pixels: number, unit: number) => ({
      [TAG.xResolution]: pixels,
      [TAG.yResolution]: pixels,
      [TAG.resolutionUnit]: unit,
    });
    const volume = await open(tiffStack(resolution(500, 3)));
    expectSpacing(volume, 0.02, 0.02, 0.02);
    expect(notesOf(volume)).toMatch(/no distance between slices/);
    for (const usual of [resolution(72, 2), resolution(28.25, 3), resolution(1, 1)])
      expectSpacing(await open(tiffStack(usual)), 1, 1, 1);
  });
});

describe('several files', () => {
  const slices = (...names: string[]) =>
    Object.fromEntries(names.map((name, index) => [name, writeTiff([tiffPage([index], PIXEL)])]).reverse());

  it.each([[['s/z8.tif', 's/z9.tif', 's/z10.tif']], [['a.tif', 'b.tif', 'c.tif']]])(
    'stacks %j in natural order',
    async (names) => {
      const volume = await open({ ...slices(...names), 'notes.txt': 'hello' });
      expect([volume.dimensions, framesOf(volume)]).toEqual([[1, 1, 3], [[0, 1, 2]]]);
      expect(notesOf(volume)).not.toMatch(/missing|Left out/);
    },
  );

  it('keeps stacks and a preview apart', async () => {
    const found = await find(
      slices('red1.tif', 'red2.tif', 'red3.tif', 'blue1.tif', 'blue2.tif', 'preview.tif'),
    );
    expect(found.map(({ id }) => id)).toEqual([
      'red1.tif to red3.tif',
      'blue1.tif to blue2.tif',
      'preview.tif',
    ]);
  });

  it('says when a slice is missing or damaged, or channels may be mixed in', async () => {
    const gapped = slices('z1.tif', 'z2.tif', 'z4.tif');
    expect(notesOf(await open(gapped))).toMatch(/missing after "z2.tif"/);
    expect(notesOf(await open({ ...gapped, 'z5.tif': gapped['z1.tif'].slice(0, 20) }))).toMatch(
      /Left out: z5.tif: .* cut short/,
    );
    expect(notesOf(await open(slices('z1c1.tif', 'z1c2.tif', 'z2c1.tif')))).toMatch(/Several numbers vary/);
  });

  it('names a slice of another size', async () => {
    expect(await refusal({ ...slices('z1.tif'), 'z2.tif': writeTiff([tiffPage([0, 1, 2, 3])]) })).toMatch(
      /"z2.tif" has 2 × 2 pixels/,
    );
  });

  it('lists an OME set once, and names a missing member', async () => {
    const member = (z: number, name: string) =>
      `<TiffData FirstZ="${z}" IFD="0"><UUID FileName="${name}">urn:${name}</UUID></TiffData>`;
    const xml = omeXml('SizeZ="2"', member(0, 'b.tif') + member(1, 'a.tif'));
    const file = (values: number[]) => writeTiff([tiffPage(values, { [TAG.description]: xml })]);
    const files = { 'a.tif': file([4, 5, 6, 7]), 'b.tif': file([0, 1, 2, 3]) };
    expect(await find(files)).toHaveLength(1);
    expect(framesOf(await open(files))).toEqual([VALUES]);
    expect(await refusal({ 'a.tif': files['a.tif'] })).toMatch(/"b.tif" is missing/);
  });
});
