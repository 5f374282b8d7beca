import { axesOf } from '../../../scene/camera.ts';
import type { Point } from '../../../scene/layout.ts';
import type { Plane, ResolvedView } from '../../../scene/resolve.ts';
import type { Scene } from '../../../scene/schema.ts';
import {
  type Bounds,
  type Vec3,
  add,
  centreOf,
  clamp,
  cornersOf,
  cross,
  dot,
  length,
  mapVec3,
  normalize,
  scale,
  subtract,
} from '../../../volume/geometry.ts';
import { SIDES, type Side, unitAlong } from './directions.ts';
import { type Pane, along, clipPolygon, heightAbove, pointAtDepthOf } from './pane.ts';
import { voxelOf } from './stack.ts';
import { dropOnto } from './stack.ts';

export function cropBoxOf({ crop }: Pick<Scene, 'crop'>, { bounds }: ResolvedView): Bounds {
  return { min: crop?.min ?? bounds.min, max: crop?.max ?? bounds.max };
}

/** A box that has not been moved starts at half size: around the whole scan it would keep all or nothing. */
export function withCropRegions(scene: Scene, { bounds }: ResolvedView, regions: number): Scene {
  const isMoved = scene.crop?.min ?? scene.crop?.max;
  const half = { min: along(bounds.min, bounds.max, 0.25), max: along(bounds.min, bounds.max, 0.75) };
  return { ...scene, crop: { ...(isMoved ? scene.crop : half), regions } };
}

export function edgesOf(box: Bounds): [Vec3, Vec3][] {
  const corners = cornersOf(box);
  return corners.flatMap((corner, bits) =>
    [1, 2, 4].filter((bit) => !(bits & bit)).map((bit): [Vec3, Vec3] => [corner, corners[bits | bit]]),
  );
}

export function faceCentre(box: Bounds, { axis, sign }: Side): Vec3 {
  return mapVec3((other) => (other === axis ? (sign > 0 ? box.max : box.min) : centreOf(box))[other]);
}

/** The face stays within the scans, and a voxel short of the opposite face. */
export function moveFace(scene: Scene, view: ResolvedView, { axis, sign }: Side, coordinate: number): Scene {
  const { min, max } = cropBoxOf(scene, view);
  const { bounds } = view;
  const least = voxelOf(view.scans);
  const within = clamp(coordinate, bounds.min[axis], bounds.max[axis]);
  const replace = (corner: Vec3, value: number): Vec3 =>
    mapVec3((other) => (other === axis ? value : corner[other]));
  const box =
    sign > 0
      ? { min, max: replace(max, Math.max(within, min[axis] + least)) }
      : { min: replace(min, Math.min(within, max[axis] - least)), max };
  return { ...scene, crop: { ...scene.crop, ...box } };
}

/** The polygon in which a plane cuts a box. It is empty if the plane misses. */
export function sectionOf({ origin, normal }: Plane, box: Bounds): readonly Vec3[] {
  const plane = { origin, normal: normalize(normal) };
  const centre = dropOnto(plane, centreOf(box));
  const reach = length(subtract(box.max, box.min));
  const across = scale(
    normalize(cross(plane.normal, unitAlong(Math.abs(plane.normal[0]) < 0.7 ? 0 : 1))),
    reach,
  );
  const upwards = cross(plane.normal, across);
  const square = [across, upwards, scale(across, -1), scale(upwards, -1)].map((offset) =>
    add(centre, offset),
  );
  return clipPolygon(
    square,
    SIDES.map((side) => ({ origin: faceCentre(box, side), normal: scale(side.direction, -1) })),
  );
}

/** Through `origin`, taking away the side that faces the camera most and has no plane yet. */
export function addClipPlane(scene: Scene, { camera }: Pane, origin: Vec3): Scene {
  const { clipPlanes = [] } = scene;
  const { forward } = axesOf(camera);
  const crowding = (direction: Vec3): number =>
    clipPlanes.filter(({ normal }) => Math.abs(dot(normalize(normal), direction)) > 0.99).length;
  const [normal] = SIDES.map(({ direction }) => direction).sort(
    (a, b) => crowding(a) - crowding(b) || dot(b, forward) - dot(a, forward),
  );
  return { ...scene, clipPlanes: [...clipPlanes, { origin, normal }] };
}

export function editClipPlane(scene: Scene, index: number, change: (plane: Plane) => Plane): Scene {
  return {
    ...scene,
    clipPlanes: scene.clipPlanes?.map((plane, other) => (other === index ? change(plane) : plane)),
  };
}

export function removeClipPlane(scene: Scene, index: number): Scene {
  const clipPlanes = scene.clipPlanes?.toSpliced(index, 1);
  return { ...scene, clipPlanes: clipPlanes?.length ? clipPlanes : undefined };
}

export function flipPlane({ origin, normal }: Plane): Plane {
  return { origin, normal: scale(normal, -1) };
}

/** Along its normal, and no further than the box, where it would be lost. */
export function slidePlane({ origin, normal }: Plane, distance: number, box: Bounds): Plane {
  const unit = normalize(normal);
  const heights = cornersOf(box).map((corner) => heightAbove({ origin, normal: unit }, corner));
  return {
    origin: add(origin, scale(unit, clamp(distance, Math.min(...heights), Math.max(...heights)))),
    normal,
  };
}

/** Swings a lever of this length, which stands on the side that is cut away, until its tip is under a point. */
export function tiltPlane(pane: Pane, { origin, normal }: Plane, lever: number, point: Point): Plane {
  const { forward } = axesOf(pane.camera);
  const sideways = scale(subtract(pointAtDepthOf(pane, point, origin), origin), 1 / lever);
  const deep = Math.sqrt(Math.max(1 - dot(sideways, sideways), 0)) * (dot(normal, forward) < 0 ? -1 : 1);
  return { origin, normal: normalize(subtract(scale(forward, deep), sideways)) };
}
