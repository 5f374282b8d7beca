import { type DataType, NotFoundError, type Array as ZarrArray, open, root } from 'zarrita';
import { mapVec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import { quoted } from '../bytes/text.ts';
import { findPartner } from '../input.ts';
import { checkSize, sizeProblem } from '../limits.ts';
import { folderOf, nameOf } from '../paths.ts';
import { type Placement, millimetresPer, unoriented } from '../placement.ts';
import {
  type Candidate,
  type FindCandidates,
  type Search,
  type UnreadVolume,
  candidateNamed,
} from '../reader.ts';
import { type Axis, type Layout, SPACE_ROLES, layoutOf, valueCount } from '../voxels/layout.ts';
import { roundingWarnings, volumeOf } from '../voxels/read-voxels.ts';
import { SCALAR_TYPES, type ScalarType, isScalarType } from '../voxels/scalar-types.ts';
import { readChunks } from './chunks.ts';
import { type AxisMetadata, type Multiscale, type ZarrNode, readNode } from './metadata.ts';
import { type Store, storeBeside } from './store.ts';

type Dataset = Multiscale['datasets'][number];

interface Level {
  readonly dataset: Dataset;
  readonly array: ZarrArray<DataType>;
  readonly type: ScalarType;
  readonly names: readonly AxisMetadata[];
  /** Slowest first. */
  readonly axes: readonly Axis[];
}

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

async function openImage(node: ZarrNode, { input }: Search): Promise<UnreadVolume> {
  const store = storeBeside(node.file, input);
  const [finest, ...coarser] = node.multiscale?.datasets ?? [{ path: '' }];
  let level = await openLevel(node, finest, store);
  const warnings: string[] = [];
  for (const dataset of coarser) {
    if (fits(level)) break;
    level = await openLevel(node, dataset, store);
    warnings[0] = `The finest level is over the size limit, so level ${quoted(dataset.path)} was opened.`;
  }
  const layout = layoutOf(level.type, level.axes.toReversed());
  const axes = level.axes.map((axis): Axis =>
    axis.role === 'component' && layout.components === 1 ? { ...axis, role: 'frame' } : axis,
  );
  const chunk = level.array.chunks;
  checkSize({
    dimensions: [chunk.reduce((product, size) => product * size, 1), 1, 1],
    components: 1,
    frames: 1,
    bytesPerValue: layout.bytesPerValue,
  });
  const placement = place(level, node.multiscale, layout, warnings);

  return {
    ...layout,
    async read(options) {
      const frames = await readChunks(level.array, axes, layout, options);
      // Writers leave out empty chunks, as most of a label map's are, but so does a copy that failed.
      const absent = node.labels ? 0 : store.absent.size;
      const notes =
        absent > 0
          ? [`Chunks that the store lacks were read as empty: ${absent}. It may be incomplete.`]
          : [];
      const voxels = { frames, warnings: [...notes, ...roundingWarnings(layout, frames)] };
      return volumeOf(layout, placement, voxels, { ...(node.labels && { labels: node.labels }), warnings });
    },
  };
}

async function openLevel({ version, multiscale }: ZarrNode, dataset: Dataset, store: Store): Promise<Level> {
  const location = root(store).resolve(dataset.path);
  const opening = version === 3 ? open.v3(location, { kind: 'array' }) : open.v2(location, { kind: 'array' });
  const array = await opening.catch((error: unknown) => {
    throw error instanceof NotFoundError
      ? new InputError(`The store lacks its array ${quoted(dataset.path)}.`)
      : error;
  });
  const type =
    array.dtype === 'bool' ? 'uint8' : (array.dtype as string) === 'float16' ? 'float32' : array.dtype;
  if (!isScalarType(type)) throw new InputError(`The type ${quoted(type)} is not supported.`);
  const rank = array.shape.length;
  const usualNames = Array.from('tczyx'.padStart(rank, 't').slice(-rank));
  const names = (multiscale?.axes ?? usualNames).map((axis) =>
    typeof axis === 'string' ? { name: axis } : axis,
  );
  if (rank < 2 || names.length !== rank || array.chunks.length !== rank) {
    throw new InputError(`The array has ${rank} axes, but its metadata describes ${names.length}.`);
  }
  return {
    dataset,
    array,
    type,
    names,
    axes: rolesOf(names).map((role, axis) => ({ role, size: array.shape[axis] })),
  };
}

/** Space axes go by the names x, y and z. With other names, the last is x. */
function rolesOf(names: readonly AxisMetadata[]): Axis['role'][] {
  const letterOf = ({ name }: AxisMetadata): number => ['x', 'y', 'z'].indexOf(name.toLowerCase());
  const space = names.filter((axis) => axis.type === 'space' || letterOf(axis) >= 0).reverse();
  if (space.every((axis) => letterOf(axis) >= 0)) space.sort((a, b) => letterOf(a) - letterOf(b));
  if (space.length < 2 || space.length > 3)
    throw new InputError(`The image has ${space.length} space axes, not 2 or 3.`);
  return names.map((axis) => {
    if (space.includes(axis)) return SPACE_ROLES[space.indexOf(axis)];
    return axis.type === 'channel' || axis.name.toLowerCase() === 'c' ? 'component' : 'frame';
  });
}

function fits({ axes, type }: Level): boolean {
  const count = (role: Axis['role']): number => valueCount(axes.filter((axis) => axis.role === role));
  const dimensions = mapVec3((axis) => count(SPACE_ROLES[axis]));
  return !sizeProblem({
    dimensions,
    components: count('component'),
    frames: count('frame'),
    bytesPerValue: SCALAR_TYPES[type].bytes,
  });
}

function place(
  { dataset, names, axes }: Level,
  multiscale: Multiscale | undefined,
  { dimensions }: Layout,
  warnings: string[],
): Placement {
  const transforms = [
    ...(dataset.coordinateTransformations ?? []),
    ...(multiscale?.coordinateTransformations ?? []),
  ];
  const along = SPACE_ROLES.map((role) => {
    const axis = axes.findIndex((other) => other.role === role);
    if (axis < 0 || !transforms.some(({ scale }) => scale)) return { step: undefined, start: 0 };
    let [step, start] = [1, 0];
    for (const { scale, translation } of transforms) {
      step *= scale?.[axis] ?? 1;
      start = start * (scale?.[axis] ?? 1) + (translation?.[axis] ?? 0);
    }
    const unit = millimetresPer(names[axis].unit ?? undefined, warnings);
    return { step: step * unit, start: start * unit };
  });
  return unoriented(
    along.map(({ step }) => step),
    dimensions,
    mapVec3((axis) => along[axis].start),
  );
}
