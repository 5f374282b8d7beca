import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { affineFromAxes } from '../../src/volume/geometry.ts';
import { DEFAULT_BUDGET } from '../../src/volume/reduction.ts';
import { SYNTAX, seriesSlices, writeDicom } from '../support/dicom-writer.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import { bytes, find, framesOf, open, refusal } from '../support/open-files.ts';
import { expectPart, noise, partWithin } from '../support/parts.ts';
import { TAG, tiffPage, writeTiff } from '../support/tiff-writer.ts';
import { encodeValues, ramp } from '../support/values.ts';
import { compressed } from './dicom/encoders.ts';
import { enhanced } from './dicom/open.ts';
import { BZIP2, base64, metaImage, mgh, mghColourTable, nrrd, nrrdHeader, zip } from './samples.ts';
import { findWatched } from './watched-files.ts';

const SIZE = [7, 6, 5];
const COUNT = 210;
/** Of up to three frames or components. */
const ALL = noise(3 * COUNT);
const [VALUES, SECOND, THIRD] = [0, 1, 2].map((index) => ALL.slice(index * COUNT, (index + 1) * COUNT));
const INTERLEAVED = VALUES.flatMap((value, at) => [value, SECOND[at], THIRD[at]]);
const VOXELS = Uint8Array.from(VALUES);
const at = ([i, j, k], values = VALUES) => values[i + 7 * j + 42 * k] ?? 0;
const boxOf = (min, size, values = VALUES) =>
  ramp(size[0] * size[1] * size[2]).map((index) =>
    at(
      [
        min[0] + (index % size[0]),
        min[1] + (Math.floor(index / size[0]) % size[1]),
        min[2] + Math.floor(index / size[0] / size[1]),
      ],
      values,
    ),
  );
const sliceOf = (k, values = VALUES) => boxOf([0, 0, k], [7, 6, 1], values);
const numbered = (name, contents) =>
  Object.fromEntries(contents.map((content, index) => [name.replace('#', index), content]));

const sform = affineFromAxes([0, -2, 0.5], [1, 0, 0], [0.25, 0, 1.5], [10, 20, 30]);
const nifti = (options) => writeNifti({ dimensions: SIZE, values: VALUES, type: 'int16', sform, ...options });
const sizes = '7 6 5';
const vtk = (format, array, data) =>
  bytes(
    `# vtk DataFile Version 3.0\nt\n${format}\nDATASET STRUCTURED_POINTS\nDIMENSIONS ${sizes}\nPOINT_DATA ${COUNT}\n${array}\n`,
    data,
  );
const vti = (pieces, attributes = '') =>
  `<VTKFile type="ImageData" ${attributes}><ImageData WholeExtent="0 6 0 5 0 4">${pieces
    .map(
      ([extent, array]) =>
        `<Piece Extent="${extent}"><PointData><DataArray type="Int16" ${array}</DataArray></PointData></Piece>`,
    )
    .join('')}</ImageData></VTKFile>`;
const textPiece = (min, size) => [
  min.flatMap((start, axis) => [start, start + size[axis] - 1]).join(' '),
  `format="ascii">${boxOf(min, size).join(' ')}`,
];
const blocks = ramp(17).map((index) =>
  deflateSync(encodeValues(VALUES, 'int16').subarray(25 * index, 25 * index + 25)),
);
const blockTable = encodeValues([17, 25, 20, ...blocks.map(({ length }) => length)], 'uint32');
const page = (values, tags = {}) => tiffPage(values, { [TAG.width]: 7, [TAG.height]: 6, ...tags });
const pages = (blocksOf, tags) => ramp(5).map((k) => ({ ...page([], tags), blocks: blocksOf(k) }));
const strips = (k, values) =>
  [0, 4].map((j) => Uint8Array.from(boxOf([0, j, k], [7, Math.min(4, 6 - j), 1], values)));
const tiles = (k) =>
  [0, 4].flatMap((j) => [0, 4].map((i) => deflateSync(Uint8Array.from(boxOf([i, j, k], [4, 4, 1])))));
const STACK = writeTiff(pages(strips, { [TAG.rowsPerStrip]: 4 }));
const series = (positions = ramp(5), attributes = {}) =>
  seriesSlices({ columns: 7, rows: 6, positions, value: (_, index) => at(index), attributes });
const SLICES = series();
const dicomFiles = (slices, pack = (file) => file) =>
  numbered(
    'IM#',
    slices.map((slice) => pack(writeDicom(slice))),
  );
/** So much that its files are inflated only as they are read. */
const BALLAST = { 'notes.bin': new Uint8Array(2 ** 23 + 1) };
const largeZip = (files) => ({ 'a.zip': zip({ ...files, ...BALLAST }) });

