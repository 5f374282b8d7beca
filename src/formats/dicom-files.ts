import { seekable } from './bytes/seekable.ts';
import { findDicomVolumes } from './dicom/index.ts';
import type { FindCandidates } from './reader.ts';

/** Hands every DICOM file, gunzipped as it is read, to the one search that sorts them into series. */
export const find: FindCandidates = (files, { signal, onProgress }) =>
  findDicomVolumes(
    files.map(({ path, blob, content }) => ({ path, blob: content.compressed ? seekable(content) : blob })),
    { signal, onProgress },
  );
