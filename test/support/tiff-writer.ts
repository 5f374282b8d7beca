import { type TypeName, encodeValues } from './values.ts';

/** By tag number. A string is text, and a number in the resolution tags is a fraction. */
type Tags = Record<number, string | number | number[]>;

interface TiffPage {
  /** The strips or tiles as they are stored. */
  blocks: Uint8Array[];
  tags: Tags;
}

export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  description: 270,
  samples: 277,
  rowsPerStrip: 278,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  resolutionUnit: 296,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  sampleFormat: 339,
};

/** An uncompressed page of 2 × 2 pixels, unless `tags` say otherwise. */
export function tiffPage(
  values: number[],
  tags: Tags = {},
  type: TypeName = 'uint8',
  bigEndian = false,
): TiffPage {
  const sampleFormat = type.startsWith('float') ? 3 : type.startsWith('u') ? 1 : 2;
  const usual = {
    [TAG.width]: 2,
    [TAG.height]: 2,
    [TAG.bits]: Number(type.replace(/\D/g, '')),
    [TAG.sampleFormat]: sampleFormat,
  };
  return { blocks: [encodeValues(values, type, bigEndian)], tags: { ...usual, ...tags } };
}

export function writeTiff(pages: TiffPage[], { bigEndian = false, bigTiff = false } = {}) {
  const word: TypeName = bigTiff ? 'uint64' : 'uint32';
  const wordSize = bigTiff ? 8 : 4;
  const encode = (type: TypeName, ...numbers: number[]) => [...encodeValues(numbers, type, bigEndian)];
  const file = [
    ...Buffer.from(bigEndian ? 'MM' : 'II'),
    ...encode('uint16', ...(bigTiff ? [43, 8, 0] : [42])),
  ];
  const append = (part: ArrayLike<number>) => file.push(...Array.from(part)) - part.length;

  function field(tag: number, value: Tags[number]): [type: number, count: number, bytes: number[]] {
    if (typeof value === 'string') return [2, Buffer.byteLength(value) + 1, [...Buffer.from(value), 0]];
    if (tag === TAG.xResolution || tag === TAG.yResolution)
      return [5, 1, encode('uint32', Number(value) * 1000, 1000)];
    return [4, [value].flat().length, encode('uint32', ...[value].flat())];
  }

  let link = append(encode(word, 0));
  for (const { blocks, tags } of pages) {
    const [offsetsTag, countsTag] = TAG.tileWidth in tags ? [324, 325] : [273, 279];
    const all = {
      [offsetsTag]: blocks.map(append),
      [countsTag]: blocks.map(({ length }) => length),
      ...tags,
    };
    const entries = Object.entries(all).map(([tag, value]) => {
      const [type, count, data] = field(Number(tag), value);
      const inline =
        data.length <= wordSize
          ? [...data, ...Array(wordSize - data.length).fill(0)]
          : encode(word, append(data));
      return [...encode('uint16', Number(tag), type), ...encode(word, count), ...inline];
    });
    const directory = append([...encode(bigTiff ? 'uint64' : 'uint16', entries.length), ...entries.flat()]);
    file.splice(link, wordSize, ...encode(word, directory));
    link = append(encode(word, 0));
  }
  return Uint8Array.from(file);
}
