import type { StructValue } from '../gpu/type-layout.ts';
import { type Camera, axesOf, spreadOf } from '../scene/camera.ts';
import type { Channel } from '../scene/channels.ts';
import { levelsOf } from '../scene/detail.ts';
import type { Rectangle } from '../scene/layout.ts';
import type { Plane, ResolvedView } from '../scene/resolve.ts';
import {
  type Affine,
  type Bounds,
  type Vec3,
  add,
  affineFromSpacing,
  cornersOf,
  dot,
  invert,
  length,
  mapVec3,
  multiply,
  normalize,
  scale,
  subtract,
} from '../volume/geometry.ts';
import { type Scan, profileFor, voxelSide } from '../volume/scan.ts';
import type { ChannelResources } from './channel-resources.ts';
import type { ObjectTables } from './object-tables.ts';
import type { RayGrid } from './ray-image.ts';
import { type BlockGrid, stackOf } from './skipping/block-grid.ts';

/** A change of this share of the values' range across a voxel is the least that gets full shading. */
const FLAT_SHARE = 0.0005;

/** In voxels. */
const FACE_DEPTH = 3;
const LONGEST_SEGMENT = 1.05;

/** The members of the View struct of layouts.wgsl that say which rays to cast. `part` is in texels of the image. */
export function rayUniforms(view: ResolvedView, camera: Camera, grid: RayGrid, part: Rectangle): StructValue {
  const { right, up, forward } = axesOf(camera);
  const pixel =
    (camera.projection === 'perspective' ? spreadOf(camera.fov) : camera.height) / grid.view.height;
  const { origin = camera.target, normal = forward, thickness } = view.slice;
  return {
    right: scale(right, pixel),
    up: scale(up, pixel),
    forward,
    step: grid.step,
    clearWay: grid.step * Math.floor((0.99 * distanceTo(view.bounds, camera.position)) / grid.step),
    raySpacing: grid.spacing,
    firstPixel: [
      (grid.x + 0.5) * grid.spacing - grid.view.width / 2,
      (grid.y + 0.5) * grid.spacing - grid.view.height / 2,
    ],
    firstTexel: [part.x, part.y],
    endTexel: [part.x + part.width, part.y + part.height],
    supersampling: grid.supersampling,
    slicePlane: equationOf({ origin, normal }, eyeOf(view, camera)),
    slabThickness: thickness,
  };
}

/** The other members. */
export function viewUniforms(
  view: ResolvedView,
  eye: Vec3,
  channels: readonly ChannelResources[],
  tables: ObjectTables,
  grids?: readonly BlockGrid[],
): StructValue {
  const levels = levelsOf(channels);
  const { ambient, diffuse, specular, power } = view.shading;
  return {
    cutaway: view.cutaway,
    shading: { ambient, diffuse, specular, power },
    clipPlaneCount: view.clipPlanes.length,
    clipPlanes: view.clipPlanes.map((plane) => equationOf(plane, eye)),
    ...(view.crop && {
      cropMin: subtract(view.crop.min, eye),
      cropMax: subtract(view.crop.max, eye),
      cropRegions: view.crop.regions,
    }),
    firstObjects: tables.firstObjects,
    channels: levels.map((level, index) => {
      const coarse = channels.find(({ detail }) => detail === level) ?? level;
      return {
        ...channelUniforms(level, coarse.channel, eye),
        firstObject: tables.starts[index].firstObject,
        firstLabel: tables.starts[index].firstLabel,
        ...(grids && mapUniforms(grids, index)),
        isDetail: Number(level !== coarse),
      };
    }),
  };
}

/** Where a level's blocks are in the skip map. */
function mapUniforms(grids: readonly BlockGrid[], level: number): StructValue {
  const { size, slices } = stackOf(grids);
  const first = [0, 0, slices[level]];
  return {
    blocksAcross: mapVec3((axis) => grids[level].size[axis] / grids[level].blockSize[axis]),
    firstMapTexel: mapVec3((axis) => (first[axis] + 0.5) / size[axis]),
    perMapTexel: mapVec3((axis) => 1 / size[axis]),
  };
}

function distanceTo({ min, max }: Bounds, point: Vec3): number {
  return length(mapVec3((axis) => Math.max(min[axis] - point[axis], 0, point[axis] - max[axis])));
}

function equationOf({ origin, normal }: Plane, eye: Vec3): number[] {
  return [...normalize(normal), dot(normalize(normal), subtract(eye, origin))];
}

/** Parallel rays start just short of the scene, where f32 still resolves a step, however far off the camera is. */
export function eyeOf({ bounds }: ResolvedView, camera: Camera): Vec3 {
  const { projection, position } = camera;
  if (projection === 'perspective') return position;
  const { forward } = axesOf(camera);
  const depths = cornersOf(bounds).map((corner) => dot(subtract(corner, position), forward));
  const nearest = Math.min(...depths);
  return add(position, scale(forward, Math.max(nearest - 0.01 * (Math.max(...depths) - nearest), 0)));
}

function channelUniforms({ channel, voxels }: ChannelResources, coarse: Channel, eye: Vec3): StructValue {
  const { scan, labelScan = scan } = channel;
  const { min, max, low, high } = profileFor(coarse.scan, channel.component);
  const voxelFromEye = ({ volume }: Scan): Affine =>
    multiply(invert(volume.worldFromVoxel), affineFromSpacing([1, 1, 1], eye));
  const voxel = voxelSide(scan.volume);
  const perVoxel = mapVec3((axis) => 1 / scan.volume.dimensions[axis]);
  return {
    pointFromEye: multiply(affineFromSpacing(perVoxel, scale(perVoxel, 0.5)), voxelFromEye(scan)),
    perVoxel,
    perLabelVoxel: mapVec3((axis) => 1 / labelScan.volume.dimensions[axis]),
    labelFromEye: voxelFromEye(labelScan),
    size: scan.volume.dimensions,
    labelSize: labelScan.volume.dimensions,
    slope: voxels.slope,
    intercept: voxels.intercept,
    labelsItself: Number(labelScan === scan),
    valueSpan: max - min || 1,
    flatGradient: (FLAT_SHARE * (high - low)) / voxel,
    longestSegment: LONGEST_SEGMENT * voxel,
    faceDepth: FACE_DEPTH * voxel,
    hasPartOfLabels: Number(channel.labelScan !== coarse.labelScan),
    stride: channel.stride ?? 1,
  };
}
