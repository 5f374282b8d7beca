import { type Affine, column, determinant, normalize, spacingOf } from '../../src/volume/geometry.ts';
import { type TypeName, encodeValues } from './values.ts';

const DATATYPES = {
  uint8: 2,
  int16: 4,
  int32: 8,
  float32: 16,
  float64: 64,
  int8: 256,
  uint16: 512,
  uint32: 768,
  int64: 1024,
  uint64: 1280,
};

export interface NiftiOptions {
  /** Up to seven: x, y, z, time, components. */
  dimensions: readonly number[];
  values: ArrayLike<number | bigint>;
  /** Default float32. */
  type?: TypeName;
  /** Overrides the code of `type`, such as 128 for RGB. */
  datatype?: number;
  sform?: Affine;
  /** Must have no shear. */
  qform?: Affine;
  spacing?: readonly number[];
  slope?: number;
  intercept?: number;
  /** The xyzt_units code. Default 2, millimetres. */
  units?: number;
  intent?: number;
  bigEndian?: boolean;
  version?: 1 | 2;
  extension?: string;
}

/** A .nii file. */
export function writeNifti(options: NiftiOptions): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Buffer.concat([writeHeader(options, false), writeVoxels(options)]));
}

export function writeNiftiPair(options: NiftiOptions) {
  return { hdr: writeHeader(options, true), img: writeVoxels(options) };
}

const writeVoxels = ({ values, type = 'float32', bigEndian }: NiftiOptions) =>
  encodeValues(values, type, bigEndian);

function writeHeader(options: NiftiOptions, paired: boolean) {
  const { dimensions, type = 'float32', sform, qform, version = 1, bigEndian } = options;
  const size = version === 1 ? 348 : 540;
  const extension = Buffer.from(options.extension ?? '');
  const extensionSize = extension.length && Math.ceil((extension.length + 8) / 16) * 16;
  const bytes = new Uint8Array(size + 4 + extensionSize);
  const put = (first: [TypeName, number], second: [TypeName, number], ...numbers: number[]) => {
    const [fieldType, at] = version === 1 ? first : second;
    bytes.set(encodeValues(numbers, fieldType, bigEndian), at);
  };
  const placed = qform ?? sform;
  const spacing = options.spacing ?? (placed ? spacingOf(placed) : [1, 1, 1]);
  const handedness = qform && determinant(qform) < 0 ? -1 : 1;

  put(['int32', 0], ['int32', 0], size);
  put(['int16', 40], ['int64', 16], ...[dimensions.length, ...dimensions, 1, 1, 1, 1, 1, 1].slice(0, 8));
  put(['int16', 68], ['int32', 504], options.intent ?? 0);
  put(['int16', 70], ['int16', 12], options.datatype ?? DATATYPES[type], Number(type.replace(/\D/g, '')));
  put(['float32', 76], ['float64', 104], handedness, ...spacing);
  put(['float32', 108], ['int64', 168], paired ? 0 : bytes.length);
  put(['float32', 112], ['float64', 176], options.slope ?? 1, options.intercept ?? 0);
  put(['uint8', 123], ['int32', 500], options.units ?? 2);
  put(['int16', 252], ['int32', 344], qform ? 1 : 0, sform ? 1 : 0);
  if (qform) put(['float32', 256], ['float64', 352], ...quaternionOf(qform, handedness), ...column(qform, 3));
  if (sform)
    put(
      ['float32', 280],
      ['float64', 400],
      ...[0, 1, 2].flatMap((row) => [0, 4, 8, 12].map((at) => sform[at + row])),
    );
  const magic = `n${paired ? 'i' : '+'}${version}\0${version === 2 ? '\r\n\x1a\n' : ''}`;
  bytes.set(Buffer.from(magic), version === 1 ? 344 : 4);
  if (extensionSize) {
    bytes[size] = 1;
    put(['int32', size + 4], ['int32', size + 4], extensionSize, 30);
    bytes.set(extension, size + 12);
  }
  return bytes;
}

/** The b, c and d of the rotation, found from its largest part, with a not negative. */
function quaternionOf(affine: Affine, handedness: number): number[] {
  const [i, j, flipped] = [0, 1, 2].map((axis) => normalize(column(affine, axis)));
  const k = flipped.map((part) => part * handedness);
  const products = [
    [1 + i[0] + j[1] + k[2], j[2] - k[1], k[0] - i[2], i[1] - j[0]],
    [j[2] - k[1], 1 + i[0] - j[1] - k[2], i[1] + j[0], k[0] + i[2]],
    [k[0] - i[2], i[1] + j[0], 1 - i[0] + j[1] - k[2], j[2] + k[1]],
    [i[1] - j[0], k[0] + i[2], j[2] + k[1], 1 - i[0] - j[1] + k[2]],
  ];
  const diagonal = products.map((row, index) => row[index]);
  const best = products[diagonal.indexOf(Math.max(...diagonal))];
  const norm = Math.hypot(...best) * (best[0] < 0 ? -1 : 1);
  return best.slice(1).map((part) => part / norm);
}
