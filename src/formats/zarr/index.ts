import { findPartner } from '../input.ts';
import { folderOf, nameOf } from '../paths.ts';
import { type Candidate, type FindCandidates, type Search, candidateNamed } from '../reader.ts';
import { openImage } from './image.ts';
import { type ZarrNode, readNode } from './metadata.ts';

/** Every OME-Zarr image. Where there is none, every plain array. */
export const find: FindCandidates = async (files, search) => {
  const nodes: ZarrNode[] = [];
  let isDamaged = false;
  for (const file of files) {
    const node = await search.attempt(file.path, async () =>
      resolve(await readNode(file), files.length === 1, search),
    );
    if (node) nodes.push(node);
    else isDamaged = true;
  }
  const images = nodes.filter(({ multiscale }) => multiscale);
  // The levels of an image whose metadata is damaged must not pass for plain arrays with no spacing.
  const chosen = images.length > 0 || isDamaged ? images : nodes.filter(({ isArray }) => isArray);
  const candidates: Candidate[] = [];
  for (const node of chosen) {
    const name = folderOf(node.file.path).slice(0, -1) || 'Zarr store';
    const unread = await search.attempt(name, () => openImage(node, search));
    if (unread) candidates.push(candidateNamed(name, unread));
  }
  return candidates;
};

/** A store on a server cannot be listed, so a lone node that is no image leads to the one that is. */
async function resolve(node: ZarrNode, isAlone: boolean, { input }: Search): Promise<ZarrNode> {
  if (!isAlone || node.multiscale || node.isArray) return node;
  const next = await findPartner(
    input,
    node.file,
    node.isContainer ? `0/${nameOf(node.file.path)}` : '.zarray',
  );
  return next ? readNode(next) : node;
}
