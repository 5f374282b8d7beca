import { type Vec3, affineFromAxes, dot, mapVec3, multiply, scale } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import type { Modality } from '../volume/volume.ts';
import { ByteReader } from './bytes/byte-reader.ts';
import { inflated } from './bytes/inflate.ts';
import type { ByteSource } from './bytes/source.ts';
import { parseNumbers, quoted } from './bytes/text.ts';
import { afterSkip, joinDataFiles, numberedNames, partnerContent } from './data-files.ts';
import { HeaderFields, MAX_HEADER_LINES, lookUp, unquoted } from './header-fields.ts';
import {
  type Placement,
  RAS_FROM_LPS,
  millimetresPer,
  unoriented,
  usableSpacing,
  vec3From,
  withThickness,
} from './placement.ts';
import { type Search, type SniffedFile, onePerFile } from './reader.ts';
import { layoutOf, spaceAxes } from './voxels/layout.ts';
import { binaryFeed, byteCount, checkHolds, readVoxels } from './voxels/read-voxels.ts';
import type { ScalarType } from './voxels/scalar-types.ts';
import { textFeed } from './voxels/text-voxels.ts';

interface Header {
  readonly fields: HeaderFields;
  readonly listedFiles: readonly string[];
  readonly length: number;
}

const TYPES: readonly (readonly [RegExp, ScalarType])[] = [
  [/met_char/, 'int8'],
  [/met_uchar/, 'uint8'],
  [/met_short/, 'int16'],
  [/met_ushort/, 'uint16'],
  [/met_(int|long)/, 'int32'],
  [/met_(uint|ulong)/, 'uint32'],
  [/met_long_long/, 'int64'],
  [/met_ulong_long/, 'uint64'],
  [/met_float/, 'float32'],
  [/met_double/, 'float64'],
];
const MODALITIES = new Map<string | undefined, Modality>([
  ['MET_MOD_CT', 'CT'],
  ['MET_MOD_MR', 'MR'],
]);
const LOCAL = /^local$/i;
const LIST = /^LIST(\s+\dD?)?$/i;

export const find = onePerFile(async (file, search) => {
  const header = await ByteReader.use(file.content, search, readHeader);
  const { fields } = header;
  lookUp('kind of object', fields.text('ObjectType') ?? 'Image', [[/image/, true]]);
  const rank = fields.rank('NDims');
  const type = lookUp('type', fields.required('ElementType').replace(/_ARRAY$/i, ''), TYPES);
  const layout = layoutOf(type, [
    { role: 'component', size: fields.number('ElementNumberOfChannels') ?? 1 },
    ...spaceAxes(parseNumbers(fields.required('DimSize'), rank, 'DimSize')),
  ]);
  const placement = place(fields, rank, layout.dimensions);
  const isText = flag(fields, 'BinaryData') === false;
  const littleEndian = !flag(fields, 'BinaryDataByteOrderMSB', 'ElementByteOrderMSB');
  const source = await locateData(header, isText ? undefined : byteCount(layout), file, search);
  if (!isText) checkHolds(source, byteCount(layout));

  const modality = MODALITIES.get(fields.text('Modality'));
  const details = {
    slope: fields.number('ElementToIntensityFunctionSlope') || 1,
    intercept: fields.number('ElementToIntensityFunctionOffset') ?? 0,
    ...(modality && { modality }),
    ...(type === 'uint8' && layout.components > 2 && { rgb: true }),
  };
  return {
    ...layout,
    read(options) {
      const feed = isText
        ? textFeed(source, layout, options)
        : binaryFeed(source, layout, littleEndian, options);
      return readVoxels(layout, placement, details, options, feed);
    },
  };
});

