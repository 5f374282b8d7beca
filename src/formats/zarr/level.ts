import { type AsyncReadable, type DataType, type Array as ZarrArray, open, root } from 'zarrita';
import { InputError } from '../../volume/input-error.ts';
import { decodeText, quoted } from '../bytes/text.ts';
import { checkBlock } from '../limits.ts';
import { type Axis, type Layout, SPACE_ROLES, layoutOf } from '../voxels/layout.ts';
import { isScalarType } from '../voxels/scalar-types.ts';
import './codecs.ts';
import type { AxisMetadata, Dataset, ZarrNode } from './metadata.ts';
import type { Bytes, Store } from './store.ts';

/** One array of an image. */
export interface Level {
  readonly dataset: Dataset;
  readonly layout: Layout;
  /** These three are in the array's order, slowest first. */
  readonly names: readonly AxisMetadata[];
  readonly axes: readonly Axis[];
  readonly chunkShape: readonly number[];
  /** zarrita keeps every shard index for as long as its array lives, so each read opens one of its own. */
  open(chunks: AsyncReadable): Promise<ZarrArray<DataType>>;
}

const MAX_LEVELS = 64;
const NO_CHUNKS = { get: () => Promise.resolve(undefined), getRange: () => Promise.resolve(undefined) };

/** Finest first. A coarser level that is missing, damaged or of other channels or values is done without. */
export async function openLevels(node: ZarrNode, store: Store, signal?: AbortSignal): Promise<Level[]> {
  const datasets = node.multiscale?.datasets.slice(0, MAX_LEVELS) ?? [{ path: '' }];
  const texts = await Promise.all(datasets.map((dataset) => store.metadata(keyOf(node, dataset), signal)));
  const finest = await levelOf(node, datasets[0], texts[0]);
  const levels = [finest];
  for (let index = 1; index < datasets.length; index++) {
    const level = await levelOf(node, datasets[index], texts[index]).catch(() => undefined);
    const facts = ['frames', 'components', 'type'] as const;
    if (level && facts.every((fact) => level.layout[fact] === finest.layout[fact])) levels.push(level);
  }
  return levels;
}

function keyOf({ version }: ZarrNode, { path }: Dataset): string {
  return root()
    .resolve(path)
    .resolve(version === 3 ? 'zarr.json' : '.zarray').path;
}

async function levelOf(node: ZarrNode, dataset: Dataset, text?: Bytes): Promise<Level> {
  if (!text) throw new InputError(`The store lacks its array ${quoted(dataset.path)}.`);
  const [ownKey, utf8] = [keyOf(node, dataset), new TextEncoder().encode(decodeText(text))];
  function openOn(chunks: AsyncReadable): Promise<ZarrArray<DataType>> {
    const get: AsyncReadable['get'] = (key) => (key === ownKey ? Promise.resolve(utf8) : chunks.get(key));
    const location = root({ ...chunks, get }).resolve(dataset.path);
    return node.version === 3
      ? open.v3(location, { kind: 'array' })
      : open.v2(location, { kind: 'array', attrs: false });
  }

  const { dtype, shape, chunks: chunkShape } = await openOn(NO_CHUNKS);
  const type = dtype === 'bool' ? 'uint8' : (dtype as string) === 'float16' ? 'float32' : dtype;
  if (!isScalarType(type)) throw new InputError(`The type ${quoted(type)} is not supported.`);
  const rank = shape.length;
  const usualNames = Array.from('tczyx'.padStart(rank, 't').slice(-rank));
  const names = (node.multiscale?.axes ?? usualNames).map((axis) =>
    typeof axis === 'string' ? { name: axis } : axis,
  );
  if (rank < 2 || names.length !== rank || chunkShape.length !== rank) {
    throw new InputError(`The array has ${rank} axes, but its metadata describes ${names.length}.`);
  }
  const stored = rolesOf(names).map((role, axis) => ({ role, size: shape[axis] }));
  const layout = layoutOf(type, stored.toReversed());
  if (!chunkShape.every((size) => Number.isInteger(size) && size > 0))
    throw new InputError(`The metadata gives its chunks an impossible size: ${chunkShape.join(' × ')}.`);
  const chunkLength = chunkShape.reduce((product, size) => product * size);
  checkBlock('chunk', {
    dimensions: [chunkLength, 1, 1],
    components: 1,
    bytesPerValue: layout.bytesPerValue,
  });
  const axes = stored.map((axis): Axis =>
    axis.role === 'component' && layout.components === 1 ? { ...axis, role: 'frame' } : axis,
  );
  return { dataset, layout, names, axes, chunkShape, open: openOn };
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
