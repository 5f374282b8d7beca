import { seekable } from '../bytes/seekable.ts';
import { blobSource } from '../bytes/source.ts';
import { blaming } from '../errors.ts';
import { mapInParallel } from '../in-parallel.ts';
import { requirePartner } from '../input.ts';
import { nameOf } from '../paths.ts';
import {
  type Candidate,
  type FindCandidates,
  type InputFile,
  type Search,
  type SniffedFile,
  candidateNamed,
} from '../reader.ts';
import { stackOfFile } from './descriptions.ts';
import { type TiffFile, readTiff } from './directory.ts';
import { type Slice, groupSlices, stackOfSlices } from './slices.ts';
import { type Stack, openStack } from './stack.ts';

export const find: FindCandidates = async (files, search) => {
  const opened = new Map<string, Promise<TiffFile>>();
  /** Every file of an OME set describes the whole set, which is to be listed once. */
  const inOmeSet = new Set<string>();

  function open(file: InputFile | SniffedFile): Promise<TiffFile> {
    const content = 'content' in file ? file.content : blobSource(file.blob);
    const tiff =
      opened.get(file.path) ?? readTiff(content.compressed ? seekable(content) : file.blob, search);
    opened.set(file.path, tiff);
    return tiff;
  }

  async function stacksOf(file: SniffedFile, tiff: TiffFile): Promise<Stack[]> {
    if (!/<(\w+:)?OME\b[^]*<(\w+:)?Pixels\b/.test(tiff.description)) return [stackOfFile(tiff)];
    const { omeStacks } = await import('./ome.ts');
    const partners = new Map<string, InputFile>();
    return omeStacks(tiff, async (name) => {
      const partner = partners.get(name) ?? (await requirePartner(search.input, file, name));
      partners.set(name, partner);
      inOmeSet.add(partner.path);
      return blaming(partner.path, search, () => open(partner));
    });
  }

  const tiffs = await mapInParallel(files, 16, (file) => search.attempt(file.path, () => open(file)));
  const slices: Slice[] = [];
  const candidates: Candidate[] = [];
  for (const [index, file] of files.entries()) {
    const tiff = tiffs[index];
    if (!tiff || inOmeSet.has(file.path)) continue;
    const stacks = (await search.attempt(file.path, () => stacksOf(file, tiff))) ?? [];
    if (stacks.length === 1 && stacks[0].pages.length === 1) {
      slices.push({ path: file.path, stack: stacks[0] });
      continue;
    }
    for (const [image, stack] of stacks.entries()) {
      candidates.push(
        ...(await offer(
          search,
          stacks.length > 1 ? `${file.path} image ${image + 1}` : file.path,
          () => stack,
        )),
      );
    }
  }
  for (const group of groupSlices(slices)) {
    const name =
      group.length > 1 ? `${group[0].path} to ${nameOf(group[group.length - 1].path)}` : group[0].path;
    candidates.push(...(await offer(search, name, () => stackOfSlices(group))));
  }
  return candidates;
};

async function offer(search: Search, name: string, stack: () => Stack): Promise<Candidate[]> {
  const unread = await search.attempt(name, () => Promise.resolve(openStack(stack())));
  return unread ? [candidateNamed(name, unread)] : [];
}
