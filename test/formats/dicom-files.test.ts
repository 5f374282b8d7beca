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

it('inflates a large file, but not far past its pixels', async () => {
  const [large] = seriesSlices({ columns: 1500, rows: 1500, positions: [0], value: () => 1 });
  expect((await open(gzipSync(writeDicom(large)))).dimensions).toEqual([1500, 1500, 1]);
  expect(await refusal(gzipSync(bytes(writeDicom(slices[0]), new Uint8Array(2 ** 23))))).toMatch(
    /inflates past/,
  );
});
