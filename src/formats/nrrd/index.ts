import { InputError } from '../../volume/input-error.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { inflated } from '../bytes/inflate.ts';
import type { ByteSource } from '../bytes/source.ts';
import { fromHex } from '../bytes/text-encodings.ts';
import { afterSkip, joinDataFiles, numberedNames, partnerContent } from '../data-files.ts';
import { cutShortError } from '../errors.ts';
import { MAX_HEADER_LINES, lookUp } from '../header-fields.ts';
import { type Search, type SniffedFile, onePerFile } from '../reader.ts';
import { layoutOf } from '../voxels/layout.ts';
import { binaryFeed, byteCount, checkHolds, readVoxels } from '../voxels/read-voxels.ts';
import type { ScalarType } from '../voxels/scalar-types.ts';
import { textFeed } from '../voxels/text-voxels.ts';
import { interpretAxes } from './axes.ts';
import { type NrrdHeader, isList, readHeader } from './header.ts';
import { segmentsOf } from './segments.ts';

type Encoding = 'raw' | 'text' | 'hex' | 'gzip' | 'bzip2';

const TYPES: readonly (readonly [RegExp, ScalarType])[] = [
  [/signed char|int8(_t)?/, 'int8'],
  [/uchar|unsigned char|uint8(_t)?/, 'uint8'],
  [/(signed )?short( int)?|int16(_t)?/, 'int16'],
  [/ushort|unsigned short( int)?|uint16(_t)?/, 'uint16'],
  [/(signed )?int|int32(_t)?/, 'int32'],
  [/uint|unsigned int|uint32(_t)?/, 'uint32'],
  [/(signed )?long ?long( int)?|int64(_t)?/, 'int64'],
  [/ulonglong|unsigned long long( int)?|uint64(_t)?/, 'uint64'],
  [/float(32)?/, 'float32'],
  [/double|float64/, 'float64'],
];
const ENCODINGS: readonly (readonly [RegExp, Encoding])[] = [
  [/raw/, 'raw'],
  [/txt|text|ascii/, 'text'],
  [/hex/, 'hex'],
  [/gz|gzip/, 'gzip'],
  [/bz2|bzip2/, 'bzip2'],
];
const LITTLE_ENDIAN = [
  [/little/, true],
  [/big/, false],
] as const;
const BZIP2_SLACK = 2 ** 16;

export const find = onePerFile(async (file, search) => {
  const header = await ByteReader.use(file.content, search, readHeader);
  const { fields } = header;
  const { axes, placement, rgb } = interpretAxes(fields);
  const layout = layoutOf(lookUp('type', fields.required('type'), TYPES), axes);
  const encoding = lookUp('encoding', fields.required('encoding'), ENCODINGS);
  const endian = fields.text('endian');
  const littleEndian = lookUp('byte order', endian ?? 'little', LITTLE_ENDIAN);
  const isGuess = endian === undefined && encoding !== 'text' && layout.bytesPerValue > 1;
  const warnings = isGuess ? ['The header gives no byte order, so little-endian is assumed.'] : [];
  const source = await locateData(header, encoding, byteCount(layout), file, search);
  if (encoding !== 'text') checkHolds(source, byteCount(layout));
  const labels = segmentsOf(header.pairs);
  if (labels && layout.frames > 1)
    warnings.push(`Its segments lie in ${layout.frames} layers, which are shown one at a time, as frames.`);
  const details = { ...(rgb && { rgb }), ...(labels && { labels }), warnings };

  return {
    ...layout,
    read(options) {
      const feed =
        encoding === 'text'
          ? textFeed(source, layout, options)
          : binaryFeed(source, layout, littleEndian, options);
      return readVoxels(layout, placement, details, options, feed);
    },
  };
});

async function locateData(
  { fields, listedFiles, length }: NrrdHeader,
  encoding: Encoding,
  total: number,
  file: SniffedFile,
  search: Search,
): Promise<ByteSource> {
  const lineSkip = fields.number('line skip') ?? 0;
  const byteSkip = fields.number('byte skip') ?? 0;
  // Lines are skipped before decompressing, and bytes after.
  async function decode(stored: ByteSource, needed: number, isInflated: boolean): Promise<ByteSource> {
    let source = await afterLines(stored, lineSkip, search);
    if (encoding === 'gzip' && !isInflated) source = inflated(source);
    if (encoding === 'bzip2') {
      const { bunzipped } = await import('../bytes/bzip2.ts');
      source = bunzipped(source, Math.max(byteSkip, 0) + needed + BZIP2_SLACK);
    }
    source = afterSkip(source, byteSkip, needed);
    return encoding === 'hex' ? fromHex(source) : source;
  }

  const dataFile = fields.text('data file');
  if (dataFile === undefined) return decode(file.content.from(length), total, false);
  const names = isList(dataFile) ? listedFiles : (numberedNames(dataFile) ?? [dataFile]);
  const share = total / names.length;
  return joinDataFiles(names, encoding === 'text' ? undefined : total, async (name) => {
    const content = await partnerContent(search.input, file, name, encoding === 'raw' ? share : undefined);
    return decode(content, share, content.compressed || content.maxLength === share);
  });
}

async function afterLines(source: ByteSource, count: number, search: Search): Promise<ByteSource> {
  if (count === 0) return source;
  if (!(count > 0 && count < MAX_HEADER_LINES))
    throw new InputError(`The header says to skip ${count} lines.`);
  return ByteReader.use(source, search, async (reader) => {
    for (let line = 0; line < count; line++) {
      if ((await reader.line()) === undefined) throw cutShortError('the lines before its voxels');
    }
    return source.from(reader.position);
  });
}