/** The files, and the stored values of each frame where they are not `VALUES`. */
const FORMATS = {
  NIfTI: [{ a: nifti({ bigEndian: true }) }],
  'gzipped NIfTI with frames': [
    { a: gzipSync(nifti({ dimensions: [...SIZE, 3], values: ALL })) },
    [VALUES, SECOND, THIRD],
  ],
  'NIfTI with a plane for each component': [
    { a: nifti({ dimensions: [...SIZE, 1, 3], values: ALL }) },
    [INTERLEAVED],
  ],
  'NIfTI of 64 bits': [{ a: nifti({ type: 'int64' }) }],
  'NRRD with frames fastest': [
    {
      a: nrrd(
        { dimension: 4, sizes: `3 ${sizes}`, kinds: 'time domain domain domain' },
        Uint8Array.from(INTERLEAVED),
      ),
    },
    [VALUES, SECOND, THIRD],
  ],
  'NRRD in text': [{ a: nrrd({ sizes, encoding: 'text' }, VALUES.join(' ')) }],
  'NRRD in hexadecimal': [{ a: nrrd({ sizes, encoding: 'hex' }, Buffer.from(VOXELS).toString('hex')) }],
  'NRRD in a file for each slice': [
    {
      'a.nhdr': nrrdHeader({ sizes, 'data file': 's%d.raw 0 4 1' }),
      ...numbered(
        's#.raw',
        ramp(5).map((k) => Uint8Array.from(sliceOf(k))),
      ),
    },
  ],
  'compressed MetaImage in colour': [
    {
      a: metaImage(
        { DimSize: sizes, ElementNumberOfChannels: 3, CompressedData: 'True' },
        deflateSync(Uint8Array.from(INTERLEAVED)),
      ),
    },
    [INTERLEAVED],
  ],
  MGZ: [{ a: gzipSync(mgh({ size: [...SIZE, 1], data: VOXELS })) }],
  'VTK in binary': [
    { a: vtk('BINARY', 'SCALARS s short\nLOOKUP_TABLE default', encodeValues(VALUES, 'int16', true)) },
  ],
  'VTK colours in text': [
    { a: vtk('ASCII', 'COLOR_SCALARS c 3', INTERLEAVED.map((value) => value / 255).join(' ')) },
    [INTERLEAVED],
  ],
  'VTI in blocks': [
    {
      a: vti(
        [['0 6 0 5 0 4', `format="binary">${base64(blockTable, bytes(...blocks))}`]],
        'compressor="vtkZLibDataCompressor"',
      ),
    },
  ],
  'VTI in pieces that overlap': [
    {
      a: vti([
        textPiece([0, 0, 0], [4, 6, 5]),
        textPiece([3, 0, 2], [4, 6, 3]),
        textPiece([2, 0, 0], [5, 6, 3]),
      ]),
    },
  ],
  'TIFF in strips': [{ a: STACK }],
  'gzipped TIFF': [{ a: gzipSync(STACK) }],
  'TIFF in tiles': [
    { a: writeTiff(pages(tiles, { [TAG.tileWidth]: 4, [TAG.tileHeight]: 4, [TAG.compression]: 8 })) },
  ],
  'TIFF with a plane for each colour': [
    {
      a: writeTiff(
        pages((k) => [VALUES, SECOND, THIRD].flatMap((plane) => strips(k, plane)), {
          [TAG.samples]: 3,
          [TAG.planar]: 2,
          [TAG.rowsPerStrip]: 4,
        }),
      ),
    },
    [INTERLEAVED],
  ],
  'TIFF with a page for each channel': [
    {
      a: writeTiff(
        ramp(15).map((index) =>
          page(sliceOf(Math.floor(index / 3), [VALUES, SECOND, THIRD][index % 3]), {
            [TAG.description]: 'ImageJ=1\nimages=15\nchannels=3\n',
          }),
        ),
      ),
    },
    [INTERLEAVED],
  ],
  'a folder of TIFF slices': [
    numbered(
      's#.tif',
      ramp(5).map((k) => writeTiff([page(sliceOf(k))])),
    ),
  ],
  'a DICOM series': [dicomFiles(SLICES)],
  'gzipped and compressed DICOM': [
    dicomFiles(
      SLICES.map((slice) => compressed('rle', slice)),
      gzipSync,
    ),
  ],
  'deflated multi-frame DICOM, last slice first': [
    { a: writeDicom({ ...enhanced(SLICES.toReversed()), TransferSyntaxUID: SYNTAX.deflated }) },
  ],
  'DICOM in a large zip': [largeZip(dicomFiles(SLICES))],
  'a detached data file in a large zip': [
    largeZip({ 'a.nhdr': nrrdHeader({ sizes, 'data file': 'a.raw' }), 'a.raw': VOXELS }),
  ],
};

