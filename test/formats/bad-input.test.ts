import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { findVolumes } from '../../src/formats/find-volumes.ts';
import { inputFromFiles } from '../../src/formats/input.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import { bytes, find, notesOf, open, refusal } from '../support/open-files.ts';
import { TAG, tiffPage, writeTiff } from '../support/tiff-writer.ts';
import { encodeValues } from '../support/values.ts';
import {
  NIFTI,
  NIFTI_PAIR,
  SAMPLES,
  VOXELS,
  ZARR,
  base64,
  metaHeader,
  metaImage,
  mgh,
  multiscales,
  nrrd,
  nrrdHeader,
  packedTiff,
  vti,
  vtiBlocks,
  zip,
} from './samples.ts';

it.each([
  ['', /^a.nii: The file is empty/],
  [gzipSync(''), /empty/],
  ['\n<!DOCTYPE html><title>Sign in</title>', /web page, not a scan/],
  [gzipSync('<html lang="en">'), /web page, not a scan/],
  ['<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>', /server's error message/],
  ['version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
  [bytes(Uint8Array.of(0x89), 'PNG\r\n'), /picture/],
  ['Rar!', /Unpack it first/],
  ['something else', /does not start as a .nii file does/],
])('says what a file under the name of a scan really is (%#)', async (content, message) => {
  expect(await refusal({ 'a.nii': content })).toMatch(message);
});

it.each(Object.entries(SAMPLES))('never passes off %s that is cut short as whole', async (_, files) => {
  const whole = await open(files);
  const [path, content] = Object.entries(files).at(-1)!;
  for (
    let length = bytes(content).length - 1;
    length >= 0;
    length -= length > bytes(content).length - 12 ? 1 : 17
  ) {
    const result = await open({ ...files, [path]: bytes(content).subarray(0, length) }).catch(
      (error) => error,
    );
    if (result instanceof Error) expect([result.name, result.cause]).toEqual(['InputError', undefined]);
    else if (notesOf(result) === notesOf(whole)) expect(result.frames).toEqual(whole.frames);
  }
});

it('says that a download was cut short, or damaged', async () => {
  const packed = gzipSync(NIFTI);
  for (const file of [
    NIFTI.subarray(0, 200),
    NIFTI.subarray(0, -1),
    packed.subarray(0, 30),
    packed.subarray(0, -2),
  ]) {
    expect(await refusal(file)).toMatch(/cut short/);
  }
  packed[packed.length - 6] ^= 1;
  expect(await refusal(packed)).toMatch(/damaged \(incorrect data check\)/);
});

describe('a header that claims too much', () => {
  const claiming = (side: number) => ({
    NIfTI: writeNifti({ dimensions: [side, side, side], values: [], type: 'uint8' }),
    'gzipped NIfTI': gzipSync(writeNifti({ dimensions: [side, side, side], values: [], type: 'uint8' })),
    NRRD: nrrd({ sizes: `${side} ${side} ${side}`, encoding: 'gzip' }, gzipSync(VOXELS)),
    MetaImage: metaImage({ DimSize: `${side} ${side} ${side}` }),
    MGH: mgh({ size: [side, side, side, 1] }),
    TIFF: writeTiff([tiffPage([0], { [TAG.width]: side * side, [TAG.height]: side })]),
  });

  // Nothing is allocated for voxels before `read`, so these must fail in `find`.
  it.each(Object.entries(claiming(1000)))('is refused for %s before reading', async (_, scan) => {
    await expect(find({ scan })).rejects.toThrow(/need 1000000000 bytes|fewer bytes than its pixels need/);
  });

  it.each(Object.entries(claiming(30_000)))('is not reduced to fit for %s', async (_, scan) => {
    await expect(find({ scan })).rejects.toThrow(
      /need 27000000000000 bytes|fewer bytes than its pixels need/,
    );
  });

  it('is refused for more voxels than can be counted, and for too many frames', async () => {
    await expect(find({ scan: nrrd({ sizes: '3e6 3e6 3e6' }) })).rejects.toThrow(/impossible size/);
    await expect(find({ scan: mgh({ size: [1, 1, 1, 1e6] }) })).rejects.toThrow(/1000000 frames/);
  });
});

describe('a stream that inflates past its header', () => {
  const zeros = new Uint8Array(2 ** 20);
  const overfull = base64(...vtiBlocks(() => deflateSync(zeros)));

  it.each(
    Object.entries({
      NIfTI: gzipSync(bytes(NIFTI, zeros)),
      NRRD: nrrd({ encoding: 'gzip' }, gzipSync(zeros)),
      MetaImage: metaImage({ CompressedData: 'True' }, deflateSync(zeros)),
      MGH: gzipSync(mgh({ footer: zeros })),
      VTK: gzipSync(bytes(SAMPLES['VTK in binary'].scan, zeros)),
      VTI: vti(`<DataArray type="UInt8" format="binary">${overfull}</DataArray>`, {
        file: 'compressor="vtkZLibDataCompressor"',
      }),
      TIFF: packedTiff(8, deflateSync(zeros)),
      zip: zip({ a: bytes(NIFTI, new Uint8Array(2 ** 23)) }),
    }),
  )('is refused for %s', async (_, file) => {
    expect(await refusal(file)).toMatch(/inflates past/);
  });

  it('is given up long before its end', async () => {
    const bomb = new Blob([gzipSync(NIFTI), ...Array(4000).fill(gzipSync(zeros))]);
    let furthest = 0;
    const watched = {
      size: bomb.size,
      slice: (start: number, end: number) => ((furthest = Math.max(furthest, end)), bomb.slice(start, end)),
    };
    const [candidate] = await findVolumes(inputFromFiles([{ path: 'a', blob: watched as Blob }]));
    await expect(candidate.read({})).rejects.toThrow(/inflates past/);
    expect(furthest).toBeLessThan(bomb.size / 10);
  });

  it('is only doubted when the surplus is small', async () => {
    expect(notesOf(await open(gzipSync(bytes(NIFTI, VOXELS))))).toMatch(/8 bytes more than the voxels need/);
  });
});

describe('partner files', () => {
  it.each([
    [{ 'a.hdr': NIFTI_PAIR.hdr }, /"a.img" is missing/],
    [{ 'a.img': NIFTI_PAIR.img }, /"a.hdr" is missing/],
    [{ 'a.nhdr': nrrdHeader({ 'data file': 'b.raw' }) }, /"b.raw" is missing/],
    [
      { 'a.mhd': metaHeader({ ElementDataFile: 'b.raw' }), 'b.raw': '<html>Not found</html>' },
      /"b.raw" is a web page/,
    ],
  ])('are named when they are missing (%#)', async (files, message) => {
    expect(await refusal(files)).toMatch(message);
  });

  it.each(['../b.raw', 'sub/../../b.raw', '..\\b.raw', '/b.raw', 'C:\\b.raw', 'file:///b.raw'])(
    'are never read from %s',
    async (name) => {
      for (const header of [nrrdHeader({ 'data file': name }), metaHeader({ ElementDataFile: name })]) {
        expect(await refusal({ 'in/header': header, 'b.raw': VOXELS })).toMatch(/outside its folder/);
      }
    },
  );

  it('of a Zarr store are never read from above it', async () => {
    const attributes = JSON.stringify({
      multiscales: multiscales('zyx', [{ path: '../0', scale: [1, 1, 1] }]),
    });
    expect(await refusal({ ...ZARR, 'a.zarr/.zattrs': '{}', 'a.zarr/in/.zattrs': attributes })).toMatch(
      /lacks its array "..\/0"/,
    );
  });
});

it('says what is wrong with a zip', async () => {
  const altered = (offset: number, value: Uint8Array) => {
    const file = Buffer.from(zip({ a: NIFTI }));
    file.set(value, file.indexOf('PK\x01\x02') + offset);
    return file;
  };
  expect(await refusal(altered(8, Uint8Array.of(1)))).toMatch(/password/);
  expect(await refusal(altered(10, Uint8Array.of(14)))).toMatch(/method 14/);
  expect(await refusal(altered(16, encodeValues([1], 'uint32')))).toMatch(/incorrect data check/);
});