async function readHeader(reader: ByteReader): Promise<Header> {
  const fields = new HeaderFields();
  const listedFiles: string[] = [];
  for (let count = 0; count < MAX_HEADER_LINES; count++) {
    const dataFile = fields.text('ElementDataFile') ?? '';
    const line = LOCAL.test(dataFile) ? undefined : (await reader.line())?.trim();
    if (line === undefined) return { fields, listedFiles, length: reader.position };
    if (/^(#|\/\/|$)/.test(line)) continue;
    const equals = line.indexOf('=');
    if (LIST.test(dataFile)) listedFiles.push(unquoted(line));
    else if (equals > 0) fields.set(line.slice(0, equals), line.slice(equals + 1));
    else throw new InputError(`Line ${count + 1} of the header is ${quoted(line)}, not "name = value".`);
  }
  throw new InputError('The header is damaged: it does not end.');
}

function flag(fields: HeaderFields, ...names: string[]): boolean | undefined {
  const text = fields.text(...names);
  return text === undefined
    ? undefined
    : lookUp(`${names[0]} value`, text, [
        [/t(rue)?|1/, true],
        [/f(alse)?|0/, false],
      ]);
}

function place(fields: HeaderFields, rank: number, dimensions: Vec3): Placement {
  const warnings: string[] = [];
  const unit = millimetresPer(fields.text('DistanceUnits')?.replace('?', ''), warnings);
  const stated = fields.numbers(rank, 'ElementSpacing', 'ElementSize')?.map((step) => step * unit) ?? [];
  const origin = scale(vec3From(fields.numbers(rank, 'Offset', 'Position', 'Origin') ?? []), unit);
  const directions = directionsOf(fields, rank, warnings);
  if (!directions) {
    const placement = unoriented(stated, dimensions, origin);
    return { ...placement, warnings: [...placement.warnings, ...warnings] };
  }
  const spacing = usableSpacing(stated, dimensions, warnings);
  const [i, j, k] = directions.map((direction, axis) => scale(direction, spacing[axis]));
  const worldFromVoxel = withThickness(multiply(RAS_FROM_LPS, affineFromAxes(i, j, k, origin)), dimensions);
  return { worldFromVoxel, oriented: true, warnings };
}

/** The direction of each voxel axis in LPS. */
function directionsOf(fields: HeaderFields, rank: number, warnings: string[]): Vec3[] | undefined {
  const code = fields.text('AnatomicalOrientation')?.toUpperCase() ?? '';
  const matrix = fields.numbers(rank * rank, 'TransformMatrix', 'Orientation', 'Rotation');
  if (!matrix) return directionsNamed(code);
  const directions = [0, 1, 2].map((axis) => vec3From(matrix.slice(axis * rank, (axis + 1) * rank)));
  // VTK writes this pair for every image, whichever way it lies.
  if (code === '???' && directions.every((direction, axis) => direction[axis] === 1))
    warnings.push(
      'The header gives its orientation as unknown, so LPS is assumed. Left and right may be swapped.',
    );
  // Many writers put "RAI" beside any matrix.
  else if (
    code !== 'RAI' &&
    directionsNamed(code)?.some((named, axis) => axis < rank && dot(named, directions[axis]) <= 0)
  )
    warnings.push(`The header's orientation "${code}" contradicts its matrix. The matrix is followed.`);
  return directions;
}

/** Each letter names the side that its axis comes from, so "RAI" is LPS itself. */
function directionsNamed(code: string): Vec3[] | undefined {
  if (!/^[RLAPIS]{3}$/.test(code)) return undefined;
  return Array.from(code, (letter) =>
    mapVec3((axis) => Number(letter === 'RAI'[axis]) - Number(letter === 'LPS'[axis])),
  );
}

/** `total` is the size of binary voxels, and undefined for text. */
async function locateData(
  { fields, listedFiles, length }: Header,
  total: number | undefined,
  file: SniffedFile,
  { input }: Search,
): Promise<ByteSource> {
  const dataFile = fields.required('ElementDataFile');
  const skip = fields.number('HeaderSize') ?? 0;
  const isPacked = flag(fields, 'CompressedData') ?? false;
  // CompressedDataSize is not trusted: some writers understate it.
  const unpack = (source: ByteSource): ByteSource => (isPacked ? inflated(source) : source);
  if (LOCAL.test(dataFile)) {
    const rest = file.content.from(Math.max(length, skip));
    return skip === -1 && !isPacked ? afterSkip(rest, skip, total ?? 0) : unpack(rest);
  }

  const names = LIST.test(dataFile) ? listedFiles : (numberedNames(dataFile) ?? [dataFile]);
  const share = (total ?? 0) / names.length;
  return joinDataFiles(names, total, async (name) => {
    const content = await partnerContent(input, file, name, isPacked ? undefined : share);
    const source = afterSkip(content, isPacked ? Math.max(skip, 0) : skip, share);
    return content.compressed ? source : unpack(source);
  });
}
