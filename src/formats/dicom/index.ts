import { InputError } from '../../volume/input-error.ts';
import { groupBy } from '../group-by.ts';
import { mapInParallel } from '../in-parallel.ts';
import type { Candidate, InputFile, ReadOptions } from '../reader.ts';
import { countWas } from './description.ts';
import { type Header, readHeader } from './header.ts';
import { type DicomImage, aboutFile, imageOf } from './image.ts';
import { layoutOf } from './layout.ts';
import { readVolume } from './read-volume.ts';
import { type Stack, findStacks } from './series.ts';
import { type Slice, slicesOf } from './slice.ts';
import { thumbnailOf } from './thumbnail.ts';

interface Failure {
  readonly path: string;
  readonly error: InputError;
  /** Known when the header could be read. */
  readonly seriesUid?: string;
}

const HEADERS_IN_FLIGHT = 16;

/**
 * One candidate for each stack of slices, found from the headers alone; none when no file holds an image.
 * Unusable files are set aside with a warning, unless there are no others: then the first one's fault is thrown.
 */
export async function findDicomVolumes(files: InputFile[], options: ReadOptions): Promise<Candidate[]> {
  const { slices, failures } = await readHeaders(files, options);
  if (slices.length === 0 && failures.length > 0) throw aboutFile(failures[0].path, failures[0].error);

  const uses = new Map<string, number>();
  return findStacks(slices).map((stack) => {
    const name = `series-${stack.slices[0].image.seriesNumber ?? 0}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    const notes = failureNotes(failures, stack.slices[0].image);
    return candidateOf(use === 1 ? name : `${name}-${use}`, { ...stack, notes: [...notes, ...stack.notes] });
  });
}

async function readHeaders(
  files: readonly InputFile[],
  { signal, onProgress }: ReadOptions,
): Promise<{ slices: Slice[]; failures: Failure[] }> {
  const sorted = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  let done = 0;
  const results = await mapInParallel(sorted, HEADERS_IN_FLIGHT, async (file) => {
    signal?.throwIfAborted();
    const result = await slicesOrFailure(file);
    onProgress?.('Finding series', ++done / files.length);
    return result;
  });
  return {
    slices: results.filter((result) => Array.isArray(result)).flat(),
    failures: results.filter((result) => 'error' in result),
  };
}

async function slicesOrFailure({ path, blob }: InputFile): Promise<Slice[] | Failure> {
  let header: Header | undefined;
  try {
    header = await readHeader(blob);
    return header ? slicesOf(imageOf(path, header), header.attributes) : [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { path, error, seriesUid: header?.attributes.text('SeriesInstanceUID') };
  }
}

/** A file's name may be the patient's, so these leave it out. */
function failureNotes(failures: readonly Failure[], { seriesUid }: DicomImage): string[] {
  const mayBelong = (failure: Failure): boolean => (failure.seriesUid ?? seriesUid) === seriesUid;
  return groupBy(failures, mayBelong).map((group) => {
    const effect = mayBelong(group[0]) ? ', so slices may be missing' : ' from other series';
    const which = group.length > 1 ? ' The first:' : '';
    return `${countWas(group.length, 'DICOM file')} set aside${effect}.${which} ${group[0].error.message}`;
  });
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
