import type { Vec3 } from '../volume/geometry.ts';
import { SCALAR_TYPES, type ScalarType } from './voxels/scalar-types.ts';

/** What a headerless file does not say about itself. */
export interface RawLayout {
  readonly dimensions: Vec3;
  readonly type: ScalarType;
  /** Default false. */
  readonly bigEndian?: boolean;
  /** In millimetres. Default 1. */
  readonly spacing?: Vec3;
  /** Bytes to skip at the start. Default 0. */
  readonly offset?: number;
  /** Interleaved values per voxel. Default 1. */
  readonly components?: number;
}

export const RAW_TYPES = Object.keys(SCALAR_TYPES) as readonly ScalarType[];

const USUAL_TYPES: readonly ScalarType[] = ['uint8', 'uint16', 'float32', 'float64'];
const USUAL_WIDTHS = [512, 256, 1024, 128, 2048, 64];
const MAX_GUESSES = 6;

const TYPE_NAMES: readonly (readonly [RegExp, ScalarType])[] = [
  [/ (float64|f64|double) /, 'float64'],
  [/ (float32|f32|float|real) /, 'float32'],
  [/ (u16|ushort|unsigned short|16 ?bits?) /, 'uint16'],
  [/ ([is]16|short) /, 'int16'],
  [/ (u8|uchar|ubyte|byte|8 ?bits?) /, 'uint8'],
];

/** The size of a file with this layout. */
export function rawByteCount({ dimensions, type, offset = 0, components = 1 }: RawLayout): number {
  return offset + dimensions[0] * dimensions[1] * dimensions[2] * components * SCALAR_TYPES[type].bytes;
}

/** Layouts that fit a file of `size` bytes exactly, likeliest first. A name like "a_64x64x32_uint16" is believed. */
export function guessRawLayouts(name: string, size: number): RawLayout[] {
  const words = ` ${name
    .toLowerCase()
    .replace(/(?<=\d)([bl]e)(?![a-z])/g, ' $1')
    .replace(/[^a-z\d]+/g, ' ')} `;
  const namedType =
    RAW_TYPES.find((type) => words.includes(` ${type} `)) ??
    TYPE_NAMES.find(([pattern]) => pattern.test(words))?.[1];
  const types = namedType ? [namedType] : USUAL_TYPES;
  const order = / (be|msb|big ?endian) /.test(words) && { bigEndian: true };
  const layouts = (shapes: (values: number) => Vec3[], components = 1): RawLayout[] =>
    types
      .flatMap((type) => shapes(size / SCALAR_TYPES[type].bytes).map((dimensions) => ({ dimensions, type })))
      .map((layout) => ({ ...layout, ...order, ...(components > 1 && { components }) }))
      .filter((layout) => layout.dimensions.every((side) => Number.isInteger(side) && side > 0))
      .filter((layout) => rawByteCount(layout) === size);

  const named = shapesInName(name);
  const fromName = [1, 3].flatMap((components) => layouts(() => named, components));
  if (fromName.length > 0) return fromName;

  // A header of unknown meaning may come first, but never one as large as the voxels.
  const afterHeader = named.flatMap((dimensions) =>
    types
      .map((type) => ({ dimensions, type, ...order, offset: size - rawByteCount({ dimensions, type }) }))
      .filter(({ offset }) => offset > 0 && offset < size / 2),
  );
  const elongation = ({ dimensions: [x, , z] }: RawLayout): number => Math.abs(Math.log(x / z));
  const fromSize = layouts(shapesOfCount).sort((a, b) => elongation(a) - elongation(b));
  return [...afterHeader, ...fromSize].slice(0, MAX_GUESSES);
}

function shapesInName(name: string): Vec3[] {
  const triples = name.matchAll(/(?<!\d)(?=(\d+)[x×_ -](\d+)[x×_ -](\d+))/gi);
  return Array.from(triples, ([, x, y, z]): Vec3 => [Number(x), Number(y), Number(z)]).filter(
    (shape) => !shape.includes(0),
  );
}

/** A cube, or a stack of square slices of a usual width. */
function shapesOfCount(count: number): Vec3[] {
  const widths = new Set([Math.round(Math.cbrt(count)), ...USUAL_WIDTHS]);
  return Array.from(widths, (width): Vec3 => [width, width, count / width ** 2]).filter(
    ([, , depth]) => depth > 1,
  );
}
