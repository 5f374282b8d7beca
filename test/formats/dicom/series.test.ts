import { describe, expect, test } from 'vitest';
import { findDicomVolumes } from '../../../src/formats/dicom/index.ts';
import { seriesSlices, writeDicom } from '../../support/dicom-writer.ts';
import { filesOf, find, image, physical, ramp, read, readSeries, sentence, worstError } from './open.ts';

const CORONAL = [1, 0, 0, 0, 0, -1];
const report = { Modality: 'SR', ContentSequence: [{ PatientID: 'x' }] };
const directory = { DirectoryRecordSequence: [{ Modality: 'CT' }] };

/** Slices of one pixel that all hold `value`. */
const pass = (value, positions, attributes = {}) =>
  seriesSlices({ columns: 1, rows: 1, positions, value: () => value, attributes });
const readAll = async (contents) =>
  Promise.all((await find(contents)).map((candidate) => candidate.read({})));

describe('a disc', () => {
  const body = seriesSlices({ attributes: { SeriesNumber: 10, SeriesDescription: 'Body 3.0' } });
  const head = seriesSlices({
    columns: 8,
    positions: [0, 5],
    attributes: { SeriesInstanceUID: '2.25.8', SeriesNumber: 2, Modality: 'MR' },
  });
  const later = seriesSlices({
    positions: [0],
    attributes: { SeriesInstanceUID: '2.25.9', SeriesNumber: 2 },
  });
  const summary = async (contents) =>
    (await find(contents)).map(({ id, description, dimensions }) => [id, description, dimensions]);

  test('lists its series by number, whatever the order of its files', async () => {
    const contents = [directory, ...body, report, ...head, ...later];
    const expected = [
      ['series-2', 'MR series 2', [8, 3, 2]],
      ['series-2-2', 'CT series 2', [4, 3, 1]],
      ['series-10', 'Body 3.0 (CT series 10)', [4, 3, 3]],
    ];
    expect(await summary(contents)).toEqual(expected);
    expect(await summary(contents.toReversed())).toEqual(expected);
  });

  test('without an image has no volumes', async () => {
    expect(await find([directory, report])).toEqual([]);
    expect(await find([])).toEqual([]);
  });

  test('is listed from its headers alone', async () => {
    let bytesRead = 0;
    const counted = (blob) => ({
      size: blob.size,
      slice: (start, end) => counted(blob.slice(start, end)),
      arrayBuffer: () => ((bytesRead += blob.size), blob.arrayBuffer()),
    });
    const files = filesOf(seriesSlices({ columns: 256, rows: 256 })).map(({ path, blob }) => ({
      path,
      blob: counted(blob),
    }));
    const [candidate] = await findDicomVolumes(files, {});
    expect(bytesRead).toBeLessThanOrEqual(3 * 2 ** 14);
    bytesRead = 0;
    await candidate.read({});
    expect(bytesRead).toBe(3 * 256 * 256 * 2);
  });

  test('reports progress, and stops when asked', async () => {
    const progress = [];
    const options = { onProgress: (stage, fraction) => progress.push([stage, fraction]) };
    const [candidate] = await findDicomVolumes(filesOf(head), options);
    await candidate.read(options);
    expect(progress).toEqual([
      ['Finding series', 0.5],
      ['Finding series', 1],
      ['Reading', 0.5],
      ['Reading', 1],
    ]);
    const signal = AbortSignal.abort();
    await expect(findDicomVolumes(filesOf(head), { signal })).rejects.toBe(signal.reason);
    await expect(candidate.read({ signal })).rejects.toBe(signal.reason);
  });
});

describe('descriptions', () => {
  const describeImage = async (attributes) => (await find([image(attributes)]))[0].description;

  test('lose names, IDs, dates and UIDs that were typed into them', async () => {
    const SeriesDescription = 'DOE jane X-77 T1 0.5 2021-03-04 20210304 4/3/21 1.2.840.5.6 doeskin';
    const description = await describeImage({
      PatientName: 'Doe^Jane',
      PatientID: 'X-77',
      SeriesDescription,
    });
    expect(description).toBe('T1 0.5 doeskin (CT series 1)');
  });

  test('are in their stated character set', async () => {
    const inLatin1 = { SeriesDescription: Uint8Array.from(Buffer.from('Schädel', 'latin1')) };
    expect(await describeImage(inLatin1)).toMatch(/^Schädel /);
    expect(await describeImage({ SpecificCharacterSet: 'ISO_IR 192', SeriesDescription: '頭部' })).toMatch(
      /^頭部 /,
    );
  });
});

describe('a thumbnail', () => {
  const thumbnail = async (attributes) => {
    const value = (_, [column, , slice]) => (slice === 1 ? [-2000, 100, 150, 200][column] : 0);
    const [candidate] = await find(seriesSlices({ rows: 1, pixelSpacing: [2, 1], value, attributes }));
    const { width, height, grey } = await candidate.thumbnail();
    expect([width, height, grey.length]).toEqual([128, 64, 128 * 64]);
    return [0, 32, 64, 96].map((column) => grey[63 * 128 + column]);
  };

  test('is the middle slice in proportion, windowed without its padding', async () => {
    expect(await thumbnail({ PixelPaddingValue: -2000 })).toEqual([0, 0, 128, 255]);
  });

  test('heeds MONOCHROME1', async () => {
    expect(await thumbnail({ PixelPaddingValue: -2000, PhotometricInterpretation: 'MONOCHROME1' })).toEqual([
      0, 255, 128, 0,
    ]);
  });
});

