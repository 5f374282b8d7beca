import { type Camera, turn } from '../src/scene/camera.ts';
import type { Scene, SceneObject } from '../src/scene/schema.ts';
import type { TransferFunction } from '../src/transfer/transfer-function.ts';
import * as geometry from '../src/volume/geometry.ts';
import { censusOf } from '../src/volume/label-census.ts';
import { SHADING, STEP } from './looks.ts';
import type { PeerSetup, StoredVolume, VoxlumeSetup } from './protocol.ts';
import { type ScanName, readScan, storeVolume } from './scans.ts';
import { withLabelCount } from './variants.ts';

/** What is drawn, said once for all renderers. */
export interface Subject {
  readonly volume: StoredVolume;
  readonly mode: PeerSetup['mode'];
  readonly transferFunction: TransferFunction;
  /** The rest is for Voxlume alone. */
  readonly sampling?: Scene['sampling'];
  /** In place of the function, shading and step: what the page draws when this preset is chosen. */
  readonly preset?: string;
  readonly twoLevel?: { readonly labels: StoredVolume; readonly objects: readonly SceneObject[] };
}

const volumes = new Map<ScanName, StoredVolume>();

export async function subjectOf(
  scan: ScanName,
  transferFunction: TransferFunction,
  mode: Subject['mode'] = 'composite',
): Promise<Subject> {
  const volume = volumes.get(scan) ?? (await storeVolume(scan, await readScan(scan)));
  volumes.set(scan, volume);
  return { volume, mode, transferFunction };
}

/** Makes each of a hundred labels an object like `each`, in a colour of its own. */
export async function withLabels(subject: Subject, each: SceneObject, rest: SceneObject): Promise<Subject> {
  const map = withLabelCount(await readScan('ct_abdomen_labels'), 100);
  const objects = censusOf(map)
    .labels.slice(1)
    .map((label) => ({
      ...each,
      labels: [label],
      color: geometry.mapVec3((part) => 0.65 + 0.35 * Math.cos(2.4 * label + 2.1 * part)),
    }));
  const labels = await storeVolume('labels', map);
  return { ...subject, twoLevel: { labels, objects: [...objects, rest] } };
}

/** A camera on the orbit: a little from above, with the volume's longest side filling the picture. */
export function cameraAt({ volume }: Subject, degrees: number): Camera {
  const { dimensions, worldFromVoxel } = volume;
  const centre = geometry.mapVec3((axis) => (dimensions[axis] - 1) / 2);
  const target = geometry.transformPoint(worldFromVoxel, centre);
  const height = Math.max(...geometry.spacingOf(worldFromVoxel).map((side, axis) => side * dimensions[axis]));
  const position = geometry.add(target, geometry.scale([0, 2, 0.5], height));
  const front: Camera = { projection: 'orthographic', position, target, up: [0, 0, 1], height, fov: 30 };
  return turn(front, (degrees * Math.PI) / 180);
}

export function voxlumeSetup(subject: Subject, size: number): VoxlumeSetup {
  const { volume, mode, transferFunction, sampling, preset, twoLevel } = subject;
  const labelled = twoLevel && { labels: { source: twoLevel.labels.path }, objects: twoLevel.objects };
  return {
    size,
    volumes: twoLevel ? [volume, twoLevel.labels] : [volume],
    scene: {
      layers: [{ source: volume.path, transferFunction: preset ?? transferFunction, ...labelled }],
      views: [{ mode: twoLevel ? 'two-level' : mode }],
      shading: preset ? undefined : { ...SHADING, enabled: mode === 'composite' },
      sampling: {
        distance: preset ? undefined : STEP,
        imageDistance: 1,
        interpolation: 'linear',
        ...sampling,
      },
      background: [0, 0, 0, 1],
    },
  };
}

export function peerSetup({ volume, mode, transferFunction }: Subject, size: number): PeerSetup {
  const { worldFromVoxel, slope, intercept } = volume;
  const stored = (value: number): number => (value - intercept) / slope;
  return {
    size,
    volume,
    spacing: geometry.spacingOf(worldFromVoxel),
    axes: [0, 1, 2].map((axis) => geometry.normalize(geometry.column(worldFromVoxel, axis))),
    origin: geometry.column(worldFromVoxel, 3),
    mode,
    transferFunction: {
      color: transferFunction.color.map(([value, ...color]) => [stored(value), ...color]),
      opacity: transferFunction.opacity.map(([value, opacity]) => [stored(value), opacity]),
      unitDistance: transferFunction.unitDistance,
    },
    shading: { ...SHADING, enabled: mode === 'composite' },
    step: STEP,
  };
}
