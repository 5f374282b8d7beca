import { InputError } from '../volume/input-error.ts';
import { quoted } from './bytes/text.ts';
import { folderOf } from './paths.ts';
import type { InputFile } from './reader.ts';

/** What the user opened. */
export interface Input {
  readonly files: readonly InputFile[];
  /** The file at `relativePath` from the folder of `file`. The path has no `.` or `..` in it. */
  beside(file: InputFile, relativePath: string): Promise<InputFile | undefined>;
}

export function inputFromFiles(files: readonly InputFile[]): Input {
  // Headers written on Windows or macOS may differ from the file's name in case or in how accents are stored.
  const loose = (path: string): string => path.normalize().toLowerCase();
  const byPath = new Map(files.map((file) => [file.path, file]));
  const byLoosePath = new Map(files.map((file) => [loose(file.path), file]));
  return {
    files,
    beside(file, relativePath) {
      const path = folderOf(file.path) + relativePath;
      return Promise.resolve(byPath.get(path) ?? byLoosePath.get(loose(path)));
    },
  };
}

/** A file that a header names. A header from elsewhere must not be able to show the user's other files. */
export function findPartner(input: Input, header: InputFile, name: string): Promise<InputFile | undefined> {
  const parts = name.split(/[/\\]/).filter((part) => part !== '' && part !== '.');
  if (/^([/\\]|[a-z][a-z\d+.-]*:[/\\]|[a-z]:)/i.test(name) || parts.includes('..')) throw outsideError(name);
  if (parts.length === 0 || /\p{Cc}/u.test(name)) {
    throw new InputError(`The header names its data file as ${quoted(name)}, which is not a file name.`);
  }
  return input.beside(header, parts.join('/'));
}

/** Like `findPartner`, but the file must exist, perhaps gzipped or gunzipped since the header was written. */
export async function requirePartner(input: Input, header: InputFile, name: string): Promise<InputFile> {
  const otherName = /.\.gz$/i.test(name) ? name.slice(0, -3) : `${name}.gz`;
  const partner = (await findPartner(input, header, name)) ?? (await findPartner(input, header, otherName));
  if (partner) return partner;
  throw new InputError(`Its data file ${quoted(name)} is missing. Open the two together, or their folder.`);
}

export function outsideError(name: string): InputError {
  return new InputError(
    `The header names ${quoted(name)}, which is outside its folder. Only files beside or below a header are read.`,
  );
}
