import { mapVec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { byteString, parseNumbers, quoted } from '../bytes/text.ts';
import { cutShortError } from '../errors.ts';
import { HeaderFields, MAX_HEADER_LINES, lookUp } from '../header-fields.ts';
import { vec3From } from '../placement.ts';
import { onePerFile } from '../reader.ts';
import { layoutOf, spaceAxes, valueCount } from '../voxels/layout.ts';
import { byteCount, checkEnd, checkHolds, feedBinary, readVoxels } from '../voxels/read-voxels.ts';
import { SCALAR_TYPES, type ScalarType } from '../voxels/scalar-types.ts';
import { checkHoldsText, feedText, readNumbers } from '../voxels/text-voxels.ts';
import { type Grid, placeGrid, voxelsIn } from './grid.ts';

interface DataArray {
  readonly keyword: string;
  readonly name: string;
  readonly type: ScalarType;
  readonly components: number;
  readonly tuples: number;
  readonly onCells: boolean;
  /** Where its values begin in the file. */
  readonly start: number;
}

const TYPES: readonly (readonly [RegExp, ScalarType])[] = [
  [/unsigned_char|vtktypeuint8/, 'uint8'],
  [/(signed_)?char|vtktypeint8/, 'int8'],
  [/unsigned_short|vtktypeuint16/, 'uint16'],
  [/short|vtktypeint16/, 'int16'],
  [/unsigned_int|vtktypeuint32/, 'uint32'],
  [/int|vtkidtype|vtktypeint32/, 'int32'],
  [/unsigned_long(_long)?|vtktypeuint64/, 'uint64'],
  [/long(_long)?|vtktypeint64/, 'int64'],
  [/float|vtktypefloat32/, 'float32'],
  [/double|vtktypefloat64/, 'float64'],
];
const FIXED_COMPONENTS = new Map([
  ['VECTORS', 3],
  ['NORMALS', 3],
  ['TENSORS', 9],
  ['TENSORS6', 6],
]);
const GRID_KEYWORDS = ['DIMENSIONS', 'EXTENT', 'SPACING', 'ASPECT_RATIO', 'ORIGIN', 'DIRECTION'];
/** Room for the arrays that may follow the one that is read, as a multiple of its count of values. */
const OTHER_ARRAYS_BYTES = 256;

export const find = onePerFile(async (file, search) => {
  const { fields, isText, array } = await ByteReader.use(file.content, search, scan);
  const grid = {
    ...extentOf(fields),
    spacing: fields.numbers(3, 'SPACING', 'ASPECT_RATIO'),
    origin: fields.numbers(3, 'ORIGIN'),
    direction: fields.numbers(9, 'DIRECTION'),
  };
  const space = spaceAxes(voxelsIn(grid.points, array.onCells));
  const layout = layoutOf(array.type, [{ role: 'component', size: array.components }, ...space]);
  if (array.tuples !== valueCount(space)) {
    throw new InputError(
      `The header gives ${array.tuples} values for a grid of ${layout.dimensions.join(' × ')}.`,
    );
  }
  const source = file.content.from(array.start);
  if (isText) checkHoldsText(source, layout);
  else checkHolds(source, byteCount(layout));
  const isColour = array.keyword === 'COLOR_SCALARS';
  const rgb = isColour ? layout.components > 2 : array.type === 'uint8' && layout.components === 3;
  const details = {
    ...(rgb && { rgb }),
    warnings: array.keyword.endsWith('SCALARS')
      ? []
      : [`The file has no scalars, so its array ${quoted(array.name)} is read.`],
  };
  const isFractions = isColour && isText;
  const held = isFractions ? { ...layout, type: 'uint8' as const } : layout;

  return {
    ...layout,
    read: (options) =>
      readVoxels(held, placeGrid(grid, array.onCells), details, options, (sink) =>
        ByteReader.use(source, options, async (reader) => {
          const isPast = await (isText
            ? feedText(isFractions ? fromFractions(sink) : sink, reader, layout, options)
            : feedBinary(sink, reader, layout, false, options));
          return isPast ? { warnings: await checkRest(reader, array) } : {};
        }),
      ),
  };
});

function extentOf(fields: HeaderFields): Pick<Grid, 'start' | 'points'> {
  const ends = fields.numbers(6, 'EXTENT');
  if (!ends)
    return {
      start: [0, 0, 0],
      points: vec3From(parseNumbers(fields.required('DIMENSIONS'), 3, 'DIMENSIONS')),
    };
  const start = mapVec3((axis) => ends[2 * axis]);
  return { start, points: mapVec3((axis) => ends[2 * axis + 1] - start[axis] + 1) };
}

/** In text, colours run from 0 to 1. */
function fromFractions(sink: VoxelSink): VoxelSink {
  return {
    region: sink.region,
    needs: (axis, index) => sink.needs(axis, index),
    add: (values, box) => sink.add(Uint8Array.from(values, byteOfFraction), box),
  };
}

function byteOfFraction(fraction: number): number {
  const byte = Math.round(fraction * 255);
  if (byte >= 0 && byte <= 255) return byte;
  throw new InputError(`It holds the colour value ${fraction}, but in text they must run from 0 to 1.`);
}

/** Like `checkEnd`, where other arrays may follow. */
async function checkRest(reader: ByteReader, { name, tuples }: DataArray): Promise<string[]> {
  const next = byteString(await reader.peek(64));
  if (!/^\s*([A-Z_]{5}|$)/i.test(next)) return checkEnd(reader);
  const warnings = /^\s*((COLOR_)?SCALARS|POINT_DATA)/i.test(next)
    ? [`The file holds several arrays. Only ${quoted(name)} is read.`]
    : [];
  if (reader.source.range) return warnings;
  await reader.consume(tuples * OTHER_ARRAYS_BYTES + 2 ** 16);
  return [...warnings, ...(await checkEnd(reader))];
}

/** Reads up to the first scalars. A file without any gives its first array of another kind. */
async function scan(
  reader: ByteReader,
): Promise<{ fields: HeaderFields; isText: boolean; array: DataArray }> {
  const isText = await readPreamble(reader);
  const fields = new HeaderFields();
  let section: { tuples: number; onCells: boolean } | undefined;
  let fallback: DataArray | undefined;
  let fieldArrays = 0;

  for (let count = 0; count < MAX_HEADER_LINES; count++) {
    const words = await nextWords(reader);
    if (!words) break;
    const keyword = words[0].toUpperCase();
    const number = (index: number): number => parseNumbers(words.at(index) ?? '', 1, words[0])[0];
    if (keyword === 'METADATA') {
      while ((await reader.line())?.trim());
    } else if (fieldArrays === 0 && GRID_KEYWORDS.includes(keyword)) {
      fields.set(keyword, words.slice(1).join(' '));
    } else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA') {
      section = { tuples: number(1), onCells: keyword === 'CELL_DATA' };
    } else if (keyword === 'FIELD') {
      fieldArrays = number(2);
    } else {
      const shape =
        fieldArrays > 0
          ? { type: typeNamed(words.at(3)), components: number(1), tuples: number(2) }
          : attributeShape(words, number, isText);
      if (keyword === 'SCALARS' && /^\s*LOOKUP_TABLE/i.test(byteString(await reader.peek(64))))
        await nextWords(reader);
      const array = {
        keyword,
        name: words[fieldArrays > 0 ? 0 : 1],
        tuples: 0,
        onCells: false,
        ...section,
        ...shape,
        start: reader.position,
      };
      if (section && fieldArrays === 0 && keyword.endsWith('SCALARS')) return { fields, isText, array };
      if (section && keyword !== 'LOOKUP_TABLE') fallback ??= array;
      fieldArrays = Math.max(fieldArrays - 1, 0);
      await skipValues(reader, array, isText);
    }
  }
  if (!fallback) throw new InputError('The file holds no values. It may be cut short.');
  return { fields, isText, array: fallback };
}

