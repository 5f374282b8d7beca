import type { Vec3 } from '../volume/geometry.ts';
import type { PartOptions } from '../volume/read-part.ts';
import type { Volume } from '../volume/volume.ts';
import type { ByteSource, FileBytes } from './bytes/source.ts';
import { blaming } from './errors.ts';
import type { Input } from './input.ts';

export interface InputFile {
  /** With forward slashes, relative to what the user opened. */
  readonly path: string;
  readonly blob: FileBytes;
  /** Where it was fetched from, if a server has more beside it. It may hold a token. */
  readonly address?: string;
}

export interface ReadOptions extends PartOptions {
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
  /** The same whenever the same files are opened. For DICOM it holds no UID; for other formats it is a path. */
  readonly id: string;
  readonly description: string;
  readonly dimensions: Vec3;
  readonly frames: number;
  /** True for a store on a server that has coarser levels, which a small budget reads cheaply. */
  readonly isStreamed?: boolean;
  thumbnail?(): Promise<Thumbnail>;
  /** May be called again and again, and several times at once, for other regions and budgets. */
  read(options: ReadOptions): Promise<Volume>;
}

export interface SniffedFile extends InputFile {
  /** The bytes with any gzip undone, and text in UTF-8. */
  readonly content: ByteSource;
}

export interface Search extends ReadOptions {
  readonly input: Input;
  /** Runs one file's part of the search. If it fails, the user is told and the other files still open. */
  attempt<T>(name: string, task: () => Promise<T>): Promise<T | undefined>;
}

/** What each format's module exports as `find`. It is given all the files of its format. */
export type FindCandidates = (files: readonly SniffedFile[], search: Search) => Promise<Candidate[]>;

export type UnreadVolume = Pick<Candidate, 'dimensions' | 'frames' | 'isStreamed' | 'read'>;

export function candidateNamed(name: string, unread: UnreadVolume): Candidate {
  return {
    id: name,
    description: name,
    dimensions: unread.dimensions,
    frames: unread.frames,
    isStreamed: unread.isStreamed,
    read: (options) => blaming(name, options, () => unread.read(options)),
  };
}

/** The `find` of a format that holds one volume in each file. */
export function onePerFile(
  open: (file: SniffedFile, search: Search) => Promise<UnreadVolume>,
): FindCandidates {
  return async (files, search) => {
    const candidates: Candidate[] = [];
    for (const file of files) {
      const unread = await search.attempt(file.path, () => open(file, search));
      if (unread) candidates.push(candidateNamed(file.path, unread));
    }
    return candidates;
  };
}
