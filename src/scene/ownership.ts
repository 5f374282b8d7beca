import type { Interval } from '../transfer/transfer-function.ts';
import { determinant, invert, multiply } from '../volume/geometry.ts';
import { censusOf, labelOf } from '../volume/label-census.ts';
import { componentReader, sampleVoxels } from '../volume/profile.ts';
import { type Volume, indexOfVoxel, voxelCount } from '../volume/volume.ts';
import type { Channel, DrawnObject } from './channels.ts';

/** Values from the end of the band before, up to and including `upTo`. */
export interface Band {
  readonly upTo: number;
  /** An index into the channel's objects, or undefined if none matches. */
  readonly object: number | undefined;
}

/** A little past `value`, so that a sample which equals it but for f32 rounding is on the near side. */
export function justPast(value: number, direction: 1 | -1): number {
  return Number.isFinite(value) ? value + direction * Math.max(Math.abs(value) * 4e-7, 1e-30) : value;
}

/** Who owns each value under one label. The bands ascend and the last is endless. */
export function bandsOf(objects: readonly DrawnObject[], label: number): Band[] {
  const claims = objects.flatMap(({ labels, range = [-Infinity, Infinity] }, object) => {
    const values: Interval = [justPast(range[0], -1), justPast(range[1], 1)];
    return !labels || labels.includes(label) ? [{ object, values }] : [];
  });
  const ends = [...new Set([...claims.flatMap(({ values }) => values), Infinity])].filter(
    (end) => end > -Infinity,
  );
  return ends
    .sort((a, b) => a - b)
    .map((upTo) => ({
      upTo,
      object: claims.find(({ values: [low, high] }) => low < upTo && upTo <= high)?.object,
    }));
}

/** Above this many voxels, objects with a range are measured on an even sample. */
const MOST_COUNTED = 1 << 21;

/** How many ml each object of a channel owns, shown or not. */
export function objectVolumes(channel: Channel): number[] {
  const { objects, labelScan } = channel;
  const volumes = objects.map(() => 0);
  const census = labelScan && censusOf(labelScan.volume);
  const bandsByLabel = new Map((census?.labels ?? [0]).map((label) => [label, bandsOf(objects, label)]));

  // A label that one object owns whole is counted exactly, on its own grid.
  const counted = new Set<number>();
  census?.labels.forEach((label, index) => {
    const bands = bandsByLabel.get(label) ?? [];
    const [{ object }] = bands;
    if (label === 0 || !labelScan || bands.some((band) => band.object !== object)) return;
    if (object !== undefined)
      volumes[object] += census.voxelCounts[index] * millilitresPerVoxel(labelScan.volume);
    counted.add(label);
  });

  const { volume } = channel.scan;
  const read = componentReader(volume, channel.frame, channel.component);
  const labelAt = labelScan ? labelReader(volume, labelScan.volume) : () => 0;
  const voxels = sampleVoxels(volume, MOST_COUNTED);
  const share = (millilitresPerVoxel(volume) * voxelCount(volume)) / voxels.length;
  for (const voxel of voxels) {
    const label = labelAt(voxel);
    if (counted.has(label)) continue;
    const value = read(voxel) * volume.slope + volume.intercept;
    const object = bandsByLabel.get(label)?.find(({ upTo }) => value <= upTo)?.object;
    if (object !== undefined) volumes[object] += share;
  }
  return volumes;
}

function millilitresPerVoxel({ worldFromVoxel }: Volume): number {
  return Math.abs(determinant(worldFromVoxel)) / 1000;
}

/** The nearest label to each voxel of `volume`. */
function labelReader(volume: Volume, labels: Volume): (voxel: number) => number {
  const m = multiply(invert(labels.worldFromVoxel), volume.worldFromVoxel);
  const [width, height, depth] = labels.dimensions;
  return (voxel) => {
    const [i, j, k] = indexOfVoxel(volume, voxel);
    const x = Math.round(m[0] * i + m[4] * j + m[8] * k + m[12]);
    const y = Math.round(m[1] * i + m[5] * j + m[9] * k + m[13]);
    const z = Math.round(m[2] * i + m[6] * j + m[10] * k + m[14]);
    const isInside = x >= 0 && x < width && y >= 0 && y < height && z >= 0 && z < depth;
    return isInside ? labelOf(labels, labels.frames[0][x + width * (y + height * z)]) : 0;
  };
}