/** Reads the version, the title and the kind of data set. Returns whether the values are text. */
async function readPreamble(reader: ByteReader): Promise<boolean> {
  await nextWords(reader);
  const isFormat = (words?: string[]): boolean => words?.length === 1 && /^(ASCII|BINARY)$/i.test(words[0]);
  const isNextDataset = async (): Promise<boolean> => /^\s*DATASET/i.test(byteString(await reader.peek(64)));
  // The title may be blank.
  const second = await nextWords(reader);
  const format = isFormat(second) && (await isNextDataset()) ? second : await nextWords(reader);
  const dataset = await nextWords(reader);
  if (!format || !dataset) throw cutShortError('its header');
  if (!isFormat(format))
    throw new InputError(`The header has ${quoted(format.join(' '))} where ASCII or BINARY should be.`);
  if (dataset.at(1)?.toUpperCase() !== 'STRUCTURED_POINTS') {
    throw new InputError(
      `This is ${quoted(dataset.join(' '))}, not a volume. Only STRUCTURED_POINTS can be opened.`,
    );
  }
  return format[0].toUpperCase() === 'ASCII';
}

function attributeShape(
  words: string[],
  number: (index: number) => number,
  isText: boolean,
): Pick<DataArray, 'type' | 'components'> & { tuples?: number } {
  const keyword = words[0].toUpperCase();
  const colourType = isText ? 'float32' : 'uint8';
  if (keyword === 'SCALARS')
    return { type: typeNamed(words.at(2)), components: words.length > 3 ? number(3) : 1 };
  if (keyword === 'COLOR_SCALARS') return { type: colourType, components: number(2) };
  if (keyword === 'LOOKUP_TABLE') return { type: colourType, components: 4, tuples: number(2) };
  if (keyword === 'TEXTURE_COORDINATES') return { type: typeNamed(words.at(3)), components: number(2) };
  const components = FIXED_COMPONENTS.get(keyword);
  if (!components) throw new InputError(`The header is damaged: ${quoted(words[0])} is not a VTK keyword.`);
  return { type: typeNamed(words.at(2)), components };
}

function typeNamed(name = ''): ScalarType {
  return lookUp('type', name, TYPES);
}

async function skipValues(
  reader: ByteReader,
  { type, components, tuples }: DataArray,
  isText: boolean,
): Promise<void> {
  const count = components * tuples;
  if (!Number.isInteger(count) || count < 0)
    throw new InputError(`The header gives an array of ${count} values.`);
  if (isText) return readNumbers(reader, { total: count });
  const bytes = count * SCALAR_TYPES[type].bytes;
  const end = reader.position + bytes;
  await reader.skip(bytes);
  if (reader.position < end) throw cutShortError('an array');
}

/** The words of the next line that has any. */
async function nextWords(reader: ByteReader): Promise<string[] | undefined> {
  for (let count = 0; count < MAX_HEADER_LINES; count++) {
    const line = (await reader.line())?.trim();
    if (line !== '') return line?.split(/\s+/);
  }
  return undefined;
}
