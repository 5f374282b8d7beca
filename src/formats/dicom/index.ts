import { InputError } from '../../volume/input-error.ts';
import type { Candidate, InputFile, ReadOptions } from '../reader.ts';
import { forEachLimited } from './collections.ts';
import { countWas } from './description.ts';
import { readHeader } from './header.ts';
import { aboutFile, imageOf } from './image.ts';
import { layoutOf } from './layout.ts';
import { readVolume } from './read-volume.ts';
import { type Stack, findStacks } from './series.ts';
import { type Slice, slicesOf } from './slice.ts';
import { thumbnailOf } from './thumbnail.ts';

interface Failure {
  readonly path: string;
  readonly error: InputError;
}

const HEADERS_IN_FLIGHT = 16;

/**
 * One candidate for each stack of slices, found from the headers alone; none when no file holds an image.
 * Unusable files are set aside with a warning, unless there are no others: then the first one's fault is thrown.
 */
export async function findDicomVolumes(files: InputFile[], options: ReadOptions): Promise<Candidate[]> {
  const { slices, failures } = await readHeaders(files, options);
  if (slices.length === 0 && failures.length > 0) throw aboutFile(failures[0].path, failures[0].error);

  // A file's name may be the patient's, so the warning leaves it out.
  const notes = failures.slice(0, 1).map(({ error }) => {
    const which = failures.length > 1 ? ' The first:' : '';
    return `${countWas(failures.length, 'DICOM file')} set aside, so slices may be missing.${which} ${error.message}`;
  });
  const uses = new Map<string, number>();
  return findStacks(slices).map((stack) => {
    const name = `series-${stack.slices[0].image.seriesNumber ?? 0}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return candidateOf(use === 1 ? name : `${name}-${use}`, { ...stack, notes: [...notes, ...stack.notes] });
  });
}

async function readHeaders(
  files: readonly InputFile[],
  { signal, onProgress }: ReadOptions,
): Promise<{ slices: Slice[]; failures: Failure[] }> {
  const sorted = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const slices: Slice[][] = [];
  const failures: Failure[][] = [];
  let done = 0;
  await forEachLimited(sorted, HEADERS_IN_FLIGHT, async ({ path, blob }, index) => {
    signal?.throwIfAborted();
    try {
      const header = await readHeader(blob);
      if (header) slices[index] = slicesOf(imageOf(path, header), header.attributes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures[index] = [{ path, error }];
    }
    onProgress?.('Finding series', ++done / files.length);
  });
  return { slices: slices.flat(), failures: failures.flat() };
}

function candidateOf(id: string, stack: Stack): Candidate {
  const layout = layoutOf(stack);
  const { modality, seriesNumber, description } = stack.slices[0].image;
  const series = [modality || 'DICOM', 'series', seriesNumber].join(' ').trim();
  return {
    id,
    description: description ? `${description} (${series})` : series,
    dimensions: layout.dimensions,
    frames: layout.frames,
    thumbnail: () => thumbnailOf(layout),
    read: (options) => readVolume(layout, options),
  };
}
