import { constants, openAsBlob } from 'node:fs';
import { access, open, readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { type FileBytes, lazyFile } from '../formats/bytes/source.ts';
import { type Input, outsideError } from '../formats/input.ts';
import { folderOf } from '../formats/paths.ts';
import type { InputFile } from '../formats/reader.ts';
import { InputError } from '../volume/input-error.ts';

const MAX_FILES = 500_000;
const DATA_FILE = /\.(img|z?raw)(\.gz)?$/i;
const HEADER_ENDINGS = ['.hdr', '.hdr.gz', '.nhdr', '.mhd'];
const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EACCES: 'You do not have permission to read it.',
  EPERM: 'You do not have permission to read it.',
  ELOOP: 'It is a link that leads back to itself.',
};

/** A file, or a folder with all below it. Nothing is read until a reader asks. */
export async function inputFromPath(path: string): Promise<Input> {
  try {
    const status = await stat(path);
    if (!status.isDirectory() && !status.isFile())
      throw new InputError(`${path}: It is not a file or a folder.`);
    const root = status.isDirectory() ? path : dirname(path);
    const files = status.isDirectory() ? await filesBelow(root) : await fileAndHeader(root, basename(path));
    if (files.length === 0) throw new InputError(`${path}: The folder is empty.`);
    return { files, beside: (file, relativePath) => openBeside(root, folderOf(file.path), relativePath) };
  } catch (error) {
    throw explained(error);
  }
}

function explained(error: unknown): unknown {
  const { code, path, message } = error as NodeJS.ErrnoException;
  return code && path !== undefined ? new InputError(`${path}: ${REASONS[code] ?? message}`) : error;
}

async function openFile(root: string, path: string): Promise<InputFile> {
  await access(join(root, path), constants.R_OK);
  return { path, blob: await openBytes(join(root, path)) };
}

/** Node's own file Blob counts in 32 bits: it gives a file of 6 GiB a size of 2. */
export async function openBytes(path: string): Promise<FileBytes> {
  const { size } = await stat(path);
  if (size < 2 ** 31) return openAsBlob(path);
  return lazyFile(async (start, end) => {
    const file = await open(path);
    try {
      const { buffer, bytesRead } = await file.read(new Uint8Array(end - start), 0, end - start, start);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  }, size);
}

/** The data file of a pair means nothing alone, so its header comes along if it lies beside it. */
async function fileAndHeader(root: string, name: string): Promise<InputFile[]> {
  const file = await openFile(root, name);
  for (const ending of DATA_FILE.test(name) ? HEADER_ENDINGS : []) {
    const header = await openBeside(root, '', name.replace(DATA_FILE, ending));
    if (header) return [file, header];
  }
  return [file];
}

async function filesBelow(root: string): Promise<InputFile[]> {
  const files: InputFile[] = [];
  const visited = new Set<string>();
  async function visit(folder: string): Promise<void> {
    const real = await realpath(join(root, folder));
    if (visited.has(real)) return;
    visited.add(real);
    for (const entry of await readdir(real, { withFileTypes: true })) {
      const path = folder + entry.name;
      const kind = entry.isSymbolicLink() ? await stat(join(root, path)).catch(() => undefined) : entry;
      // A link to nothing counts as an empty file, so that a missing scan is reported.
      if (!kind) files.push({ path, blob: new Blob() });
      else if (kind.isFile()) files.push(await openFile(root, path));
      else if (kind.isDirectory() && !entry.name.startsWith('.')) await visit(`${path}/`);
      if (files.length > MAX_FILES)
        throw new InputError(`${root}: The folder holds more than ${MAX_FILES} files.`);
    }
  }
  await visit('');
  return files;
}

async function openBeside(
  root: string,
  folder: string,
  relativePath: string,
): Promise<InputFile | undefined> {
  try {
    const base = await realpath(join(root, folder));
    const target = await realpath(join(base, relativePath)).catch(() =>
      spelledLoosely(join(base, relativePath)),
    );
    if (target === undefined) return undefined;
    const fromBase = relative(base, target);
    if (fromBase.split(sep)[0] === '..' || isAbsolute(fromBase)) throw outsideError(relativePath);
    if (!(await stat(target)).isFile()) return undefined;
    return { ...(await openFile(base, fromBase)), path: folder + relativePath };
  } catch (error) {
    throw explained(error);
  }
}

/** The real path of a file whose name differs only in case, as in a header written on Windows. */
async function spelledLoosely(path: string): Promise<string | undefined> {
  const loose = (name: string): string => name.normalize().toLowerCase();
  const wanted = loose(basename(path));
  // Sparse Zarr stores lack many chunks, whose names have no letters to differ in.
  if (wanted === wanted.toUpperCase()) return undefined;
  const name = (await readdir(dirname(path)).catch(() => [])).find((other) => loose(other) === wanted);
  return name === undefined ? undefined : realpath(join(dirname(path), name)).catch(() => undefined);
}