describe('set aside, with a note', () => {
  const stack = seriesSlices({ positions: [0, 1, 2, 3], value: ramp });
  const localiser = { ImageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'] };

  test.for([
    ['a localiser in the series', [image(localiser)], /^1 localiser image was set aside/],
    [
      'a series of localisers',
      seriesSlices({ attributes: { ...localiser, SeriesInstanceUID: '2.25.3' } }),
      /^3 localiser/,
    ],
    ['an unmarked scout', [image({}, { orientation: CORONAL })], /^1 image was set aside/],
    ['a picture of another size', [image({}, { columns: 6 })], /^1 image was set aside/],
    ['a slice far from the rest', [image({}, { positions: [900] })], /^1 image was set aside/],
    ['a second copy of every file', stack, /^4 slices were set aside for repeating/],
    [
      'a slice that was taken again',
      [image({ InstanceNumber: 9, AcquisitionNumber: 2 }, { positions: [2] })],
      /^1 slice was/,
    ],
  ])('%s', async ([, extra, note]) => {
    const volume = await read([...extra, ...stack]);
    expect(volume).toMatchObject({ dimensions: [4, 3, 4], warnings: [sentence(note)] });
    expect(volume.frames).toHaveLength(1);
    expect(worstError(volume, ramp)).toBe(0);
  });

  test('but localisers open when there is nothing else', async () => {
    expect((await readSeries({ attributes: localiser })).warnings).toEqual([]);
  });
});

describe('frames', () => {
  test.for([
    ['EchoTime', [4.9, 12, 100]],
    ['TemporalPositionIdentifier', [1, 2, 10]],
    ['AcquisitionNumber', [1, 2, 10]],
    ['TriggerTime', [0, 80, 160]],
    ['AcquisitionTime', ['095959.5', '100000', '100001']],
    ['ImageType', ['M', 'P', 'R'].map((part) => ['ORIGINAL', 'PRIMARY', part])],
  ])('follow %s before instance numbers', async ([keyword, keys]) => {
    const slices = [2, 0, 1].flatMap((frame) =>
      pass(frame, [0, 1], { [keyword]: keys[frame], InstanceNumber: 9 - frame }),
    );
    const volume = await read(slices);
    expect(volume.frames.map((values) => [...values])).toEqual([
      [0, 0],
      [1, 1],
      [2, 2],
    ]);
    expect(volume.warnings).toEqual([]);
  });

  test('whose positions differ by rounding are still frames', async () => {
    const volume = await read([
      ...pass(1, [0, 1.25, 2.5]),
      ...pass(2, [0.01, 1.3, 2.5], { InstanceNumber: 9 }),
    ]);
    expect(volume.frames.map((values) => [...values])).toEqual([
      [1, 1, 1],
      [2, 2, 2],
    ]);
  });

  test('of a single slice say so', async () => {
    const volume = await readSeries({ positions: [4, 4.001, 4] });
    expect(volume).toMatchObject({
      dimensions: [4, 3, 1],
      warnings: [sentence(/All 3 images have the same position/)],
    });
  });

  test('never borrow from each other when one lacks a slice', async () => {
    const at = (time, positions) =>
      pass(time, positions, { Modality: 'MR', TemporalPositionIdentifier: time });
    const [whole, lacking] = await readAll([
      ...at(1, [0, 1, 2, 3]),
      ...at(2, [0, 1, 3]),
      ...at(3, [0, 1, 2, 3]),
    ]);
    expect(whole.frames.map((values) => [...values])).toEqual([
      [1, 1, 1, 1],
      [3, 3, 3, 3],
    ]);
    expect(whole.warnings).toEqual([sentence(/holds 2 stacks/)]);
    expect(physical(lacking)).toEqual([2, 2, 2, 2]);
  });

  test('warn when nothing tells which one lacks a slice', async () => {
    const volume = await read([...pass(1, [0, 1, 2]), ...pass(2, [0, 2], { InstanceNumber: 9 })]);
    expect(volume.warnings).toContainEqual(sentence(/may mix slices/));
  });
});

describe('one series', () => {
  const second = { AcquisitionNumber: 2 };

  test('of two CT passes over the same anatomy is two volumes', async () => {
    const volumes = await readAll([...pass(1, [0, 2, 4, 6]), ...pass(2, [1, 3, 5], second)]);
    expect(volumes.map((volume) => physical(volume))).toEqual([
      [1, 1, 1, 1],
      [2, 2, 2],
    ]);
  });

  test('of passes that follow on is one', async () => {
    const volume = await read([...pass(1, [0, 1, 2]), ...pass(2, [2, 3, 4], second)]);
    expect(physical(volume)).toEqual([1, 1, 1, 2, 2]);
  });

  test('of interleaved MR passes is one', async () => {
    const volume = await read([
      ...pass(1, [0, 2], { Modality: 'MR' }),
      ...pass(2, [1, 3], { Modality: 'MR', ...second }),
    ]);
    expect([physical(volume), volume.warnings]).toEqual([[1, 2, 1, 2], []]);
  });

  test.for([
    ['in two directions', { orientation: CORONAL, positions: [0, 1].map((y) => [0, y, 0]) }],
    ['side by side', { positions: [0, 1, 2].map((z) => [50, 0, z]) }],
    ['far apart', { positions: [200, 201] }],
  ])('of stacks %s is two volumes', async ([, options]) => {
    const volumes = await readAll([
      ...seriesSlices({ value: ramp }),
      ...seriesSlices({ value: ramp, ...options }),
    ]);
    expect(volumes.map((volume) => worstError(volume, ramp))).toEqual([0, 0]);
  });

  test('without a series UID is told by its folder', async () => {
    const files = ['a', 'b'].flatMap((folder) =>
      pass(1, [0, 1], { SeriesInstanceUID: undefined }).map((slice, index) => ({
        path: `${folder}/${index}`,
        blob: new Blob([writeDicom(slice)]),
      })),
    );
    expect(await findDicomVolumes(files, {})).toHaveLength(2);
  });
});
