import { decode } from 'fast-png';
import { affineFromSpacing } from '../../../src/volume/geometry.ts';
import { compressed } from '../../formats/dicom/encoders.ts';
import { seriesSlices, writeDicom } from '../../support/dicom-writer.ts';
import { writeNifti } from '../../support/nifti-writer.ts';

/** A cube of 8 mm about the origin: 200 on the patient's right, 100 on the left. */
export const HALVES = {
  dimensions: [8, 8, 8],
  values: Array.from({ length: 512 }, (_, voxel) => (voxel % 8 < 4 ? 100 : 200)),
  sform: affineFromSpacing([1, 1, 1], [-3.5, -3.5, -3.5]),
};
export const HALVES_NIFTI = writeNifti(HALVES);

/** A MIP from the front in which a pixel's grey is the value, and the volume fills the middle half. */
export const greyScene = (source: string) => ({
  layers: [
    {
      source,
      transferFunction: {
        color: [
          [0, 0, 0, 0],
          [255, 1, 1, 1],
        ],
        opacity: [[0, 1]],
      },
    },
  ],
  views: [{ mode: 'mip' }],
  camera: { projection: 'orthographic', position: [0, 50, 0], target: [0, 0, 0], up: [0, 0, 1], height: 16 },
});

/** What `greysOf` gives for HALVES in `greyScene`: the patient's right is on the left. */
export const HALVES_GREYS = [0, 200, 100, 0];

/** The red of the middle of each quarter of a picture's middle row. It takes a PNG, or RGBA pixels. */
export function greysOf(picture) {
  const { width, height, data, channels = 4 } = picture instanceof Uint8Array ? decode(picture) : picture;
  return [1, 3, 5, 7].map((eighth) => data[((height >> 1) * width + ((width * eighth) >> 3)) * channels]);
}

/** JPEG-LS slices of the value 150, enough of them to start the decoding workers. */
export const compressedSeries = (folder: string) =>
  Object.fromEntries(
    seriesSlices({ columns: 32, rows: 32, positions: [0, 1, 2, 3, 4, 5, 6, 7], value: () => 150 }).map(
      (slice, index) => [`${folder}/IM${index}`, writeDicom(compressed('jpegLs', slice))],
    ),
  );
