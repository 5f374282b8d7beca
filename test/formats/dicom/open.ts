import { expect } from 'vitest';
import { findDicomVolumes } from '../../../src/formats/dicom/index.ts';
import { transformPoint } from '../../../src/volume/geometry.ts';
import { valuesAtIndex } from '../../../src/volume/volume.ts';
import { seriesSlices, writeDicom } from '../../support/dicom-writer.ts';

/** Each file is given as its bytes or as its attributes. */
export const filesOf = (contents) =>
  contents.map((content, index) => ({
    path: `disc/IM${index}`,
    blob: new Blob([content instanceof Uint8Array ? content : writeDicom(content)]),
  }));

export const find = (contents) => findDicomVolumes(filesOf(contents), {});

export async function read(contents) {
  const candidates = await find(contents);
  expect(candidates).toHaveLength(1);
  const volume = await candidates[0].read({});
  expect([volume.dimensions, volume.frames.length]).toEqual([candidates[0].dimensions, candidates[0].frames]);
  return volume;
}

export const readSeries = (options) => read(seriesSlices(options));

/** The attributes of one image. */
export const image = (attributes, options = {}) =>
  seriesSlices({ positions: [0], attributes, ...options })[0];

export const physical = (volume, frame = 0) =>
  Array.from(volume.frames[frame], (stored) => stored * volume.slope + volume.intercept);

export function* voxelsOf(volume, frame = 0) {
  const [columns, rows, layers] = volume.dimensions;
  for (let at = 0; at < columns * rows * layers; at++) {
    const index = [at % columns, Math.floor(at / columns) % rows, Math.floor(at / columns / rows)];
    const [value] = valuesAtIndex(volume, index, frame);
    yield { index, ras: transformPoint(volume.worldFromVoxel, index), value };
  }
}

/** A linear field, so that a mirrored, stretched or shifted volume differs from it and a resampled one does not. */
export const ramp = ([right, anterior, superior]) => 7 * right + 31 * anterior + 100 * superior;

export function worstError(volume, field, frame = 0) {
  return Math.max(...Array.from(voxelsOf(volume, frame), ({ ras, value }) => Math.abs(value - field(ras))));
}

export const inputError = (pattern) =>
  expect.objectContaining({ name: 'InputError', message: expect.stringMatching(pattern) });

export const sentence = (pattern) => expect.stringMatching(pattern);

/** Joins classic slices into one enhanced multi-frame image. `perFrame` adds functional groups. */
export function enhanced(slices, perFrame = () => ({})) {
  const [first] = slices;
  return {
    ...first,
    ImagePositionPatient: undefined,
    ImageOrientationPatient: undefined,
    PixelSpacing: undefined,
    SliceThickness: undefined,
    NumberOfFrames: slices.length,
    SharedFunctionalGroupsSequence: [
      {
        PlaneOrientationSequence: [{ ImageOrientationPatient: first.ImageOrientationPatient }],
        PixelMeasuresSequence: [{ PixelSpacing: first.PixelSpacing, SliceThickness: first.SliceThickness }],
      },
    ],
    PerFrameFunctionalGroupsSequence: slices.map(({ ImagePositionPatient }, frame) => ({
      PlanePositionSequence: [{ ImagePositionPatient }],
      ...perFrame(frame),
    })),
    PixelData: Int16Array.from(slices.flatMap(({ PixelData }) => [...PixelData])),
  };
}

/** A Siemens mosaic of up to nine slices. Without a `normal` it has no CSA header. */
export function mosaic(slices, normal) {
  const [first] = slices;
  const { Rows, Columns, PixelSpacing, ImageOrientationPatient: cosines } = first;
  const PixelData = new Int16Array(9 * Rows * Columns);
  slices.forEach((slice, tile) =>
    slice.PixelData.forEach((value, pixel) => {
      const row = Math.floor(tile / 3) * Rows + Math.floor(pixel / Columns);
      PixelData[row * 3 * Columns + (tile % 3) * Columns + (pixel % Columns)] = value;
    }),
  );
  return {
    ...first,
    Modality: 'MR',
    ImageType: ['ORIGINAL', 'PRIMARY', 'M', 'MOSAIC'],
    Rows: 3 * Rows,
    Columns: 3 * Columns,
    ImagePositionPatient: first.ImagePositionPatient.map(
      (start, axis) =>
        start - Columns * PixelSpacing[1] * cosines[axis] - Rows * PixelSpacing[0] * cosines[3 + axis],
    ),
    SiemensCsaCreator: 'SIEMENS CSA HEADER',
    SiemensCsaImageHeader:
      normal && csaHeader({ NumberOfImagesInMosaic: [slices.length], SliceNormalVector: normal }),
    PixelData,
  };
}

function csaHeader(fields) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const padded = (text, length) => Buffer.from(text.padEnd(length, '\0'));
  const parts = Object.entries(fields).flatMap(([name, values]) => [
    padded(name, 64),
    words(values.length, 0, 0, values.length + 1, 77),
    ...[...values.map((value) => `${value}\0`), ''].flatMap((text) => [
      words(text.length, text.length, 77, text.length),
      padded(text, 4 * Math.ceil(text.length / 4)),
    ]),
  ]);
  return Buffer.concat([
    Buffer.from('SV10\x04\x03\x02\x01'),
    words(Object.keys(fields).length, 77),
    ...parts,
  ]);
}
