import { InputError } from '../volume/input-error.ts';
import { inflated, isGzip } from './bytes/inflate.ts';
import { blobSource, bytesOf } from './bytes/source.ts';
import { unoriented } from './placement.ts';
import type { RawLayout } from './raw-layout.ts';
import type { InputFile, UnreadVolume } from './reader.ts';
import { layoutOf, spaceAxes } from './voxels/layout.ts';
import { binaryFeed, byteCount, checkHolds, readVoxels } from './voxels/read-voxels.ts';

export async function openRaw({ blob }: InputFile, raw: RawLayout): Promise<UnreadVolume> {
  const { dimensions, type, bigEndian = false, spacing = [], offset = 0, components = 1 } = raw;
  if (!Number.isInteger(offset) || offset < 0)
    throw new InputError(`The offset ${offset} is not a count of bytes.`);
  const layout = layoutOf(type, [{ role: 'component', size: components }, ...spaceAxes(dimensions)]);
  const stored = blobSource(blob);
  const isPacked = blob.size !== offset + byteCount(layout) && isGzip(await bytesOf(blob, 0, 3));
  const source = (isPacked ? inflated(stored) : stored).from(offset);
  checkHolds(source, byteCount(layout));
  const rgb = type === 'uint8' && layout.components > 2;
  return {
    ...layout,
    read: (options) =>
      readVoxels(
        layout,
        unoriented(spacing, dimensions),
        rgb ? { rgb } : {},
        options,
        binaryFeed(source, layout, !bigEndian, options),
      ),
  };
}
