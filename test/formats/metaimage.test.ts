import { expect, it } from 'vitest';
import { bytes, expectAxes, expectSpacing, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { encodeValues, extremesOf } from '../support/values.ts';
import { VALUES, VOXELS, metaHeader, metaImage } from './samples.ts';

it('takes each row of the matrix as the LPS direction of one axis', async () => {
  const volume = await open(
    metaImage({ TransformMatrix: '0 1 0 0 0 1 1 0 0', ElementSpacing: '1 2 3', Position: '4 5 6' }),
  );
  expectAxes(volume, [0, -1, 0], [0, 0, 2], [-3, 0, 0], [-4, -5, 6]);
  expect(volume.oriented).toBe(true);
});

it('uses AnatomicalOrientation only when there is no matrix', async () => {
  expectAxes(await open(metaImage({ AnatomicalOrientation: 'ASL' })), [0, -1, 0], [0, 0, -1], [1, 0, 0]);
  expectSpacing(
    await open(metaImage({ AnatomicalOrientation: 'ASL', Orientation: '1 0 0 0 1 0 0 0 1' })),
    -1,
    -1,
    1,
  );
});

it.each([
  ['1 0 0 0 1 0 0 0 1', '???', [/unknown, so LPS is assumed/]],
  ['1 0 0 0 1 0 0 0 1', 'LAI', [/"LAI" contradicts its matrix/]],
  ['-1 0 0 0 1 0 0 0 1', '???', []],
  ['-1 0 0 0 1 0 0 0 1', 'RAI', []],
  ['0 0.8 0.6 0 0.6 -0.8 -1 0 0', 'ASL', []],
])(
  'weighs the matrix %s against the orientation %s',
  async (TransformMatrix, AnatomicalOrientation, patterns) => {
    const { warnings } = await open(
      metaImage({ TransformMatrix, AnatomicalOrientation, ElementSpacing: '1 1 1' }),
    );
    expect(warnings).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
  },
);

it('warns of bytes to spare even when it reads only a region', async () => {
  const region = { min: [0, 0, 0], max: [1, 1, 1] } as const;
  expect(notesOf(await open(metaImage({}, bytes(VOXELS, VOXELS)), { region }))).toMatch(/8 bytes more/);
});

it('prefers ElementSpacing to ElementSize, and converts units', async () => {
  expectSpacing(
    await open(metaImage({ ElementSize: '9 9 9', ElementSpacing: '1 2 3', DistanceUnits: 'cm' })),
    10,
    20,
    30,
  );
  expectSpacing(await open(metaImage({ ElementSize: '9 8 7' })), 9, 8, 7);
});

it.each([
  ['MET_CHAR', 'int8'],
  ['MET_SHORT', 'int16'],
  ['MET_USHORT', 'uint16'],
  ['MET_LONG', 'int32'],
  ['MET_UINT', 'uint32'],
  ['MET_LONG_LONG', 'int64'],
  ['MET_ULONG_LONG', 'uint64'],
  ['MET_FLOAT', 'float32'],
  ['MET_DOUBLE', 'float64'],
] as const)('reads big-endian %s', async (ElementType, type) => {
  const file = metaImage(
    { ElementType, ElementByteOrderMSB: 'True' },
    encodeValues(extremesOf(type), type, true),
  );
  expect(framesOf(await open(file))).toEqual([extremesOf(type)]);
});

it('reads a single slice, channels and time points', async () => {
  const slice = await open(
    metaImage({
      NDims: 2,
      DimSize: '2 1',
      ElementNumberOfChannels: 4,
      TransformMatrix: '1 0 0 1',
      ElementSpacing: '2 3',
    }),
  );
  expect(slice).toMatchObject({ dimensions: [2, 1, 1], components: 4, rgb: true });
  expectSpacing(slice, -2, -3, 2);
  const series = await open(
    metaImage({ NDims: 4, DimSize: '2 1 2 2', TransformMatrix: '1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1' }),
  );
  expect(framesOf(series)).toEqual([
    [0, 1, 2, 3],
    [4, 5, 6, 7],
  ]);
  expectSpacing(series, -1, -1, 1);
});

it('reads text, and applies the intensity function', async () => {
  const fields = {
    BinaryData: 'False',
    ElementToIntensityFunctionSlope: 2,
    ElementToIntensityFunctionOffset: -1,
  };
  expect(framesOf(await open(metaImage(fields, VALUES.join(' '))))).toEqual([
    VALUES.map((value) => value * 2 - 1),
  ]);
});

it.each([
  ['LIST 2D\ns1\ns3', 3],
  ['s%d 1 3 2', -1],
])('joins the files of %j', async (ElementDataFile, HeaderSize) => {
  const files = {
    'a.mhd': metaHeader({ HeaderSize, ElementDataFile }),
    s1: bytes('abc', VOXELS.subarray(0, 4)),
    s3: bytes('abc', VOXELS.subarray(4)),
  };
  expect(framesOf(await open(files))).toEqual([VALUES]);
});

it('names what it cannot read', async () => {
  expect(await refusal(metaImage({ ObjectType: 'Tube' }))).toMatch(/"Tube" is not supported/);
  expect(await refusal(metaImage({ DimSize: '2 4' }))).toMatch(/"DimSize" should be 3 numbers, but is "2 4"/);
  expect(await refusal(metaImage({ ElementType: undefined }))).toMatch(/no "ElementType"/);
});