async function expectEveryPart(candidate, whole) {
  const check = async (part) => expectPart(await candidate.read(part), whole, part);
  await fc.assert(fc.asyncProperty(partWithin(whole.dimensions), check), { seed: 1, numRuns: 12 });
}

describe('regions and reduced copies are right', () => {
  it.each(Object.entries(FORMATS))('for %s', async (_, [files, frames = [VALUES]]) => {
    const [candidate] = await find(files);
    const whole = await candidate.read({});
    expect([whole.dimensions, framesOf(whole)]).toEqual([SIZE, frames]);
    await expectEveryPart(candidate, whole);
  });

  it('for raw voxels', async () => {
    const [candidate] = await find(
      { a: bytes('head', VOXELS) },
      { raw: { dimensions: SIZE, type: 'uint8', offset: 4 } },
    );
    await expectEveryPart(candidate, { ...(await candidate.read({})), frames: [VOXELS] });
  });

  it('for bzip2 in several streams', async () => {
    const [candidate] = await find({ a: nrrd({ sizes: '4 2 2', encoding: 'bzip2' }, bytes(BZIP2, BZIP2)) });
    await expectEveryPart(candidate, {
      ...(await candidate.read({})),
      frames: [Uint8Array.from([...ramp(8), ...ramp(8)])],
    });
  });

  it('for DICOM slices that are resampled and padded', async () => {
    const [candidate] = await find(
      dicomFiles(series([0, 1, [0.7, 0, 2], 4, 5], { PixelPaddingValue: VALUES[0] })),
    );
    const whole = await candidate.read({});
    expect(whole.dimensions).toEqual([7, 6, 6]);
    const check = async (part) => expectPart(await candidate.read(part), whole, part);
    const blended = partWithin(whole.dimensions).map((part) => ({ ...part, asLabels: false }));
    await fc.assert(fc.asyncProperty(blended, check), { seed: 1, numRuns: 12 });
  });
});

describe('labels are not blended', () => {
  const budget = { ...DEFAULT_BUDGET, side: 3 };
  const stripes = (width) => ramp(COUNT).map((index) => [0, 17, 200][Math.floor(index / width) % 3]);

  it.each([
    [
      'that only the footer declares',
      mgh({ size: [...SIZE, 1], data: Uint8Array.from(stripes(1)), footer: mghColourTable() }),
    ],
    ['that nothing declares', gzipSync(nifti({ values: stripes(10), type: 'float32' }))],
  ])('%s', async (_, file) => {
    expectPart(await open(file, { budget }), await open(file), { budget, asLabels: true });
  });

  it('by the resampling of uneven slices either', async () => {
    const slices = seriesSlices({ positions: [0, 1, 3], value: (_, [, , k]) => [5, 10, 20][k] });
    const volume = await open(dicomFiles(slices), { asLabels: true });
    expect([volume.dimensions[2], new Set(volume.frames[0])]).toEqual([4, new Set([5, 10, 20])]);
  });
});

it.each([
  ['a DICOM series', dicomFiles(SLICES), ['IM2', 'IM3']],
  ['TIFF slices', FORMATS['a folder of TIFF slices'][0], ['s2.tif', 's3.tif']],
])('opens only the files of %s that a region needs', async (_, files, paths) => {
  const { candidate, traffic } = await findWatched(files);
  await candidate.read({ region: { min: [1, 1, 2], max: [3, 3, 4] } });
  expect([...traffic.paths].sort()).toEqual(paths);
});

describe('what is inflated only as it is read', () => {
  const damaged = (file, place) =>
    Buffer.from(file).fill(
      file.at(place) ^ 1,
      (place + file.length) % file.length,
      ((place + file.length) % file.length) + 1,
    );
  const checksumIn = (archive) => Buffer.from(archive).indexOf('PK\x01\x02') + 16;

  it('still has its checksum checked', async () => {
    const zipped = [{ a: nifti({}) }, { a: STACK }, dicomFiles(SLICES.slice(0, 1))].map(
      (files) => largeZip(files)['a.zip'],
    );
    for (const file of [
      ...[STACK, writeDicom(SLICES[0])].map((content) => damaged(gzipSync(content), -6)),
      ...zipped.map((archive) => damaged(archive, checksumIn(archive))),
    ])
      expect(await refusal(file)).toMatch(/incorrect data check/);
  });
});
