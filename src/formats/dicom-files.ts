import { blobOf } from './bytes/byte-reader.ts';
import { findDicomVolumes } from './dicom/index.ts';
import { MAX_FRAME_BYTES } from './limits.ts';
import type { FindCandidates, InputFile } from './reader.ts';

/** Hands every DICOM file, gunzipped, to the one search that sorts them into series. */
export const find: FindCandidates = async (files, search) => {
  const plain: InputFile[] = [];
  for (const { path, blob, content } of files) {
    const whole = content.compressed
      ? await search.attempt(path, () => blobOf(content, MAX_FRAME_BYTES, search))
      : blob;
    if (whole) plain.push({ path, blob: whole });
  }
  return findDicomVolumes(plain, { signal: search.signal, onProgress: search.onProgress });
};
