import { clamp, length } from '../../volume/geometry.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { Thumbnail } from '../reader.ts';
import { decodeFrame } from './codecs/decode.ts';
import { quantile } from './collections.ts';
import type { Layout } from './layout.ts';
import { readSlices } from './pixels.ts';
import type { Slice } from './slice.ts';

const LONGER_SIDE = 128;

/** The middle slice of the first frame, in its true proportions. */
export async function thumbnailOf({ cells }: Layout): Promise<Thumbnail> {
  const firstFrame = cells.filter(({ frame }) => frame === 0);
  const middle = firstFrame[firstFrame.length >> 1];
  const { slice } = middle;
  const extents = [slice.width * length(slice.plane.across), slice.height * length(slice.plane.down)];
  const [width, height] = extents.map((extent) =>
    Math.max(Math.round((LONGER_SIDE * extent) / Math.max(...extents)), 1),
  );
  const grey = new Uint8Array(width * height);
  await readSlices([middle], decodeFrame, (_, values) => {
    grey.set(toGrey(shrink(values, slice, width, height), slice));
  });
  return { width, height, grey };
}

/** The mean of the components of the nearest pixel. */
function shrink(values: Voxels, slice: Slice, width: number, height: number): number[] {
  const components = values.length / (slice.width * slice.height);
  return Array.from({ length: width * height }, (_, index) => {
    const column = Math.floor((((index % width) + 0.5) * slice.width) / width);
    const row = Math.floor(((Math.floor(index / width) + 0.5) * slice.height) / height);
    const start = (row * slice.width + column) * components;
    let sum = 0;
    for (let component = 0; component < components; component++) sum += values[start + component];
    return sum / components;
  });
}

function toGrey(values: readonly number[], { image, slope }: Slice): number[] {
  if (image.segmentation) return values.map((value) => (value > 0 ? 255 : 0));
  const [a, b] = image.padding ?? [NaN, NaN];
  const measured = (value: number): boolean => Number.isFinite(value) && !((value - a) * (value - b) <= 0);
  const [low, high] = [0.005, 0.995].map((fraction) => quantile(values.filter(measured), fraction));
  const inverted = (image.format.photometric === 'MONOCHROME1') !== slope < 0;
  return values.map((value) => {
    if (!measured(value)) return 0;
    const level = high > low ? clamp((value - low) / (high - low), 0, 1) : Number(value > low);
    return Math.round(255 * (inverted ? 1 - level : level));
  });
}
