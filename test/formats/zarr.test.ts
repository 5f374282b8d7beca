import { deflateSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import {
  bytes,
  expectAxes,
  expectSpacing,
  find,
  framesOf,
  notesOf,
  open,
  refusal,
} from '../support/open-files.ts';
import { TYPE_NAMES, encodeValues, extremesOf, ramp } from '../support/values.ts';
import { VALUES, VOXELS, ZARR, multiscales, zarrArray } from './samples.ts';

const attributes = (...args: Parameters<typeof multiscales>) =>
  JSON.stringify({ multiscales: multiscales(...args) });
const oneChunk = (array: object, chunk: Uint8Array) => ({
  '.zarray': zarrArray({ chunks: [2, 2, 2], ...array }),
  '0.0.0': chunk,
});
const without = (path: string) =>
  Object.fromEntries(Object.entries(ZARR).filter(([other]) => other !== path));

it.each(TYPE_NAMES)('reads a plain array of big-endian %s', async (type) => {
  const dtype = `>${type[0]}${Number(type.replace(/\D/g, '')) / 8}`.replace(/>(.1)/, '|$1');
  const chunk = deflateSync(encodeValues(extremesOf(type), type, true));
  expect(framesOf(await open(oneChunk({ dtype, compressor: { id: 'zlib' } }, chunk)))).toEqual([
    extremesOf(type),
  ]);
});

it('reads chunks in Fortran order', async () => {
  expect(framesOf(await open(oneChunk({ order: 'F' }, VOXELS)))).toEqual([[0, 4, 2, 6, 1, 5, 3, 7]]);
});

it('goes by the names of the axes, and converts their unit', async () => {
  const volume = await open({ ...ZARR, 'a.zarr/.zattrs': attributes('xyz', undefined, 'micrometer') });
  expect(framesOf(volume)).toEqual([[0, 4, 2, 6, 1, 5, 3, 7]]);
  expectSpacing(volume, 0.003, 0.002, 0.001);
});

it("applies the image's transform after the level's", async () => {
  const [image] = multiscales();
  const coordinateTransformations = [{ scale: [2, 2, 2] }, { translation: [30, 20, 10] }];
  const volume = await open({
    ...ZARR,
    'a.zarr/.zattrs': JSON.stringify({ multiscales: [{ ...image, coordinateTransformations }] }),
  });
  expectAxes(volume, [2, 0, 0], [0, 4, 0], [0, 0, 6], [10, 20, 30]);
});

it('makes frames of time and components of channels, and crops edge chunks', async () => {
  const volume = await open({
    '.zattrs': attributes('tcyx', [{ path: 's', scale: [1, 1, 1, 1] }]),
    's/.zarray': zarrArray({ shape: [2, 2, 1, 3], chunks: [2, 2, 1, 2], dimension_separator: '/' }),
    's/0/0/0/0': Uint8Array.of(0, 2, 1, 3, 6, 8, 7, 9),
    's/0/0/0/1': Uint8Array.of(4, 99, 5, 99, 10, 99, 11, 99),
  });
  expect([volume.components, volume.dimensions, framesOf(volume).flat()]).toEqual([2, [3, 1, 1], ramp(12)]);
});

it('reads a sharded version 3 store of labels', async () => {
  const little = { name: 'bytes', configuration: { endian: 'little' } };
  const [first, second] = [VOXELS.subarray(0, 4), VOXELS.subarray(4)].map((chunk) => gzipSync(chunk));
  const label = {
    colors: [{ 'label-value': 1, rgba: [255, 0, 51, 255] }],
    properties: [{ 'label-value': 1, name: 'nucleus' }],
  };
  const volume = await open({
    'zarr.json': JSON.stringify({
      zarr_format: 3,
      node_type: 'group',
      attributes: { ome: { multiscales: multiscales(), 'image-label': label } },
    }),
    '0/zarr.json': JSON.stringify({
      zarr_format: 3,
      node_type: 'array',
      shape: [2, 2, 2],
      data_type: 'uint8',
      fill_value: 0,
      chunk_grid: { name: 'regular', configuration: { chunk_shape: [2, 2, 2] } },
      chunk_key_encoding: { name: 'default' },
      codecs: [
        {
          name: 'sharding_indexed',
          configuration: {
            chunk_shape: [1, 2, 2],
            codecs: [little, { name: 'gzip' }],
            index_codecs: [little, { name: 'crc32c' }],
          },
        },
      ],
    }),
    '0/c/0/0/0': bytes(
      first,
      second,
      encodeValues([0, first.length, first.length, second.length], 'uint64'),
      new Uint8Array(4),
    ),
  });
  expect(framesOf(volume)).toEqual([VALUES]);
  expect(volume.labels).toEqual(new Map([[1, { name: 'nucleus', color: [1, 0, 0.2] }]]));
});

it('opens the finest level that fits the budget, and lists the image once', async () => {
  const files = {
    ...ZARR,
    'a.zarr/.zattrs': attributes('zyx', [
      { path: 'huge', scale: [0.002, 0.002, 0.002] },
      { path: '0', scale: [9, 9, 9] },
    ]),
    'a.zarr/huge/.zarray': zarrArray({ shape: [9000, 9000, 9000] }),
  };
  expect((await find(files)).map(({ id }) => id)).toEqual(['a.zarr']);
  const volume = await open(files);
  expectSpacing(volume, 9, 9, 9);
  expect(notesOf(volume)).toMatch(/reduced by 4500 × 4500 × 4500, from 9000 × 9000 × 9000 to 2 × 2 × 2/);
});

it('fills a missing chunk, and says so', async () => {
  const volume = await open({
    ...without('a.zarr/0/1.0.0'),
    'a.zarr/0/.zarray': zarrArray({ fill_value: 9 }),
  });
  expect(framesOf(volume)).toEqual([[0, 1, 2, 3, 9, 9, 9, 9]]);
  expect(notesOf(volume)).toMatch(/lacks were read as empty: 1\./);
});

it('names what is wrong with a store', async () => {
  expect(await refusal(without('a.zarr/0/.zarray'))).toMatch(/lacks its array "0"/);
  expect(await refusal({ ...ZARR, 'a.zarr/0/1.0.0': Uint8Array.of(1) })).toMatch(
    /Chunk 1.0.0 is damaged or cut short/,
  );
  expect(await refusal({ ...ZARR, 'a.zarr/.zattrs': '{"multiscales": [' })).toMatch(/not JSON/);
  expect(await refusal({ ...ZARR, 'a.zarr/.zattrs': '{"multiscales": [{}]}' })).toMatch(
    /not valid at "multiscales.0.datasets"/,
  );
  expect(await refusal(oneChunk({ compressor: { id: 'gzip' } }, gzipSync(new Uint8Array(1e6))))).toMatch(
    /inflates past/,
  );
});

it("turns the library's exception into a message", async () => {
  await expect(open(oneChunk({ compressor: { id: 'lzma' } }, VOXELS))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining('lzma'),
  });
});
