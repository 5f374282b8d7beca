import { type Affine, type Vec3, cornersOf, invert, mapVec3, transformPoint } from './geometry.ts';

export type Voxels =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface VoxelsType {
  new (length: number): Voxels;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Voxels;
  readonly BYTES_PER_ELEMENT: number;
}

export type Modality = 'CT' | 'MR' | 'PET';

export interface LabelInfo {
  readonly name: string;
  /** Red, green and blue in 0..1. */
  readonly color?: Vec3;
}

export type LabelTable = ReadonlyMap<number, LabelInfo>;

export interface Grid {
  readonly dimensions: Vec3;
  /** From voxel centres to RAS millimetres. Always invertible. */
  readonly worldFromVoxel: Affine;
}

/** A source's grid at its finest. */
export interface Whole extends Grid {
  /** True for a store with coarser levels of its own, which a small budget reads cheaply. */
  readonly isStreamed?: boolean;
}

/** Plain data, so that it can be transferred from a worker. It holds nothing about the patient. */
export interface Volume extends Grid {
  /** Present only if this is a reduced copy or a part of its source. */
  readonly whole?: Whole;
  /** True if its voxels are means of the source's, and so no labels, however flat they look. */
  readonly isAveraged?: boolean;
  /** False when the file has no orientation, so that anatomical directions are unknown. */
  readonly oriented: boolean;
  /** Values per voxel, 1 to 4. */
  readonly components: number;
  /** True when the file says that the components are red, green, blue and perhaps alpha. */
  readonly rgb?: boolean;
  /** Stored values of each time point or echo: components interleaved, then i, j and k. */
  readonly frames: readonly Voxels[];
  /** Physical value = stored value * slope + intercept. The slope is finite and never zero. */
  readonly slope: number;
  readonly intercept: number;
  /** Only when the file states it. */
  readonly modality?: Modality;
  /** Of the physical values, such as "HU" or "Bq/ml". */
  readonly unit?: string;
  /** Physical values, inclusive, that fill the area outside the scanned field. */
  readonly padding?: readonly [number, number];
  /** True when the file asks for low values to be shown bright (DICOM MONOCHROME1). */
  readonly inverted?: boolean;
  /** Present, though perhaps empty, when the file says that it is a label map. */
  readonly labels?: LabelTable;
  /** What was assumed, set aside or resampled, as sentences for the user. */
  readonly warnings: readonly string[];
}

export function voxelCount({ dimensions }: Pick<Volume, 'dimensions'>): number {
  return dimensions[0] * dimensions[1] * dimensions[2];
}

/** The i, j and k of the voxel that is stored at this place. */
export function indexOfVoxel({ dimensions: [width, height] }: Volume, voxel: number): Vec3 {
  return [voxel % width, Math.floor(voxel / width) % height, Math.floor(voxel / (width * height))];
}

/** The physical value of each component of a voxel, or undefined outside the volume. */
export function valuesAtIndex(volume: Volume, index: Vec3, frame = 0): number[] | undefined {
  const { dimensions, components, slope, intercept } = volume;
  if (!index.every((position, axis) => position >= 0 && position < dimensions[axis])) return undefined;
  const start = (index[0] + dimensions[0] * (index[1] + dimensions[1] * index[2])) * components;
  return Array.from(volume.frames[frame].subarray(start, start + components), (v) => v * slope + intercept);
}

export function nearestIndex(grid: Grid, world: Vec3): Vec3 {
  const voxel = transformPoint(invert(grid.worldFromVoxel), world);
  return mapVec3((axis) => Math.floor(voxel[axis] + 0.5));
}

/** The eight outer corners in world space, half a voxel past the outer centres. */
export function worldCorners({ dimensions, worldFromVoxel }: Grid): Vec3[] {
  const corners = cornersOf({ min: [-0.5, -0.5, -0.5], max: mapVec3((axis) => dimensions[axis] - 0.5) });
  return corners.map((corner) => transformPoint(worldFromVoxel, corner));
}
