import { describe, expect, it } from 'vitest';
import { bytes, expectAxes, framesOf, notesOf, open, refusal } from '../support/open-files.ts';
import { TYPE_NAMES, encodeValues, extremesOf, ramp } from '../support/values.ts';
import { VALUES, VOXELS, base64, legacyVtk, vti, vtiBlocks } from './samples.ts';

describe('legacy VTK', () => {
  it('reads big-endian scalars with no lookup table, before other arrays', async () => {
    const values = extremesOf('int16');
    const volume = await open(
      legacyVtk(
        'BINARY',
        'POINT_DATA 8\nSCALARS s short\n',
        encodeValues(values, 'int16', true),
        '\nVECTORS v char\n',
        new Uint8Array(24),
      ),
    );
    expect(framesOf(volume)).toEqual([values]);
    expectAxes(volume, [1, 0, 0], [0, 2, 0], [0, 0, 3], [4, 5, 6]);
    expect(volume.warnings).toEqual([expect.stringMatching(/no orientation/)]);
  });

  it('centres cell data between the points, and reads colours', async () => {
    const volume = await open(legacyVtk('ASCII', 'CELL_DATA 1\nCOLOR_SCALARS c 3\n1 0.2 0\n'));
    expect([volume.dimensions, volume.rgb, framesOf(volume)]).toEqual([[1, 1, 1], true, [[255, 51, 0]]]);
    expectAxes(volume, [1, 0, 0], [0, 2, 0], [0, 0, 3], [4.5, 6, 7.5]);
  });

  it('refuses colours in text that are not fractions', async () => {
    expect(await refusal(legacyVtk('ASCII', 'CELL_DATA 1\nCOLOR_SCALARS c 3\n200 1 0\n'))).toMatch(
      /200, but .* from 0 to 1/,
    );
  });

  it('says so when the cells’ scalars hide the points’', async () => {
    const arrays = `CELL_DATA 1\nSCALARS cells char\n9\nPOINT_DATA 8\nSCALARS points char\n${VALUES.join(' ')}`;
    expect(notesOf(await open(legacyVtk('ASCII', arrays)))).toMatch(/Only "cells" is read/);
  });

  it('starts at the extent, which may stand in place of the dimensions', async () => {
    const file = Buffer.from(legacyVtk('BINARY', 'POINT_DATA 8\nSCALARS s char\n', VOXELS)).toString();
    const volume = await open(file.replace('DIMENSIONS 2 2 2', 'EXTENT 1 4 -1 0 2 2'));
    expect([volume.dimensions, framesOf(volume)]).toEqual([[4, 2, 1], [VALUES]]);
    expectAxes(volume, [1, 0, 0], [0, 2, 0], [0, 0, 3], [5, 3, 12]);
  });

  it('takes the first array when there are no scalars', async () => {
    const array = (name: string, values: number[]) =>
      `${name} 1 8 float\n${values.join(' ')}\nMETADATA\nINFORMATION 0\n\n`;
    const file = legacyVtk(
      'ASCII',
      'POINT_DATA 8\nFIELD f 2\n',
      array('origin', VALUES),
      array('b', VALUES.toReversed()),
    );
    expect(framesOf(await open(file))).toEqual([VALUES]);
  });

  it('names what it cannot read', async () => {
    expect(await refusal('# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n')).toMatch(
      /POLYDATA", not a volume/,
    );
    expect(await refusal(legacyVtk('BINARY', 'POINT_DATA 9\nSCALARS s char\n', VOXELS, 'x'))).toMatch(
      /9 values for a grid of 2 × 2 × 2/,
    );
  });
});

describe('VTI', () => {
  const text = (name: string, values: number[]) =>
    `<DataArray type="Int8" Name="${name}" format="ascii">${values.join(' ')}</DataArray>`;

  it.each(TYPE_NAMES)('reads big-endian %s in base64', async (type) => {
    const data = encodeValues(extremesOf(type), type, true);
    const array = `<DataArray type="${type}" format="binary">${base64(bytes(encodeValues([data.length], 'uint32', true), data))}</DataArray>`;
    expect(framesOf(await open(vti(array, { file: 'byte_order="BigEndian"' })))).toEqual([extremesOf(type)]);
  });

  it('reads LZ4 blocks appended in base64', async () => {
    const literals = (block: Uint8Array) => Uint8Array.of(block.length << 4, ...block);
    const appended = bytes(
      `<AppendedData encoding="base64">_AAAA${base64(...vtiBlocks(literals))}</AppendedData>`,
    );
    const file = vti('<DataArray type="UInt8" format="appended" offset="4"/>', {
      file: 'compressor="vtkLZ4DataCompressor"',
      appended,
    });
    expect(framesOf(await open(file))).toEqual([VALUES]);
  });

  it('applies the direction, whose columns are the axes', async () => {
    const volume = await open(
      vti(text('a', VALUES), { image: 'Origin="4 5 6" Direction="0 0 1 1 0 0 0 1 0"' }),
    );
    expectAxes(volume, [0, 1, 0], [0, 0, 2], [3, 0, 0], [4, 5, 6]);
  });

  it('joins pieces, takes the active scalars and starts at the extent', async () => {
    const piece = (x: number, values: number[]) =>
      `<Piece Extent="${x} ${x} 0 1 0 1"><PointData Scalars="b">${text('a', ramp(4))}${text('b', values)}</PointData></Piece>`;
    const file = (...pieces: string[]) =>
      `<VTKFile><ImageData WholeExtent="5 6 0 1 0 1" Spacing="2 1 1">${pieces.join('')}</ImageData></VTKFile>`;
    const volume = await open(file(piece(6, [1, 3, 5, 7]), piece(5, [0, 2, 4, 6])));
    expect(framesOf(volume)).toEqual([VALUES]);
    expectAxes(volume, [2, 0, 0], [0, 1, 0], [0, 0, 1], [10, 0, 0]);
    expect(notesOf(volume)).toMatch(/Only "b" is read/);
    expect(await refusal(file(piece(6, [1, 3, 5, 7])))).toMatch(/pieces do not fill/);
  });

  it('reads cell data', async () => {
    expect(framesOf(await open(vti(text('a', [9]), { section: 'CellData' })))).toEqual([[9]]);
  });

  it('names what it cannot read', async () => {
    expect(await refusal('<VTKFile type="PolyData"><PolyData/></VTKFile>')).toMatch(
      /"PolyData" data, not a volume/,
    );
    const array = '<DataArray type="UInt8" format="binary">AAAA</DataArray>';
    expect(await refusal(vti(array, { file: 'compressor="vtkLZMADataCompressor"' }))).toMatch(
      /LZMA.* not supported/,
    );
  });
});
