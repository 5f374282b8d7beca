import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { DEFAULT_BUDGET } from '../../src/volume/reduction.ts';
import { seriesSlices, writeDicom } from '../support/dicom-writer.ts';
import { bytes, open } from '../support/open-files.ts';
import { placeIn } from '../support/parts.ts';
import { encodeValues, ramp } from '../support/values.ts';
import { nrrd, nrrdHeader } from './samples.ts';
import { findWatched } from './watched-files.ts';

describe('a file of 64 GiB', () => {
  const valueAt = (i, j, k) => (i + 3 * j + 7 * k) % 256;
  const header = bytes(nrrdHeader({ sizes: '4096 4096 4096', spacings: '1 1 1' }), '\n');
  const twice = Uint8Array.from(ramp(4096 + 256));
  function read(start, end) {
    const content = new Uint8Array(end - start);
    content.set(header.subarray(start, end));
    for (let place = Math.max(start, header.length); place < end;) {
      const [i, row] = [(place - header.length) % 4096, Math.floor((place - header.length) / 4096)];
      const first = valueAt(i, row % 4096, Math.floor(row / 4096));
      const length = Math.min(4096 - i, end - place);
      content.set(twice.subarray(first, first + length), place - start);
      place += length;
    }
    return content;
  }
  const files = { a: [header.length + 2 ** 36, read] };
  const expectValues = (volume, indexOf) => {
    const [width, height] = volume.dimensions;
    const wrong = volume.frames[0].findIndex(
      (value, at) =>
        value !==
        valueAt(
          ...[at % width, Math.floor(at / width) % height, Math.floor(at / width / height)].map(indexOf),
        ),
    );
    expect(wrong).toBe(-1);
  };

  it('gives a region from its far end, and reads only the rows of it', async () => {
    const { candidate, traffic } = await findWatched(files);
    const region = { min: [4000, 3000, 4080], max: [4096, 3016, 4096] };
    const volume = await candidate.read({ region });
    expect([volume.dimensions, placeIn(volume.whole, volume).min]).toEqual([[96, 16, 16], region.min]);
    expectValues(volume, (index, axis) => index + region.min[axis]);
    expect(traffic.bytes).toBeLessThanOrEqual(4096 * 16 * 16);
  });

  it('is reduced as labels from the few slices that are kept, in small pieces', async () => {
    const { candidate, traffic } = await findWatched(files);
    const volume = await candidate.read({ budget: { ...DEFAULT_BUDGET, side: 5 }, asLabels: true });
    expect(volume.warnings).toContainEqual(expect.stringContaining('reduced by 820 × 820 × 820'));
    expectValues(volume, (index) => 820 * index + 410);
    expect(traffic.bytes).toBeLessThanOrEqual(5 * 4096 ** 2);
    expect(traffic.largest).toBeLessThanOrEqual(2 ** 22);
  });

  it('stops being read when that is cancelled', async () => {
    const { candidate, traffic } = await findWatched(files);
    const controller = new AbortController();
    const reading = candidate.read({
      budget: { ...DEFAULT_BUDGET, side: 64 },
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
    expect(traffic.bytes).toBeLessThan(2 ** 24);
  });
});

it('averages rows that are longer than a piece, and slices that span several', async () => {
  for (const dimensions of [
    [600_000, 2, 1],
    [700, 900, 2],
  ]) {
    const values = new Float32Array(dimensions[0] * dimensions[1] * dimensions[2]).map(
      (_, index) => index % dimensions[0],
    );
    const file = nrrd(
      { type: 'float', sizes: dimensions.join(' '), endian: 'little' },
      new Uint8Array(values.buffer),
    );
    const volume = await open(file, { budget: { ...DEFAULT_BUDGET, side: 100 } });
    const factor = dimensions[0] / 100;
    expect(volume.frames[0]).toEqual(
      volume.frames[0].map((_, index) => factor * (index % 100) + (factor - 1) / 2),
    );
  }
});

it('keeps apart the many pieces and chunks of a gzipped file', async () => {
  const values = new Uint32Array(256 * 256 * 48).map((_, index) => index);
  const fields = { type: 'uint', sizes: '256 256 48', endian: 'little', encoding: 'gzip' };
  const { frames } = await open(nrrd(fields, gzipSync(values, { level: 0 })));
  expect([frames[0].length, frames[0].findIndex((value, index) => value !== index)]).toEqual([
    values.length,
    -1,
  ]);
});

it.each([
  ['a TIFF', bytes('II*\0', encodeValues([8], 'uint32'))],
  ['a DICOM file', bytes(new Uint8Array(128), 'DICM')],
])('refuses %s that is damaged and gzipped without inflating the rest', async (_, start) => {
  const zeros = gzipSync(new Uint8Array(2 ** 20));
  const file = bytes(gzipSync(start), ...Array(4000).fill(zeros));
  let furthest = 0;
  const read = (from, end) => ((furthest = Math.max(furthest, end)), file.slice(from, end));
  await expect(findWatched({ a: [file.length, read] })).rejects.toMatchObject({ name: 'InputError' });
  expect(furthest).toBeLessThan(file.length / 10);
});

it('refuses a huge DICOM file with a damaged header from its first bytes', async () => {
  const file = Buffer.from(writeDicom(seriesSlices()[0]));
  file.fill(1, file.indexOf('CT'));
  let furthest = 0;
  function read(start, end) {
    furthest = Math.max(furthest, end);
    const content = new Uint8Array(end - start).fill(1);
    content.set(file.subarray(start, end));
    return content;
  }
  await expect(findWatched({ a: [2 ** 31, read] })).rejects.toThrow(/header is damaged/);
  expect(furthest).toBeLessThan(2 ** 20);
});
