import dicomParser from 'dicom-parser';
import { blobOf, headOf } from './bytes/byte-reader.ts';
import type { ByteSource } from './bytes/source.ts';
import { findDicomVolumes } from './dicom/index.ts';
import { mapInParallel } from './in-parallel.ts';
import { MAX_FRAME_BYTES } from './limits.ts';
import type { FindCandidates, ReadOptions } from './reader.ts';

const PIXEL_DATA = 'x7fe00010';
/** More than nearly any header, and than whatever follows the pixels. */
const SLACK = 2 ** 22;

/** Hands every DICOM file, gunzipped, to the one search that sorts them into series. */
export const find: FindCandidates = async (files, search) => {
  const plain = await mapInParallel(files, 4, async ({ path, blob, content }) => {
    const whole = content.compressed ? await search.attempt(path, () => gunzip(content, search)) : blob;
    return whole ? [{ path, blob: whole }] : [];
  });
  return findDicomVolumes(plain.flat(), { signal: search.signal, onProgress: search.onProgress });
};

async function gunzip(content: ByteSource, options: ReadOptions): Promise<Blob> {
  const head = await headOf(content, SLACK);
  if (head.length < SLACK) return new Blob([head]);
  return blobOf(content, Math.min(endOfPixels(head) + SLACK, MAX_FRAME_BYTES), options);
}

/** Infinity where the head does not tell, as for compressed pixels. */
function endOfPixels(head: Uint8Array): number {
  try {
    const { dataOffset, length, hadUndefinedLength } = dicomParser.parseDicom(head, { untilTag: PIXEL_DATA })
      .elements[PIXEL_DATA];
    return hadUndefinedLength ? Infinity : dataOffset + length;
  } catch {
    return Infinity;
  }
}
