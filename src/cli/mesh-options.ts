import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { parseNumber } from '../formats/bytes/text.ts';
import type { SurfaceRequest } from '../mesh/surface.ts';
import { type MeshFormat, isMeshFormat } from '../mesh/write/write-mesh.ts';
import { type Bounds, boundsOf, mapVec3 } from '../volume/geometry.ts';
import type { MeshSpace } from '../volume/mesh.ts';
import { INPUT_HELP, INPUT_OPTIONS, type InputFlags } from './input-options.ts';
import { UsageError } from './usage-error.ts';

export const MESH_HELP = `  -o, --output FILE      The .stl, .ply or .glb file to write.
  --threshold V          The surface of all that reaches this value, in the scan's unit.
  --label N[,N...]       The surfaces of these labels, by number or name, or of "all".
  --space ras|lps        The coordinates, in millimetres. Default ras.
  --crop R,A,S,R,A,S     Only the box between these two corners.
  --largest              Only the largest piece of each surface.
  --smooth N             N passes of smoothing that keeps the volume. 10 is light, and 40 strong.
  --simplify SHARE       Keep this share of the triangles, such as 0.25.
  --split                One file for each label: OUT-N.stl.
  --frame N              Of a time series. Default 0.
  --component N          Of a volume with several. Default 0.
  --json                 Print the files, with each surface's triangles, volume and area.
${INPUT_HELP}`;

export interface MeshOptions {
  readonly input: string;
  readonly output: string;
  readonly format: MeshFormat;
  readonly space: MeshSpace;
  /** A threshold, or the words that name labels. */
  readonly inside: number | readonly string[];
  readonly crop?: Bounds;
  readonly refinements: Pick<SurfaceRequest, 'largest' | 'smoothing' | 'share'>;
  readonly split: boolean;
  readonly frame?: number;
  readonly component: number;
  readonly json: boolean;
  readonly inputFlags: InputFlags;
}

const MOST_PASSES = 1000;

export function parseMeshOptions(args: string[]): MeshOptions {
  const { values, positionals } = parseArgs({
    args: withNegativesJoined(args),
    allowPositionals: true,
    options: {
      ...INPUT_OPTIONS,
      output: { type: 'string', short: 'o' },
      threshold: { type: 'string' },
      label: { type: 'string', multiple: true },
      space: { type: 'string', default: 'ras' },
      crop: { type: 'string' },
      largest: { type: 'boolean', default: false },
      smooth: { type: 'string', default: '0' },
      simplify: { type: 'string', default: '1' },
      split: { type: 'boolean', default: false },
      frame: { type: 'string' },
      component: { type: 'string', default: '0' },
      json: { type: 'boolean', default: false },
    },
  });
  const {
    output,
    threshold,
    label,
    space,
    crop,
    largest,
    smooth,
    simplify,
    split,
    frame,
    component,
    json,
    ...inputFlags
  } = values;
  if (positionals.length !== 1) throw new UsageError('"voxlume mesh" needs one file, folder or scene.');
  if (!output) throw new UsageError('"voxlume mesh" needs -o OUT.stl.');
  const format = extname(output).slice(1).toLowerCase();
  if (!isMeshFormat(format)) throw new UsageError('-o must name a .stl, .ply or .glb file.');
  if ((threshold === undefined) === (label === undefined))
    throw new UsageError('"voxlume mesh" needs either --threshold V or --label N.');
  if (split && !label) throw new UsageError('--split writes one file for each label, so it needs --label.');
  const index = (flag: string, text: string): number =>
    numberOf(flag, text, 'a whole number from 0 up', isCount);
  return {
    input: positionals[0],
    output,
    format,
    space: parseSpace(space),
    inside: label ? parseLabels(label) : numberOf('threshold', threshold ?? '', 'a number', Number.isFinite),
    crop: crop === undefined ? undefined : parseCrop(crop),
    refinements: {
      largest,
      smoothing: numberOf(
        'smooth',
        smooth,
        `a whole number up to ${MOST_PASSES}`,
        (n) => isCount(n) && n <= MOST_PASSES,
      ),
      share: numberOf('simplify', simplify, 'a share above 0 and up to 1', (n) => n > 0 && n <= 1),
    },
    split,
    frame: frame === undefined ? undefined : index('frame', frame),
    component: index('component', component),
    json,
    inputFlags,
  };
}

/** `parseArgs` would take the value in "--threshold -300" for a flag. */
function withNegativesJoined(args: readonly string[]): string[] {
  const isValue = (at: number): boolean =>
    at > 0 && /^-\.?\d/.test(args.at(at) ?? '') && /^--[a-z-]+$/.test(args[at - 1]);
  return args.flatMap((arg, at) => (isValue(at) ? [] : isValue(at + 1) ? `${arg}=${args[at + 1]}` : arg));
}

const isCount = (number: number): boolean => Number.isInteger(number) && number >= 0;

function numberOf(flag: string, text: string, wanted: string, accepts: (number: number) => boolean): number {
  const number = parseNumber(text.trim()) ?? NaN;
  if (accepts(number)) return number;
  throw new UsageError(`--${flag} takes ${wanted}, not "${text}".`);
}

function parseSpace(text: string): MeshSpace {
  const space = text.toLowerCase();
  if (space === 'ras' || space === 'lps') return space;
  throw new UsageError(`--space takes ras or lps, not "${text}".`);
}

function parseLabels(lists: readonly string[]): string[] {
  const words = lists.flatMap((list) => list.split(',')).map((word) => word.trim());
  const odd = words.find((word) => word === '' || !Number.isInteger(parseNumber(word) ?? 0));
  if (odd === undefined) return words;
  throw new UsageError(`--label takes whole numbers, names or "all", not "${odd}".`);
}

function parseCrop(text: string): Bounds {
  const numbers = text.split(',').map((word) => parseNumber(word.trim()) ?? NaN);
  if (numbers.length !== 6 || !numbers.every(Number.isFinite))
    throw new UsageError(`--crop takes two corners like -50,-50,0,50,50,80, not "${text}".`);
  return boundsOf([0, 3].map((first) => mapVec3((axis) => numbers[first + axis])));
}
