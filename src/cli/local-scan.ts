import { stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { FileBytes } from '../formats/bytes/source.ts';
import { findVolumes } from '../formats/find-volumes.ts';
import type { Input } from '../formats/input.ts';
import { ZARR_METADATA } from '../formats/paths.ts';
import type { InputFile } from '../formats/reader.ts';
import { InputError } from '../volume/input-error.ts';
import { inputFromPath, openBytes } from './open-path.ts';

export interface LocalFile {
  /** With forward slashes, from the folder that the scan lies in. */
  readonly path: string;
  readonly size: number;
  /** Anew for each use, so that a reload shows a file that has changed. */
  open(): Promise<FileBytes>;
}

/** All the files that a path stands for. */
export interface LocalScan {
  readonly kind: 'file' | 'folder' | 'store';
  readonly parent: string;
  /** Of the folder, or of the file that a reader starts from. */
  readonly name: string;
  readonly files: readonly LocalFile[];
}

export async function localScanAt(given: string): Promise<LocalScan> {
  const path = ZARR_METADATA.includes(basename(given)) ? dirname(given) : given;
  const input = await inputFromPath(path);
  const [parent, name] = [dirname(resolve(path)), basename(resolve(path))];
  const fileAt = (folder: string, file: InputFile): LocalFile => ({
    path: folder + file.path,
    size: file.blob.size,
    // An empty file may be a link to nothing.
    open: async () => (file.blob.size === 0 ? file.blob : openBytes(join(parent, folder, file.path))),
  });
  if ((await stat(path)).isDirectory()) {
    const kind = input.files.some((file) => ZARR_METADATA.includes(file.path)) ? 'store' : 'folder';
    return { kind, parent, name, files: input.files.map((file) => fileAt(`${name}/`, file)) };
  }
  const files = [...input.files.map((file) => fileAt('', file)), ...(await partnersOf(input))];
  // Given a data file, the input's last is its header.
  return { kind: 'file', parent, name: input.files[input.files.length - 1].path, files };
}

/** The files that a header names: those that its reader asks for. */
async function partnersOf(input: Input): Promise<LocalFile[]> {
  const partners = new Map<string, LocalFile>();
  const beside: Input['beside'] = async (header, relativePath) => {
    const found = await input.beside(header, relativePath);
    if (found && !input.files.some(({ path }) => path === found.path)) {
      const open = async (): Promise<FileBytes> => ((await input.beside(header, relativePath)) ?? found).blob;
      partners.set(found.path, { path: found.path, size: found.blob.size, open });
    }
    return found;
  };
  // A zip holds its own partners, and is slow to look into.
  if (/\.zip$/i.test(input.files[0].path)) return [];
  await findVolumes({ files: input.files, beside }).catch((error: unknown) => {
    // The page says what is wrong, and can ask for the layout of a raw file.
    if (!(error instanceof InputError)) throw error;
  });
  return [...partners.values()];
}
