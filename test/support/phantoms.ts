import { parseScene } from '../../src/scene/parse.ts';
import { resolveViews } from '../../src/scene/resolve.ts';
import { analyse } from '../../src/volume/scan.ts';

export interface PhantomOptions {
  dimensions?: number[];
  /** The steps along i, j and k in world space. */
  axes?: number[][];
  centre?: number[];
  type?: new (values: number[]) => ArrayLike<number>;
  /** Anything else becomes a field of the volume. */
  [field: string]: unknown;
}

export const spaced = (x, y = x, z = x) => [
  [x, 0, 0],
  [0, y, 0],
  [0, 0, z],
];

/**
 * A volume of 16 mm a side about the origin, unless told otherwise. `valueAt` takes a voxel's world position and
 * index, and gives its stored value, or a list of them for several components.
 */
export function phantom(valueAt, options: PhantomOptions = {}) {
  const {
    dimensions = [16, 16, 16],
    axes = spaced(1),
    centre = [0, 0, 0],
    type = Float32Array,
    ...rest
  } = options;
  const [width, height, depth] = dimensions;
  const positionOf = (index) =>
    centre.map((middle, row) =>
      axes.reduce((sum, axis, at) => sum + axis[row] * (index[at] - (dimensions[at] - 1) / 2), middle),
    );
  const values = Array.from({ length: width * height * depth }, (_, voxel) => {
    const index = [voxel % width, Math.floor(voxel / width) % height, Math.floor(voxel / (width * height))];
    return valueAt(positionOf(index), index);
  });
  return {
    dimensions,
    worldFromVoxel: [...axes.flatMap((axis) => [...axis, 0]), ...positionOf([0, 0, 0]), 1],
    oriented: true,
    components: [values[0]].flat().length,
    frames: [new type(values.flat())],
    slope: 1,
    intercept: 0,
    warnings: [],
    ...rest,
  };
}

export const labelMap = (labelAt, options: PhantomOptions = {}) =>
  phantom((position, index) => Number(labelAt(position, index)), {
    type: Uint16Array,
    labels: new Map(),
    ...options,
  });

export const distance = (from, to = [0, 0, 0]) => Math.hypot(...from.map((part, axis) => part - to[axis]));

const scans = new WeakMap();

/** One scan for each volume, as in the product, so that GPU resources are shared between pictures. */
export function scanOf(volume) {
  if (!scans.has(volume)) scans.set(volume, analyse(volume));
  return scans.get(volume);
}

/** Checks a scene in which each `source` is a volume or a mesh, and returns it with names in their place. */
export function withNames(scene) {
  const volumes = [];
  const named = ({ source, ...rest }) => ({ ...rest, source: String(volumes.push(source) - 1) });
  const layers = scene.layers.map((layer) => ({
    ...named(layer),
    labels: layer.labels && named(layer.labels),
  }));
  return {
    scene: parseScene({ ...scene, layers, meshes: scene.meshes?.map(named) }),
    lookUp: ({ source }) => scanOf(volumes[source]),
    meshOf: ({ source }) => volumes[source],
  };
}

export function viewsOf(sceneOfVolumes) {
  const { scene, lookUp, meshOf } = withNames(sceneOfVolumes);
  return resolveViews(scene, lookUp, meshOf);
}
