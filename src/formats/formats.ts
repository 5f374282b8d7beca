import { viewOf } from './bytes/source.ts';
import { ZARR_METADATA } from './paths.ts';
import type { FindCandidates } from './reader.ts';

/** The start of a file's content. */
export interface Head {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The same, one character per byte. */
  readonly text: string;
}

export interface Format {
  readonly name: string;
  readonly matches: (head: Head) => boolean;
  readonly load: () => Promise<{ find: FindCandidates }>;
}

/** The first format that matches a file reads it. */
export const FORMATS: readonly Format[] = [
  { name: 'DICOM', matches: isDicom, load: () => import('./dicom-files.ts') },
  { name: 'NIfTI', matches: isNifti, load: () => import('./nifti/index.ts') },
  { name: 'NRRD', matches: ({ text }) => /^\s*NRRD000\d/i.test(text), load: () => import('./nrrd/index.ts') },
  { name: 'MetaImage', matches: isMetaImage, load: () => import('./metaimage.ts') },
  { name: 'MGH', matches: isMgh, load: () => import('./mgh.ts') },
  {
    name: 'VTK',
    matches: ({ text }) => /^\s*#\W*vtk\W+DataFile/i.test(text),
    load: () => import('./vtk/legacy.ts'),
  },
  {
    name: 'VTI',
    matches: ({ text }) => /^\s*(<[?!][^]*>\s*)?<VTKFile/.test(text),
    load: () => import('./vtk/xml.ts'),
  },
  {
    name: 'TIFF',
    matches: ({ text }) => /^(II[*+]\0|MM\0[*+])/.test(text),
    load: () => import('./tiff/index.ts'),
  },
  {
    name: 'OME-Zarr',
    matches: ({ name }) => ZARR_METADATA.includes(name),
    load: () => import('./zarr/index.ts'),
  },
];

function isNifti({ bytes, text }: Head): boolean {
  if (bytes.length < 42) return false;
  const view = viewOf(bytes);
  return [true, false].some((littleEndian) => {
    const size = view.getInt32(0, littleEndian);
    if (size === 540) return /^n[i+]2/.test(text.slice(4, 7));
    // Analyze has no signature, so its count of dimensions must be plausible too.
    const rank = view.getInt16(40, littleEndian);
    return size === 348 && (/^n[i+]1/.test(text.slice(344, 347)) || (rank >= 1 && rank <= 7));
  });
}

function isMetaImage({ text }: Head): boolean {
  return /^\s*(#|\/\/|\w+\s*=)/.test(text) && /^[ \t]*(NDims|DimSize)\s*=/im.test(text);
}

/** MGH has no signature: a version of 1, perhaps with an intent above it, four sizes and a type. */
function isMgh({ bytes }: Head): boolean {
  if (bytes.length < 24 || bytes[0] !== 0 || bytes[3] !== 1) return false;
  const [width, height, depth, frames, type] = [4, 8, 12, 16, 20].map((at) => viewOf(bytes).getInt32(at));
  return (
    [width, height, depth, frames].every((size) => size > 0 && size < 2 ** 24) && type >= 0 && type <= 11
  );
}

function isDicom({ bytes, text }: Head): boolean {
  return (
    text.startsWith('DICM', 128) || [true, false].some((order) => startsWithElements(bytes, text, order))
  );
}

/** DICOM without its preamble: a chain of elements with rising tags, from the first groups of the standard. */
function startsWithElements(bytes: Uint8Array, text: string, littleEndian: boolean): boolean {
  const view = viewOf(bytes);
  let at = 0;
  let lastTag = -1;
  for (let count = 0; count < 4; count++) {
    if (at + 12 > bytes.length) return false;
    const group = view.getUint16(at, littleEndian);
    const tag = group * 0x10000 + view.getUint16(at + 2, littleEndian);
    if (tag <= lastTag || group > 0x28 || (count === 0 && group !== 2 && group !== 8)) return false;
    const type = text.slice(at + 4, at + 6);
    const isLong = /^(OB|OW|SQ|UN|UT)$/.test(type);
    const isShort = !isLong && /^[A-Z]{2}$/.test(type);
    const length = isShort
      ? view.getUint16(at + 6, littleEndian)
      : view.getUint32(at + (isLong ? 8 : 4), littleEndian);
    // A sequence of undefined length cannot be stepped over.
    if (length === 0xffffffff) return count > 0 && group === 8;
    at += (isLong ? 12 : 8) + length;
    lastTag = tag;
  }
  return true;
}
