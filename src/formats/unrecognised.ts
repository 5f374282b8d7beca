import { InputError } from '../volume/input-error.ts';
import { lengthOf } from './bytes/byte-reader.ts';
import { viewOf, bytesOf } from './bytes/source.ts';
import { isWebPage } from './bytes/text.ts';
import { FORMATS } from './formats.ts';
import { MAX_TOTAL_BYTES } from './limits.ts';
import { folderOf, namePattern } from './paths.ts';
import type { InputFile, ReadOptions } from './reader.ts';
import type { Sniffed } from './sniff.ts';
import { UnknownFormatError } from './unknown-format-error.ts';

const VOLUME_NAME = /\.(nii|nrrd|nhdr|mha|mhd|mgh|mgz|vtk|vti|tiff?|dcm|ima|hdr|zip)(\.gz)?$/i;
const RAW_NAME = /\.(raw|img|vol|bin)(\.gz)?$/i;
const IMAGE_HALF = /\.img(\.gz)?$/i;
const KNOWN_FORMATS = `The formats read are ${FORMATS.map(({ name }) => name).join(', ')}.`;

/** Files that users bring by mistake, and what to tell them. */
const OTHER_CONTENT: readonly (readonly [RegExp, string])[] = [
  [
    /^version https:\/\/git-lfs/,
    'This is a Git LFS pointer, not the scan. Fetch the scan with "git lfs pull".',
  ],
  [
    /^(\.\.\/)*(\/annex|\.git\/annex)\/objects\//,
    'This is a git-annex pointer. Fetch the scan with "git annex get".',
  ],
  [/^(<\?xml[^>]*>\s*)?<Error>|^\s*\{\s*"(error|message)"/, "This is a server's error message, not a scan."],
  [/^(.PNG\r\n|ÿØÿ[^]{3}(JFIF|Exif)|GIF8[79]a|%PDF-)/, 'This is a picture or document, not a volume.'],
  [
    /^(PK[^]{2}[^ -~]|7z¼¯|Rar!|ý7zXZ|BZh\d1AY|\(µ\/ý|[^]{257}ustar)/,
    'This kind of archive cannot be opened. Unpack it first.',
  ],
  [/^.HDF\r\n/, `This is an HDF5 file. ${KNOWN_FORMATS}`],
];

function knownCause({ head }: Sniffed): string | undefined {
  if (head.bytes.length === 0) return 'The file is empty.';
  if (isWebPage(head.text))
    return 'This is a web page, not a scan. Download the file itself, not the page about it.';
  const other = OTHER_CONTENT.find(([pattern]) => pattern.test(head.text));
  if (other) return other[1];
  const ending = VOLUME_NAME.exec(head.name)?.[0];
  return ending && `It does not start as a ${ending} file does. It is damaged, cut short or misnamed.`;
}

/** Of the files that no format matched, those that were meant to be volumes or slices, and why they are not. */
export function damagedFiles(files: readonly Sniffed[]): InputError[] {
  const headers = new Set(files.filter(({ format }) => format).map(({ path }) => stemOf(path)));
  const orphans = files.filter(
    ({ format, path }) => !format && IMAGE_HALF.test(path) && !headers.has(stemOf(path)),
  );
  const seriesNames = new Set(files.filter(({ format }) => format).map(({ path }) => namePattern(path)));
  const dicomShapes = new Set(files.filter(({ format }) => format?.name === 'DICOM').map(nameShape));
  const isMeant = (file: Sniffed): boolean =>
    VOLUME_NAME.test(file.path) ||
    seriesNames.has(namePattern(file.path)) ||
    (endsBeforeDicomMark(file) && dicomShapes.has(nameShape(file)));
  const damaged = files
    .filter((file) => !file.format && isMeant(file))
    .map(
      (file) =>
        new InputError(`${file.path}: ${knownCause(file) ?? 'It is not an image like the files beside it.'}`),
    );
  // A lone .img may be raw voxels, which `nothingFoundError` offers to read.
  return files.length === 1
    ? damaged
    : [...damaged, ...orphans.map((file) => new InputError(`${file.path}: ${missingHeader(file)}`))];
}

/** A disc may name its slices with letters too, so these have only their folder and length in common. */
function nameShape({ path }: Sniffed): string {
  return `${folderOf(path)}${path.length}`;
}

/** Empty, or no more than the usual preamble of zeros and the start of "DICM". */
function endsBeforeDicomMark({ head }: Sniffed): boolean {
  return `${'\0'.repeat(128)}DIC`.startsWith(head.text);
}

function stemOf(path: string): string {
  return path.replace(/\.\w+(\.gz)?$/i, '').toLowerCase();
}

function missingHeader({ head }: Sniffed): string {
  return `Its header "${head.name.replace(IMAGE_HALF, '.hdr')}" is missing. Open the two together.`;
}

/** A lone file, or the only one with a raw file's name, as in a zip that also holds notes. */
export function rawFileAmong<File extends InputFile>(files: readonly File[]): File | undefined {
  const named = files.length === 1 ? files : files.filter(({ path }) => RAW_NAME.test(path));
  return named.length === 1 ? named[0] : undefined;
}

/** Why nothing was found, when no file is to blame. */
export async function nothingFoundError(
  files: readonly Sniffed[],
  options: ReadOptions,
): Promise<InputError> {
  if (files.length === 0) return new InputError('There are no files to open.');
  const matched = files.find(({ format }) => format)?.format;
  if (matched) {
    const subject =
      files.length === 1
        ? `${files[0].path}: This ${matched.name} file holds no`
        : `No ${matched.name} file here holds an`;
    return new InputError(`${subject} image.`);
  }
  const file = rawFileAmong(files);
  if (!file) return new InputError(`None of the ${files.length} files is a volume. ${KNOWN_FORMATS}`);

  const cause = knownCause(file);
  if (cause) return new InputError(`${file.path}: ${cause}`);
  const advice = IMAGE_HALF.test(file.path)
    ? missingHeader(file)
    : `The format is not known. ${KNOWN_FORMATS}`;
  const message = `${file.path}: ${advice} If it holds raw voxels, give their size and type.`;
  return new UnknownFormatError(message, file.head.name, await contentLength(file, options));
}

async function contentLength({ blob, content }: Sniffed, options: ReadOptions): Promise<number> {
  // Counting is exact but slow, so a large gzip file is taken at the word of its last four bytes.
  const stated = content.compressed ? viewOf(await bytesOf(blob, blob.size - 4)).getUint32(0, true) : 0;
  return stated > 2 ** 26 ? stated : lengthOf(content, MAX_TOTAL_BYTES, options);
}
