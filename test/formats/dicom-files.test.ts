import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { SYNTAX, seriesSlices, writeDataSet, writeDicom } from '../support/dicom-writer.ts';
import { type Content, bytes, find, notesOf, open, refusal } from '../support/open-files.ts';
import { NIFTI, zip } from './samples.ts';

const slices = seriesSlices({ columns: 4, rows: 3, positions: [0, 1, 2] });
const folder = (write: (slice: (typeof slices)[number]) => Content) =>
  Object.fromEntries(slices.map((slice, index) => [`disc/IM${index}`, write(slice)]));

it.each(
  Object.entries({
    gzipped: folder((slice) => gzipSync(writeDicom(slice))),
    zipped: { 'disc.zip': zip(folder(writeDicom)) },
    'without a preamble': folder((slice) => writeDataSet(slice, SYNTAX.implicit)),
  }),
)('gathers slices that are %s into one series, beside other volumes', async (_, files) => {
  const found = await find({ ...files, 'disc/README': 'A disc', 'mask.nii': NIFTI });
  expect(found.map(({ dimensions }) => dimensions)).toEqual([
    [4, 3, 3],
    [2, 2, 2],
  ]);
  expect((await found[0].read({})).frames).toEqual((await open(folder(writeDicom))).frames);
});

it('says when a file named like the slices is empty', async () => {
  expect(notesOf(await open({ ...folder(writeDicom), 'disc/IM3': '' }))).toMatch(/IM3: The file is empty/);
});

it.each([
  ['IM0', 'IM1', 'IM2'],
  ['a.dcm', 'b.dcm', 'c.dcm'],
  ['7FA03C', '81B2D0', 'E09AB4'],
])('says when the end slice after %s and %s is cut before its "DICM"', async (first, second, last) => {
  const [a, b, c] = slices.map((slice) => writeDicom(slice));
  for (const length of [0, 1, 128, 131]) {
    const volume = await open({ [first]: a, [second]: b, [last]: c.subarray(0, length), LOCKFILE: '' });
    expect(volume.dimensions).toEqual([4, 3, 2]);
    expect(volume.warnings).toEqual([expect.stringContaining(`Left out: ${last}`)]);
  }
});

it('inflates a large file, but not far past its pixels', async () => {
  const [large] = seriesSlices({ columns: 1500, rows: 1500, positions: [0], value: () => 1 });
  expect((await open(gzipSync(writeDicom(large)))).dimensions).toEqual([1500, 1500, 1]);
  expect(await refusal(gzipSync(bytes(writeDicom(slices[0]), new Uint8Array(2 ** 23))))).toMatch(
    /inflates past/,
  );
});
