import { describe, expect, it } from 'vitest';
import { type Content, bytes, expectAxes, framesOf, open, refusal } from '../support/open-files.ts';
import { NRRD_SPACE, VALUES, VOXELS, legacyVtk, metaHeader, nrrdHeader } from './samples.ts';

const windows = (text: string) => text.replaceAll('\n', '\r\n');

const WAYS: Record<string, (text: string) => Content> = {
  'Windows line ends': windows,
  'old Mac line ends': (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${windows(text)}`, 'utf16le'),
  'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'a Windows code page': (text) => Buffer.from(text, 'latin1'),
  'no final newline': (text) => text.trimEnd(),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
  'stray spaces and tabs': (text) => text.replaceAll('\n', ' \t\n  ').replace(/(\d) (\d)/g, '$1\t $2'),
  capitals: (text) => text.toUpperCase(),
  'decimal commas': (text) => text.replace('0.5 2 3', '0,5 2,0 3'),
};

const HEADERS = {
  NRRD: nrrdHeader({ spacings: '0.5 2 3', 'data file': 'Données.raw' }),
  MetaImage: metaHeader({ ElementSpacing: '0.5 2 3', ElementDataFile: 'Données.raw' }),
  VTK: Buffer.from(
    legacyVtk('ASCII', `POINT_DATA 8\nSCALARS é int\nLOOKUP_TABLE default\n${VALUES.join('\n')}\n`),
  )
    .toString()
    .replace('1 2 3', '0.5 2 3'),
};

describe.each(Object.entries(HEADERS))('a %s header', (_, header) => {
  it.each(Object.entries(WAYS))('is read with %s', async (_, save) => {
    const volume = await open({ header: save(header), 'Données.raw': VOXELS });
    expect(framesOf(volume)).toEqual([VALUES]);
    expectAxes(volume, [0.5, 0, 0], [0, 2, 0], [0, 0, 3]);
    expect(volume.warnings).toHaveLength(1);
  });
});

it('keeps voxels that look like line ends after a header with Windows line ends', async () => {
  const values = [10, 13, 10, 32, 35, 9, 13, 10];
  for (const header of [`${nrrdHeader(NRRD_SPACE)}\n`, metaHeader()]) {
    expect(framesOf(await open(bytes(windows(header), Uint8Array.from(values))))).toEqual([values]);
  }
});

it('follows a quoted path with backslashes', async () => {
  expect(
    framesOf(
      await open({ 'a.mhd': metaHeader({ ElementDataFile: '".\\sub\\a.raw"' }), 'sub/a.raw': VOXELS }),
    ),
  ).toEqual([VALUES]);
});

it('looks past remarks, quotes and empty values', async () => {
  const volume = await open(
    bytes(
      metaHeader({ ElementType: '"MET_UCHAR"', ElementSpacing: '0.5 2 3  # checked', Offset: '' }),
      VOXELS,
    ),
  );
  expectAxes(volume, [0.5, 0, 0], [0, 2, 0], [0, 0, 3], [0, 0, 0]);
});

it('does not choose between two values of one field', async () => {
  expect(await refusal(bytes(nrrdHeader({ spacings: '1 1 1' }), 'spacings: 1 1 2\n\n', VOXELS))).toMatch(
    /two different values for "spacings"/,
  );
});
