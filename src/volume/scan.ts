import { type Vec3, determinant, transformPoint } from './geometry.ts';
import { LabelEvidence } from './label-evidence.ts';
import { type Component, type Profile, componentReader, profileOf, sampleVoxels } from './profile.ts';
import { sum } from './sum.ts';
import { type Modality, type Volume, indexOfVoxel, voxelCount, worldCorners } from './volume.ts';

/** What the values seem to be. "CT" means Hounsfield units, whatever the file calls itself. */
export type ScanKind = Modality | 'labels' | 'color' | 'general';

/** A volume with what was learnt from its values. Plain data, made where the volume was read. */
export interface Scan {
  readonly volume: Volume;
  readonly kind: ScanKind;
  /** One for each component. */
  readonly profiles: readonly Profile[];
  /** Present if the volume can be shown as direct colour. */
  readonly colorProfile?: Profile;
  /** World positions spread through the foreground, for framing it. */
  readonly landmarks: readonly Vec3[];
  /** Of a reduced label map: labels that it lacks, and that finer parts of its source have. */
  readonly finerLabels?: readonly number[];
}

const LEAST_LANDMARKS = 100;
const MOST_LANDMARKS = 2000;

export function analyse(volume: Volume): Scan {
  const profiles = Array.from({ length: volume.components }, (_, component) => profileOf(volume, component));
  const colorProfile = volume.components >= 3 ? profileOf(volume, 'color') : undefined;
  const kind = kindOf(volume, profiles[0]);
  return { volume, kind, profiles, colorProfile, landmarks: landmarksOf(volume, kind, profiles[0]) };
}

function landmarksOf(volume: Volume, kind: ScanKind, { low, threshold }: Profile): Vec3[] {
  const read = componentReader(volume, 0, 0);
  const floor = kind === 'labels' ? 0 : (low + threshold) / 2;
  const foreground = sampleVoxels(volume, 1 << 17).filter(
    (voxel) => read(voxel) * volume.slope + volume.intercept > floor,
  );
  if (volume.components > 1 || foreground.length < LEAST_LANDMARKS) return worldCorners(volume);
  const thinning = Math.ceil(foreground.length / MOST_LANDMARKS);
  const kept = foreground.filter((_, index) => index % thinning === 0);
  return Array.from(kept, (voxel) => transformPoint(volume.worldFromVoxel, indexOfVoxel(volume, voxel)));
}

export function profileFor(scan: Scan, component: Component): Profile {
  return component === 'color' ? (scan.colorProfile ?? scan.profiles[0]) : scan.profiles[component];
}

/** The side of a cube as large as a voxel, in mm. */
export function voxelSide(volume: Volume): number {
  return Math.cbrt(Math.abs(determinant(volume.worldFromVoxel)));
}

function kindOf(volume: Volume, profile: Profile): ScanKind {
  if (volume.components > 1) return volume.rgb ? 'color' : 'general';
  if (volume.labels) return 'labels';
  if (volume.modality === 'MR' || volume.modality === 'PET') return volume.modality;
  if (looksLikeHounsfield(volume, profile)) return 'CT';
  return !volume.modality && looksLikeLabels(volume, profile) ? 'labels' : 'general';
}

function looksLikeHounsfield(volume: Volume, { low, high, histogram }: Profile): boolean {
  const shareBetween = (from: number, to: number): number => {
    const width = (histogram.max - histogram.min) / histogram.counts.length;
    const inside = histogram.counts.filter((_, bin) => {
      const start = histogram.min + bin * width;
      return start + width > from && start < to;
    });
    return sum(inside) / sum(histogram.counts);
  };
  if (volume.modality === 'CT') return low < -50;
  // Air, or lung, and tissue in their places; a signed map of some other quantity has as much in between.
  const air = shareBetween(-1050, -750);
  return low >= -3100 && high > 0 && high < 32000 && air > 0.01 && air > 1.2 * shareBetween(-650, -350);
}

function looksLikeLabels(volume: Volume, { min, max }: Profile): boolean {
  const { frames, isAveraged, slope, intercept } = volume;
  if (isAveraged || min !== 0 || max < 1 || slope !== 1 || intercept !== 0) return false;
  const evidence = new LabelEvidence();
  const step = 2 * Math.floor((voxelCount(volume) * frames.length) / 1e6) + 1;
  for (const frame of frames) evidence.add(frame, 1, frame.length, step);
  return evidence.isConvincing;
}

/** Of its values. Empty if it is not known. */
export function unitOf({ volume, kind }: Scan): string {
  return volume.unit ?? (kind === 'CT' ? 'HU' : '');
}
