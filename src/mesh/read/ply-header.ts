import { quoted } from '../../formats/bytes/text.ts';
import { InputError } from '../../volume/input-error.ts';
import { SCALARS, type Scalar } from './scalars.ts';

export interface PlyProperty {
  readonly name: string;
  readonly type: Scalar;
  /** Only for a list: the type of its length. */
  readonly lengthType?: Scalar;
}

export interface PlyElement {
  readonly name: string;
  readonly count: number;
  readonly properties: PlyProperty[];
}

export interface PlyHeader {
  readonly format: (typeof FORMATS)[number];
  readonly elements: readonly PlyElement[];
}

const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

const TYPES = new Map<string, Scalar>(
  Object.entries({
    ...SCALARS,
    char: SCALARS.int8,
    uchar: SCALARS.uint8,
    short: SCALARS.int16,
    ushort: SCALARS.uint16,
    int: SCALARS.int32,
    uint: SCALARS.uint32,
    float: SCALARS.float32,
    double: SCALARS.float64,
  }),
);

export function parsePlyHeader(text: string): PlyHeader {
  const elements: PlyElement[] = [];
  let format: PlyHeader['format'] | undefined;
  for (const line of text.split(/[\r\n]+/)) {
    const unusable = (): never => {
      throw new InputError(`Its header has ${quoted(line.trim())}, which is not understood.`);
    };
    const typeNamed = (name: string): Scalar => TYPES.get(name) ?? unusable();
    const [keyword, ...words] = line.trim().toLowerCase().split(/\s+/);
    // Any other line is a comment, whether or not it says so.
    if (keyword === 'format') {
      format = FORMATS.find((name) => name === words[0]) ?? unusable();
    } else if (keyword === 'element') {
      if (words.length !== 2 || !/^\d+$/.test(words[1])) unusable();
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === 'property') {
      const isList = words[0] === 'list';
      if (words.length !== (isList ? 4 : 2)) unusable();
      const [type, name] = words.slice(-2);
      const lengthType = isList ? typeNamed(words[1]) : undefined;
      (elements.at(-1) ?? unusable()).properties.push({ name, type: typeNamed(type), lengthType });
    }
  }
  if (!format) throw new InputError('Its header has no "format" line.');
  return { format, elements };
}
