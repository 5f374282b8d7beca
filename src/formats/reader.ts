import type { Vec3 } from '../volume/geometry.ts';
import type { Volume } from '../volume/volume.ts';

export interface InputFile {
  /** With forward slashes, relative to what the user opened. */
  readonly path: string;
  readonly blob: Blob;
}

export interface ReadOptions {
  readonly signal?: AbortSignal;
  /** `fraction` is 0..1 within the stage, which is a word or two for the user, such as "Decoding". */
  readonly onProgress?: (stage: string, fraction: number) => void;
}

export interface Thumbnail {
  readonly width: number;
  readonly height: number;
  /** One byte per pixel, rows from the top. */
  readonly grey: Uint8Array;
}

/** A volume that was found but not read yet: a file, or one series of a folder. */
export interface Candidate {
  /** The same whenever the same files are opened. Scenes store it, so it holds no UID or patient detail. */
  readonly id: string;
  readonly description: string;
  readonly dimensions: Vec3;
  readonly frames: number;
  thumbnail?(): Promise<Thumbnail>;
  read(options: ReadOptions): Promise<Volume>;
}
