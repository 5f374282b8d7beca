import { type Camera, axesOf } from '../scene/camera.ts';
import type { Size } from '../scene/layout.ts';
import { pixelSize } from '../scene/projection.ts';
import { type Plane, type ResolvedView, cameraOf } from '../scene/resolve.ts';
import {
  type Bounds,
  type Vec3,
  add,
  boundsOf,
  clamp,
  dot,
  mapVec3,
  normalize,
  scale,
  spacingOf,
  subtract,
} from '../volume/geometry.ts';
import { cornersWithin } from './polytope.ts';
import type { Budget, Region } from '../volume/reduction.ts';
import { type Grid, type Whole, voxelCount } from '../volume/volume.ts';

/** A view of a scan that is held coarser than its source. */
export interface Outlook {
  readonly view: ResolvedView;
  readonly frame: Size;
  readonly whole: Whole;
  /** How many of the source's voxels each of the held ones spans. */
  readonly heldFactors: Vec3;
  /** For the detail. */
  readonly budget: Pick<Budget, 'side' | 'voxels'>;
}

/** A region to read, and how many of the source's voxels may go into one. */
export interface Wish {
  readonly region: Region;
  readonly factors: Vec3;
  /** False for a box about what is looked at, when there is more in view before or behind it. */
  readonly coversView: boolean;
}

/** In pixels. Voxels up to this size look as sharp as finer ones. */
const SHARP_VOXEL = Math.SQRT2;

/** The whole depth is preferred to a box until its voxels look this many times larger. */
const BOX_PENALTY = 2.5;

/** A crop of up to this many voxels is fetched from a store even if the pixels do not ask for them. */
const CHEAP_VOXELS = 2 ** 24;

/** In the detail's voxels: what gradients and interpolation reach, and the grid that spares small moves a read. */
const MARGIN = 2;
const SNAP = 16;

/** Where a surface is, the held voxels tell only to within a few of themselves. */
const HELD_VOXELS_DEEP = 6;

/**
 * What to read for a view, if anything would improve it. `focus` is the position that is looked at. The
 * choice is among all that is in view and boxes about the focus, at voxel sizes that double.
 */
export function chooseDetail(outlook: Outlook, focus?: Vec3): Wish | undefined {
  const { view, frame, whole, heldFactors, budget } = outlook;
  const camera = cameraOf(view, frame.width / frame.height);
  const planes = planesAround(view, camera, frame);
  const inView = cornersWithin(whole, planes);
  if (inView.length === 0) return undefined;
  const centre = focus ?? camera.target;
  const { forward } = axesOf(camera);
  const depth = Math.max(dot(subtract(centre, camera.position), forward), 0);
  const pixel = pixelSize(camera, { ...frame, x: 0, y: 0 }, depth);
  const spacing = spacingOf(whole.worldFromVoxel);
  const heldSide = reducedSide(heldFactors, whole);
  const boxes = depthsOfBoxes(pixel * frame.height, heldSide)
    .map((thickness) => cornersWithin(whole, [...planes, ...slabAbout(centre, forward, thickness)]))
    .filter((corners) => corners.length > 0);

  // A file takes as long to read whatever is kept of it.
  const mostUnasked = whole.isStreamed ? (view.crop ? CHEAP_VOXELS : 0) : Infinity;

  let best: { readonly wish: Wish; readonly blur: number } | undefined;
  for (let side = Math.min(...spacing); side < heldSide; side *= 2) {
    const factors = mapVec3((axis) =>
      clamp(2 ** Math.floor(Math.log2(side / spacing[axis]) + 0.01), 1, heldFactors[axis]),
    );
    if (!isFiner(factors, heldFactors)) continue;
    const isAskedFor = Math.min(2 * side, heldSide) > SHARP_VOXEL * pixel;
    const mostVoxels = isAskedFor ? budget.voxels : Math.min(budget.voxels, mostUnasked);
    const wish = (isAskedFor ? [inView, ...boxes] : [inView])
      .map((corners) => ({
        region: regionAround(corners, factors, whole),
        factors,
        coversView: corners === inView,
      }))
      .find(
        (one) => Math.max(...gridOf(one).dimensions) <= budget.side && voxelCount(gridOf(one)) <= mostVoxels,
      );
    if (!wish) continue;
    const blur =
      Math.max(reducedSide(factors, whole) / pixel, SHARP_VOXEL) * (wish.coversView ? 1 : BOX_PENALTY);
    if (!best || blur < best.blur) best = { wish, blur };
  }
  return best?.wish;
}

