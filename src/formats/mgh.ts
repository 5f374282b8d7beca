import { type Vec3, affineFromAxes, scale, subtract, transformPoint } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import type { LabelInfo, LabelTable } from '../volume/volume.ts';
import { ByteReader } from './bytes/byte-reader.ts';
import { viewOf } from './bytes/source.ts';
import { decodeText } from './bytes/text.ts';
import { labelColor } from './label-color.ts';
import { type Placement, unoriented, vec3From } from './placement.ts';
import { onePerFile } from './reader.ts';
import { layoutOf, spaceAxes } from './voxels/layout.ts';
import { byteCount, checkEnd, checkHolds, feedBinary, readVoxels } from './voxels/read-voxels.ts';
import type { ScalarType } from './voxels/scalar-types.ts';

const HEADER_BYTES = 284;
const TYPES: Partial<Record<number, ScalarType>> = {
  0: 'uint8',
  1: 'int32',
  3: 'float32',
  4: 'int16',
  10: 'uint16',
};
const LABEL_INTENT = 1;

/** After the voxels come five scan parameters, then tags. */
const PARAMETER_BYTES = 20;
const MAX_FOOTER_BYTES = 2 ** 24;
const COLOUR_TABLE_TAG = 1;
const OLD_TRANSFORM_TAG = 30;
const LAST_TAG = 99;

export const find = onePerFile(async (file, search) => {
  const header = viewOf(
    await ByteReader.use(file.content, search, (reader) => reader.read(HEADER_BYTES, 'its header')),
  );
  const type = TYPES[header.getInt32(20)];
  if (!type) throw new InputError(`MGH data type ${header.getInt32(20)} is not supported.`);
  const layout = layoutOf(type, spaceAxes([4, 8, 12, 16].map((at) => header.getInt32(at))));
  const source = file.content.from(HEADER_BYTES);
  checkHolds(source, byteCount(layout));
  const details = header.getUint16(1) === LABEL_INTENT ? { labels: new Map() } : {};

  return {
    ...layout,
    read: (options) =>
      readVoxels(layout, place(header, layout.dimensions), details, options, (sink) =>
        ByteReader.use(source, options, async (reader) => {
          // Even a region needs the footer, which may say that the voxels are labels.
          await feedBinary(sink, reader, layout, false, { ...options, region: undefined });
          const { length, labels, warnings } = parseFooter(await reader.peek(MAX_FOOTER_BYTES));
          await reader.consume(length);
          return { labels, warnings: [...warnings, ...(await checkEnd(reader))] };
        }),
      ),
  };
});

function place(header: DataView, dimensions: Vec3): Placement {
  const numbers = Array.from({ length: 15 }, (_, index) => header.getFloat32(30 + index * 4));
  const hasOrientation = header.getInt16(28) > 0;
  if (!hasOrientation) return unoriented(numbers.slice(0, 3), dimensions);
  const [i, j, k] = [0, 1, 2].map((axis) => scale(vec3From(numbers, 3 + axis * 3), numbers[axis]));
  // The header gives the position of the voxel at half the dimensions, not of the first.
  const toCentre = transformPoint(affineFromAxes(i, j, k, [0, 0, 0]), scale(dimensions, 0.5));
  return {
    worldFromVoxel: affineFromAxes(i, j, k, subtract(vec3From(numbers, 12), toCentre)),
    oriented: true,
    warnings: [],
  };
}

/** Reads the footer's big-endian numbers and strings in turn, and throws a RangeError at its end. */
class Cursor {
  at = PARAMETER_BYTES;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  take(count: number): Uint8Array {
    if (count < 0 || this.at + count > this.#bytes.length) throw new RangeError('The footer ends early.');
    this.at += count;
    return this.#bytes.subarray(this.at - count, this.at);
  }

  integer(): number {
    return viewOf(this.take(4)).getInt32(0);
  }

  text(): string {
    return decodeText(this.take(this.integer())).replace(/\0[^]*/, '');
  }
}

function parseFooter(bytes: Uint8Array): { length: number; labels?: LabelTable; warnings: string[] } {
  const cursor = new Cursor(bytes);
  let labels: LabelTable | undefined;
  try {
    while (cursor.at + 4 <= bytes.length) {
      const tag = cursor.integer();
      if (tag <= 0 || tag > LAST_TAG) break;
      if (tag === COLOUR_TABLE_TAG) labels = parseColourTable(cursor);
      // Its length counts a final null that was never written.
      else if (tag === OLD_TRANSFORM_TAG) cursor.take(cursor.integer() - 1);
      else cursor.take(cursor.integer() * 2 ** 32 + cursor.integer());
    }
    return { length: cursor.at, labels, warnings: [] };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return {
      length: bytes.length,
      labels,
      warnings: ['What follows the voxels is damaged or cut short, and was ignored.'],
    };
  }
}

/** The first version numbers its entries in order. The second, marked by -2, gives each its number. */
function parseColourTable(cursor: Cursor): LabelTable {
  const first = cursor.integer();
  const isNumbered = first < 0;
  if (isNumbered) cursor.integer();
  cursor.text();
  const count = isNumbered ? cursor.integer() : first;
  const table = new Map<number, LabelInfo>();
  for (let index = 0; index < count; index++) {
    const value = isNumbered ? cursor.integer() : index;
    const name = cursor.text();
    table.set(value, {
      name,
      ...labelColor(
        Array.from({ length: 4 }, () => cursor.integer()),
        255,
      ),
    });
  }
  return table;
}
