import { InputError } from '../volume/input-error.ts';
import { voxelCount } from '../volume/volume.ts';
import { blaming } from './errors.ts';
import { FORMATS } from './formats.ts';
import { gather } from './gather.ts';
import type { Input } from './input.ts';
import type { RawLayout } from './raw-layout.ts';
import { type Candidate, type ReadOptions, type Search, candidateNamed } from './reader.ts';
import { damagedFiles, nothingFoundError, rawFileAmong } from './unrecognised.ts';
import { validate } from './validate.ts';

export interface FindOptions extends ReadOptions {
  /** Reads the one file of the input as raw voxels. */
  readonly raw?: RawLayout;
}

const MAX_LISTED_PROBLEMS = 5;

/** The volumes in what the user opened, largest first. Never empty: an InputError says why there are none. */
export async function findVolumes(input: Input, options: FindOptions = {}): Promise<Candidate[]> {
  const { raw, signal, onProgress } = options;
  const problems: InputError[] = [];
  async function recording<T>(name: string | undefined, task: () => Promise<T>): Promise<T | undefined> {
    try {
      return await blaming(name, options, task);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(error);
      return undefined;
    }
  }
  const search: Search = { input, signal, onProgress, attempt: recording };
  if (raw) return [checked(await rawCandidate(search, raw), [])];

  const { files, input: unpacked } = await gather(search);
  const candidates: Candidate[] = [];
  for (const format of FORMATS) {
    const own = files.filter((file) => file.format === format);
    if (own.length === 0) continue;
    const { find } = await format.load();
    candidates.push(...((await recording(undefined, () => find(own, { ...search, input: unpacked }))) ?? []));
  }
  for (const problem of damagedFiles(files)) problems.push(problem);
  signal?.throwIfAborted();

  if (candidates.length === 0)
    throw problems.at(0) ?? (await blaming(undefined, options, () => nothingFoundError(files, options)));
  const size = (candidate: Candidate): number => voxelCount(candidate) * candidate.frames;
  return candidates
    .sort((a, b) => size(b) - size(a))
    .map((candidate) => checked(candidate, notesOn(problems)));
}

async function rawCandidate(search: Search, layout: RawLayout): Promise<Candidate> {
  const { openRaw } = await import('./raw.ts');
  const { files } = search.input;
  // Voxels can start like anything, so a lone file counts as a zip only by its name.
  const isPlain = files.length === 1 && !/\.zip$/i.test(files[0].path);
  const found = isPlain ? files : (await gather(search)).files;
  const file = rawFileAmong(found);
  if (!file) throw new InputError(`A raw layout describes one file, but there are ${found.length}.`);
  return candidateNamed(file.path, await blaming(file.path, search, () => openRaw(file, layout)));
}

function notesOn(problems: readonly InputError[]): string[] {
  const notes = problems.slice(0, MAX_LISTED_PROBLEMS).map(({ message }) => `Left out: ${message}`);
  const more = problems.length - notes.length;
  return more > 0 ? [...notes, `Left out ${more} more that could not be read.`] : notes;
}

function checked(candidate: Candidate, notes: readonly string[]): Candidate {
  const thumbnail = candidate.thumbnail?.bind(candidate);
  return {
    ...candidate,
    ...(thumbnail && { thumbnail: () => blaming(undefined, {}, thumbnail) }),
    async read(options) {
      const volume = await blaming(undefined, options, () => candidate.read(options));
      await blaming(candidate.description, options, () => Promise.resolve(volume).then(validate));
      return { ...volume, warnings: [...new Set([...volume.warnings, ...notes])] };
    },
  };
}