/** False if the focus cannot change what is chosen, so that finding it can be spared. */
export function dependsOnFocus(outlook: Outlook): boolean {
  const { view, frame, whole, heldFactors } = outlook;
  if (view.mode === 'slice') return false;
  const { projection, height } = cameraOf(view, frame.width / frame.height);
  if (projection === 'perspective') return true;
  const wish = chooseDetail(outlook);
  const pixelsPerVoxel = (factors: Vec3): number => (reducedSide(factors, whole) * frame.height) / height;
  return wish?.coversView
    ? pixelsPerVoxel(wish.factors) >= BOX_PENALTY * SHARP_VOXEL
    : pixelsPerVoxel(heldFactors) > SHARP_VOXEL;
}

export function gridOf({ region: { min, max }, factors }: Wish): Pick<Grid, 'dimensions'> {
  return { dimensions: mapVec3((axis) => Math.ceil((max[axis] - min[axis]) / factors[axis])) };
}

/** Whether there are more voxels to a cubic millimetre. */
export function isFiner(factors: Vec3, than: Vec3): boolean {
  return voxelCount({ dimensions: factors }) < voxelCount({ dimensions: than });
}

/** The longest side of a voxel, in mm, among those that the source has finer. */
function reducedSide(factors: Vec3, { worldFromVoxel }: Grid): number {
  return Math.max(
    ...spacingOf(worldFromVoxel).map((side, axis) => (factors[axis] > 1 ? factors[axis] * side : 0)),
  );
}

/** From the deepest down to half as deep as the view is high. */
function depthsOfBoxes(viewHeight: number, heldSide: number): number[] {
  const deepest = Math.max(2 * viewHeight, HELD_VOXELS_DEEP * heldSide);
  return Array.from({ length: 8 }, (_, halvings) => deepest / 2 ** halvings).filter(
    (depth) => depth >= viewHeight / 2,
  );
}

/** `corners` are in voxels, whose centres are whole numbers. */
function regionAround(corners: readonly Vec3[], factors: Vec3, { dimensions }: Grid): Region {
  const { min, max } = boundsOf(corners);
  const snapped = (round: (value: number) => number, at: Vec3, outwards: number): Vec3 =>
    mapVec3((axis) => {
      const cell = SNAP * factors[axis];
      const edge = cell * round((at[axis] + 0.5 + outwards * MARGIN * factors[axis]) / cell);
      return clamp(edge, 0, dimensions[axis]);
    });
  return { min: snapped(Math.floor, min, -1), max: snapped(Math.ceil, max, 1) };
}

/** What the view can show lies on the side of each plane that its normal points to. */
function planesAround(view: ResolvedView, camera: Camera, frame: Size): Plane[] {
  const { origin = camera.target, normal = axesOf(camera).forward, thickness } = view.slice;
  return [
    ...sidesOfFrustum(camera, frame),
    ...view.clipPlanes,
    ...(view.crop ? facesOf(keptBounds(view.crop, view.bounds)) : []),
    ...(view.mode === 'slice'
      ? slabAbout(origin, normalize(normal), thickness)
      : [{ origin: camera.position, normal: axesOf(camera).forward }]),
  ];
}

function sidesOfFrustum(camera: Camera, frame: Size): Plane[] {
  const { right, up, forward } = axesOf(camera);
  const pixel = pixelSize(camera, { ...frame, x: 0, y: 0 }, 1);
  const across = (axis: Vec3, pixels: number): Plane[] => {
    const span = pixels * pixel;
    if (camera.projection === 'orthographic') return slabAbout(camera.position, axis, span);
    return [1, -1].map((sign) => ({
      origin: camera.position,
      normal: add(scale(axis, sign), scale(forward, span / 2)),
    }));
  };
  return [...across(right, frame.width), ...across(up, frame.height)];
}

/** `normal` is a unit vector. */
function slabAbout(centre: Vec3, normal: Vec3, thickness: number): Plane[] {
  return [1, -1].map((sign) => ({
    origin: subtract(centre, scale(normal, (sign * thickness) / 2)),
    normal: scale(normal, sign),
  }));
}

/** Around all of the 27 regions that the crop keeps. With none, it is inside out. */
function keptBounds(crop: NonNullable<ResolvedView['crop']>, all: Bounds): Bounds {
  const kept = Array.from({ length: 27 }, (_, bit) => bit).filter((bit) => (crop.regions >> bit) & 1);
  const places = (axis: number): number[] => kept.map((bit) => Math.floor(bit / 3 ** axis) % 3);
  const edges = (axis: number): number[] => [all.min[axis], crop.min[axis], crop.max[axis], all.max[axis]];
  return {
    min: mapVec3((axis) => edges(axis)[Math.min(...places(axis), 3)]),
    max: mapVec3((axis) => edges(axis)[Math.max(...places(axis), -1) + 1]),
  };
}

function facesOf({ min, max }: Bounds): Plane[] {
  return [0, 1, 2].flatMap((axis) => {
    const normal = mapVec3((other) => Number(other === axis));
    return [
      { origin: min, normal },
      { origin: max, normal: scale(normal, -1) },
    ];
  });
}
