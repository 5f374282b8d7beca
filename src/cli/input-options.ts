import { parseNumber } from '../formats/bytes/text.ts';
import { chooseSeries } from '../formats/choose-series.ts';
import { findVolumes } from '../formats/find-volumes.ts';
import { RAW_TYPES, type RawLayout, guessRawLayouts } from '../formats/raw-layout.ts';
import type { Candidate } from '../formats/reader.ts';
import { UnknownFormatError } from '../formats/unknown-format-error.ts';
import { inputFromUrls } from '../formats/url-input.ts';
import { isScalarType } from '../formats/voxels/scalar-types.ts';
import type { Source } from '../scene/schema.ts';
import { isUrl } from '../scene/sources.ts';
import type { Vec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { inputFromPath } from './open-path.ts';
import { UsageError } from './usage-error.ts';

/** For `parseArgs`: the flags that choose a series or describe a raw file. */
export const INPUT_OPTIONS = {
  series: { type: 'string' },
  'raw-size': { type: 'string' },
  'raw-type': { type: 'string' },
  'raw-endian': { type: 'string' },
  'raw-spacing': { type: 'string' },
  'raw-offset': { type: 'string' },
  'raw-components': { type: 'string' },
} as const;

export const INPUT_HELP = `  --series ID            Which of several volumes to open. Default: the largest.
  --raw-size XxYxZ       Read the file as headerless voxels of this size.
  --raw-type TYPE        ${RAW_TYPES.join(', ')}.
  --raw-endian ORDER     little (default) or big.
  --raw-spacing X,Y,Z    In millimetres. Default 1.
  --raw-offset BYTES     Bytes before the voxels. Default 0.
  --raw-components N     Interleaved values per voxel. Default 1.`;

export type InputFlags = Partial<Record<keyof typeof INPUT_OPTIONS, string>>;

/** What a path means under these flags. */
export function sourceOf(path: string, flags: InputFlags): Source {
  return { source: path, series: flags.series, raw: rawLayoutOf(flags) };
}

/** The volume that a source names, and the others that are in the same place. */
export async function chooseVolume(source: Source): Promise<{ chosen: Candidate; others: Candidate[] }> {
  const { source: path, series, raw } = source;
  const input = await (isUrl(source) ? inputFromUrls([path]) : inputFromPath(path));
  return chooseSeries(await findVolumes(input, { raw }).catch(suggestRawFlags), series);
}

/** Three finite numbers parted by commas or "x". `accepts` must hold for each, as `wanted` explains. */
export function parseTriple(
  flag: string,
  text: string,
  wanted: string,
  accepts: (n: number) => boolean = Number.isFinite,
): Vec3 {
  const numbers = text.split(/[,x×]/).map((word) => parseNumber(word.trim()) ?? NaN);
  if (numbers.length !== 3 || !numbers.every(accepts))
    throw new UsageError(`--${flag} takes ${wanted}, not "${text}".`);
  return [numbers[0], numbers[1], numbers[2]];
}

function rawLayoutOf(flags: InputFlags): RawLayout | undefined {
  if (!Object.keys(flags).some((flag) => flag.startsWith('raw-'))) return undefined;
  const {
    'raw-size': size,
    'raw-type': type,
    'raw-endian': endian = 'little',
    'raw-spacing': spacing,
  } = flags;
  if (size === undefined || type === undefined)
    throw new UsageError('A raw file needs both --raw-size and --raw-type.');
  if (!isScalarType(type))
    throw new UsageError(`--raw-type takes one of ${RAW_TYPES.join(', ')}, not "${type}".`);
  if (endian !== 'little' && endian !== 'big')
    throw new UsageError(`--raw-endian takes little or big, not "${endian}".`);
  const count = (flag: keyof InputFlags, least: number): number => {
    const text = flags[flag] ?? String(least);
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new UsageError(`--${flag} takes a whole number from ${least} up, not "${text}".`);
  };
  const isPositive = (number: number): boolean => Number.isFinite(number) && number > 0;
  return {
    dimensions: parseTriple('raw-size', size, 'a size like 256x256x128', (n) => Number.isInteger(n) && n > 0),
    type,
    bigEndian: endian === 'big',
    spacing:
      spacing === undefined
        ? undefined
        : parseTriple('raw-spacing', spacing, 'three lengths like 1,1,2.5', isPositive),
    offset: count('raw-offset', 0),
    components: count('raw-components', 1),
  };
}

function suggestRawFlags(error: unknown): never {
  if (!(error instanceof UnknownFormatError)) throw error;
  const guess = guessRawLayouts(error.fileName, error.size).at(0);
  if (!guess) throw new InputError(`${error.message} The flags are --raw-size and --raw-type.`);
  const flags = [
    `--raw-size ${guess.dimensions.join('x')} --raw-type ${guess.type}`,
    guess.bigEndian && '--raw-endian big',
    guess.offset && `--raw-offset ${guess.offset}`,
    guess.components && `--raw-components ${guess.components}`,
  ];
  throw new InputError(`${error.message} These would fit: ${flags.filter(Boolean).join(' ')}`);
}
