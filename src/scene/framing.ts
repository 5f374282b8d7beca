import {
  type Vec3,
  add,
  boundsOf,
  centreOf,
  column,
  cross,
  dot,
  length,
  mapVec3,
  normalize,
  scale,
  spacingOf,
  subtract,
} from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { type Scan, voxelSide } from '../volume/scan.ts';
import { type Volume, worldCorners } from '../volume/volume.ts';
import { type Camera, axesOf, spreadOf } from './camera.ts';
import { type DrawnMesh, meshCorners, meshLandmarks } from './meshes.ts';
import type { CameraSettings } from './schema.ts';

const DEFAULT_FOV = 30;
const MARGIN = 1.16;

/** From the front, a little to the patient's left and above: enough to show depth. */
const THREE_QUARTERS: Vec3 = normalize([-0.5, 1, 0.14]);

/** What has no anatomy to keep upright is better seen from higher up. */
const FROM_ABOVE: Vec3 = normalize([-0.6, 1, 0.6]);

/** A volume flatter than this is looked at face on. */
const THIN = 0.2;

/** Fills in what the settings leave open, so that the scans' foreground and the meshes fit a view of this aspect. */
export function frameScans(
  settings: CameraSettings,
  scans: readonly Scan[],
  aspect: number,
  meshes: readonly DrawnMesh[] = [],
): Camera {
  const {
    projection = settings.fov && !settings.height ? 'perspective' : 'orthographic',
    fov = DEFAULT_FOV,
  } = settings;
  const landmarks = [...scans.flatMap((scan) => scan.landmarks), ...meshes.flatMap(meshLandmarks)];
  const target = settings.target ?? centreOf(boundsOf(landmarks));
  const offset = settings.position ? subtract(settings.position, target) : defaultOffset(scans[0].volume);
  if (length(offset) === 0)
    throw new InputError(`The scene's "camera.position" must differ from its target.`);
  const backwards = normalize(offset);
  const up = settings.up ?? (Math.abs(backwards[2]) > 0.9 ? [0, 1, 0] : [0, 0, 1]);
  if (length(cross(backwards, normalize(up))) < 1e-6) {
    throw new InputError(`The scene's "camera.up" must not lie along the direction of view.`);
  }

  const axes = axesOf({ position: backwards, target: [0, 0, 0], up });
  const fitted = (): number => {
    const offsets = landmarks.map((point) => subtract(point, target));
    const halves = offsets.map((to) =>
      Math.max(Math.abs(dot(to, axes.up)), Math.abs(dot(to, axes.right)) / aspect),
    );
    return 2 * MARGIN * Math.max(...halves) + voxelSide(scans[0].volume);
  };
  const height = settings.height ?? fitted();
  const radius = radiusAbout(target, scans, meshes);
  const distance = projection === 'perspective' ? height / spreadOf(fov) + 0.2 * radius : 3 * radius;
  return {
    projection,
    position: settings.position ?? add(target, scale(backwards, distance)),
    target,
    up,
    height,
    fov,
  };
}

/** Of the sphere about `centre` that holds every scan and mesh whole. */
export function radiusAbout(centre: Vec3, scans: readonly Scan[], meshes: readonly DrawnMesh[] = []): number {
  const corners = [...scans.flatMap(({ volume }) => worldCorners(volume)), ...meshes.flatMap(meshCorners)];
  return Math.max(...corners.map((corner) => length(subtract(corner, centre))));
}

function defaultOffset({ dimensions, worldFromVoxel, oriented }: Volume): Vec3 {
  const spacing = spacingOf(worldFromVoxel);
  const sides = mapVec3((axis) => dimensions[axis] * spacing[axis]);
  const [shortest, middle] = sides.toSorted((a, b) => a - b);
  if (shortest > THIN * middle) return oriented ? THREE_QUARTERS : FROM_ABOVE;
  const thin = sides.indexOf(shortest);
  const normal = cross(column(worldFromVoxel, (thin + 1) % 3), column(worldFromVoxel, (thin + 2) % 3));
  // Radiologists look from the feet, from the front or from the patient's left.
  return scale(normal, Math.sign(dot(normal, [-1, 1, -1])) || 1);
}
