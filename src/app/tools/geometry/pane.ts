import { type Camera, axesOf, distanceOf } from '../../../scene/camera.ts';
import { type Layout, type Placement, type Point, type Rectangle, isEmpty } from '../../../scene/layout.ts';
import { pixelSize, project, rayThrough } from '../../../scene/projection.ts';
import { type Plane, type ResolvedView, cameraOf } from '../../../scene/resolve.ts';
import { type Vec3, add, clamp, cross, dot, normalize, scale, subtract } from '../../../volume/geometry.ts';
import { areOriented } from './directions.ts';

/** A view in its place on the canvas. */
export interface Pane extends Placement {
  readonly index: number;
  readonly view: ResolvedView;
  readonly camera: Camera;
  /** Of a slice view. Its normal has unit length. */
  readonly plane?: Plane;

  readonly isOriented: boolean;
}

export type SlicePane = Pane & { readonly plane: Plane };

/** Of the distance to the target. Anything nearer the eye would be projected to infinity. */
const NEAREST_SHARE = 1e-4;

/** Above this cosine a direction points too nearly at the eye to be dragged along. */
const END_ON = 0.97;

export function panesOf({ views, layout }: { views: readonly ResolvedView[]; layout: Layout }): Pane[] {
  return layout.placements.flatMap(({ frame, area }, index) => {
    if (isEmpty(frame)) return [];
    const view = views[index];
    const camera = cameraOf(view, frame.width / frame.height);
    const { origin = camera.target, normal = axesOf(camera).forward } = view.slice;
    const plane = view.mode === 'slice' ? { origin, normal: normalize(normal) } : undefined;

    return [{ index, view, camera, frame, area, plane, isOriented: areOriented(view.scans) }];
  });
}

export function isSlice(pane: Pane): pane is SlicePane {
  return pane.plane !== undefined;
}

export function middleOf({ x, y, width, height }: Rectangle): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function pixelsBetween(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export function clampInto({ x, y, width, height }: Rectangle, point: Point, margin = 0): Point {
  return {
    x: clamp(point.x, x + margin, x + width - margin),
    y: clamp(point.y, y + margin, y + height - margin),
  };
}

/** Undefined behind the camera. */
export function onScreen({ camera, frame }: Pane, position: Vec3): Point | undefined {
  const { x, y, depth } = project(camera, frame, position);
  return depth > NEAREST_SHARE * distanceOf(camera) ? { x, y } : undefined;
}

/** Millimetres per pixel at a position. */
export function pixelSizeAt({ camera, frame }: Pane, position: Vec3): number {
  return pixelSize(camera, frame, project(camera, frame, position).depth);
}

export function heightAbove({ origin, normal }: Plane, position: Vec3): number {
  return dot(subtract(position, origin), normal);
}

export function along(from: Vec3, to: Vec3, share: number): Vec3 {
  return add(from, scale(subtract(to, from), share));
}

/** Where the ray through a point meets a plane, if it does so in front of the camera. */
export function pointOnPlane({ camera, frame }: Pane, point: Point, plane: Plane): Vec3 | undefined {
  const { origin, direction } = rayThrough(camera, frame, point);
  const distance = -heightAbove(plane, origin) / dot(direction, plane.normal);
  return Number.isFinite(distance) && distance >= 0 ? add(origin, scale(direction, distance)) : undefined;
}

/** Under a point, as deep in the view as `like` is. */
export function pointAtDepthOf(pane: Pane, point: Point, like: Vec3): Vec3 {
  return pointOnPlane(pane, point, { origin: like, normal: axesOf(pane.camera).forward }) ?? like;
}

export function isEndOn({ camera, frame }: Pane, position: Vec3, axis: Vec3): boolean {
  const { direction } = rayThrough(camera, frame, project(camera, frame, position));
  return Math.abs(dot(direction, axis)) > END_ON;
}

/** How many mm along a unit axis `position` must go to come closest to a point on screen. */
export function slideTowards(pane: Pane, position: Vec3, axis: Vec3, point: Point): number {
  const { camera, frame } = pane;
  if (isEndOn(pane, position, axis)) {
    // Upwards pushes it away.
    const pixels = project(camera, frame, position).y - point.y;
    return pixels * pixelSizeAt(pane, position) * Math.sign(dot(axis, axesOf(camera).forward));
  }
  const { origin, direction } = rayThrough(camera, frame, point);
  const across = subtract(axis, scale(direction, dot(axis, direction)));
  return dot(subtract(origin, position), across) / Math.max(dot(across, across), 1e-6);
}

/** The part of a convex polygon, or of a segment, on the side that each plane's normal points to. */
export function clipPolygon(polygon: readonly Vec3[], planes: readonly Plane[]): readonly Vec3[] {
  return planes.reduce(
    (corners, plane) =>
      corners.flatMap((corner, index) => {
        const next = corners[(index + 1) % corners.length];
        const [here, there] = [heightAbove(plane, corner), heightAbove(plane, next)];
        const closesSegment = corners.length === 2 && index === 1;
        const crosses = here >= 0 !== there >= 0 && !closesSegment;
        return [
          ...(here >= 0 ? [corner] : []),
          ...(crosses ? [along(corner, next, here / (here - there))] : []),
        ];
      }),
    polygon,
  );
}

const frustums = new WeakMap<Pane, Plane[]>();

/** What is in front of the camera and inside the frame, on screen. */
export function projectPolygon(pane: Pane, polygon: readonly Vec3[]): Point[] {
  const frustum = frustums.get(pane) ?? frustumOf(pane);
  frustums.set(pane, frustum);
  return clipPolygon(polygon, frustum).map((corner) => project(pane.camera, pane.frame, corner));
}

function frustumOf({ camera, frame }: Pane): Plane[] {
  const { right, up, forward } = axesOf(camera);
  const { x, y } = middleOf(frame);
  const side = (point: Point, edge: Vec3): Plane => {
    const { origin, direction } = rayThrough(camera, frame, point);
    return { origin, normal: cross(direction, edge) };
  };
  return [
    { origin: add(camera.position, scale(forward, NEAREST_SHARE * distanceOf(camera))), normal: forward },
    side({ x: frame.x, y }, up),
    side({ x: frame.x + frame.width, y }, scale(up, -1)),
    side({ x, y: frame.y }, right),
    side({ x, y: frame.y + frame.height }, scale(right, -1)),
  ];
}
