// Every type that the package exports, but for the scene's. What is here must keep working.
import type { Scene, Source } from '../scene/schema.ts';
import type { Resolution } from '../viewer/resolution.ts';

export type { Resolution };

/** A position in RAS millimetres, or one number for each of a volume's axes. */
export type Triple = readonly [number, number, number];

/** Four rows of four numbers, from voxel centres to RAS millimetres. */
export type Affine = readonly (readonly number[])[];

export type VoxelArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** An address or `sample:ID`, the content of one file, or several files that belong together. */
export type VolumeInput = string | URL | Blob | ArrayBuffer | ArrayBufferView | Iterable<File>;

export interface TaskOptions {
  readonly signal?: AbortSignal;
  /** `stage` is a word for the user, such as "Decoding", and `fraction` runs from 0 to 1 within it. */
  readonly onProgress?: (stage: string, fraction: number) => void;
}

export interface ReadVolumeOptions extends TaskOptions {
  /** The file's name, for content that has none. It shows in messages. */
  readonly name?: string;
  /** Which of several volumes to read. Default: the largest. */
  readonly series?: string;
  /** Reads the file as headerless voxels. */
  readonly raw?: Source['raw'];
  /** Only these voxels. `max` is exclusive. */
  readonly region?: { readonly min: Triple; readonly max: Triple };
  /**
   * True gives a reduced copy of what is over 1 GiB or 2048 voxels a side, and false the full resolution or an error.
   * Default: the same as false, but a whole OME-Zarr image gives its finest level that can be held, with a warning.
   */
  readonly reduce?: boolean;
}

export interface VolumeData {
  /** Components interleaved, then i, j and k; a list for several frames. It is not copied: leave it unchanged. */
  readonly voxels: VoxelArray | readonly VoxelArray[];
  readonly dimensions: Triple;
  /** Give this or `spacing`. */
  readonly affine?: Affine;
  /** In millimetres, for a volume without orientation. Default 1. */
  readonly spacing?: Triple;
  /** Values per voxel, 1 to 4. Default 1. */
  readonly components?: number;
  /** Physical value = stored value * slope + intercept. Defaults 1 and 0. */
  readonly slope?: number;
  readonly intercept?: number;
  /** It chooses the default transfer function. */
  readonly modality?: 'CT' | 'MR' | 'PET';
  readonly unit?: string;
}

export interface SeriesSummary {
  readonly id: string;
  readonly description: string;
  readonly dimensions: Triple;
  readonly frames: number;
}

/** Made by `readVolume` or `createVolume`. It holds no GPU memory, and any number of viewers can show it. */
export interface Volume extends Omit<VolumeData, 'voxels'> {
  readonly affine: Affine;
  readonly spacing: Triple;
  /** False if anatomical directions are unknown. */
  readonly oriented: boolean;
  readonly components: number;
  /** The stored values of each frame. Leave them unchanged. */
  readonly voxels: readonly VoxelArray[];
  readonly slope: number;
  readonly intercept: number;
  /** What was assumed, set aside or resampled, as sentences for the user. */
  readonly warnings: readonly string[];
  /** The source's grid, if this is a region of it or a reduced copy. */
  readonly whole?: { readonly dimensions: Triple; readonly affine: Affine };
  /** The volumes that the same input holds besides. */
  readonly otherSeries: readonly SeriesSummary[];
  /** The physical value of each component of the nearest voxel. Undefined outside the volume. */
  valuesAt(position: Triple, frame?: number): number[] | undefined;
}

export interface SceneOptions extends TaskOptions {
  /** Volumes that the scene's sources may name. A name holds for as long as successive scenes use it. */
  readonly volumes?: Readonly<Record<string, Volume>>;
}

export interface PictureOptions extends TaskOptions {
  /** Of the whole picture, in pixels. */
  readonly width: number;
  readonly height: number;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** RGBA with straight alpha, rows from the top, as in an ImageData. */
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  /** Those of every volume in the picture. */
  readonly warnings: readonly string[];
  /** One for each of them that is held reduced. */
  readonly resolutions: readonly Resolution[];
  /** The file holds the scene, without the names of its sources. */
  toPng(): Promise<Uint8Array<ArrayBuffer>>;
}

export interface DeviceOptions {
  /**
   * Your own device, which is never destroyed, or a function that gives one at first and after each loss.
   * Without it, all viewers and renderers share one, which is replaced if it is lost.
   */
  readonly device?: GPUDevice | (() => GPUDevice | Promise<GPUDevice>);
  /** The bytes that a scene's voxels may take on the GPU. What is larger is reduced. Default: 2 GiB, or less on a small machine. */
  readonly memory?: number;
}

export interface ViewerOptions extends DeviceOptions {
  /** Whether mouse, touch and keys move the camera. Default true. */
  readonly gestures?: boolean;
}

export interface Probe {
  readonly position: Triple;
  /** Indices into the scene's views and layers. */
  readonly view: number;
  readonly layer: number;
  /** The physical value of each component of that layer's nearest voxel. */
  readonly values: readonly number[];
}

export interface ViewerEvents {
  /** The scene was replaced, by a call or by a gesture. */
  change: Scene;
  /** A scene could not be drawn and the last one is back; or, with a NoDeviceError, no device is left. */
  error: Error;
  /** What `getResolutions` gives has changed. */
  resolution: Resolution[];
  /** The device was lost, and the viewer goes on with a new one. */
  recovered: { readonly hasLowerLimits: boolean };
}

export interface Viewer {
  /** A copy of the scene that shows, if any does. */
  getScene(): Scene | undefined;
  /** Those of every volume in that scene. */
  getWarnings(): string[];
  /** One for each volume in that scene that is held reduced. */
  getResolutions(): Resolution[];
  /** Changes the option `memory`, and reads the volumes again where that matters. */
  setMemory(bytes?: number): void;
  /** Checks the scene, reads what it needs and shows it. If that fails, or a later call overtakes it, nothing changes. */
  setScene(scene: Scene | Volume, options?: SceneOptions): Promise<void>;
  /** What shows at a point, given in CSS pixels from the canvas's top left corner. */
  probe(x: number, y: number): Promise<Probe | undefined>;
  /** The finished picture of the scene, at any size. */
  render(options: PictureOptions): Promise<Picture>;
  /** Resolves when the finished picture, with its detail, is on the canvas. */
  settled(): Promise<void>;
  /** Returns the function that stops listening. */
  on<Name extends keyof ViewerEvents>(name: Name, listener: (detail: ViewerEvents[Name]) => void): () => void;
  /** Frees the viewer's GPU memory and volumes, and lets go of the canvas. */
  dispose(): Promise<void>;
}

export interface Renderer {
  /** The finished picture. What it has in common with the last one is neither read nor uploaded again. */
  render(scene: Scene | Volume, options: PictureOptions & SceneOptions): Promise<Picture>;
  /** Frees the renderer's GPU memory and volumes. */
  dispose(): Promise<void>;
}
