import { InputError } from '../../volume/input-error.ts';
import { viewOf } from '../bytes/source.ts';
import { byteString } from '../bytes/text.ts';
import { cutShortError } from '../errors.ts';

/** The fields of a NIfTI-1, NIfTI-2 or Analyze 7.5 header. Those that Analyze lacks are zero. */
export interface NiftiHeader {
  readonly size: number;
  readonly littleEndian: boolean;
  readonly analyze: boolean;
  /** True when the voxels are in an .img file. */
  readonly paired: boolean;
  readonly dim: readonly number[];
  readonly pixdim: readonly number[];
  readonly datatype: number;
  readonly intent: number;
  readonly voxelOffset: number;
  readonly slope: number;
  readonly intercept: number;
  readonly units: number;
  readonly qformCode: number;
  readonly sformCode: number;
  /** b, c and d, then the offset. */
  readonly quaternion: readonly number[];
  /** Three rows of four. */
  readonly sform: readonly number[];
}

type Field = 'u8' | 'i16' | 'i32' | 'i64' | 'f32' | 'f64';

export const NIFTI2_SIZE = 540;
const NIFTI1_SIZE = 348;

export function parseHeader(bytes: Uint8Array): NiftiHeader {
  const view = viewOf(bytes);
  const littleEndian = [NIFTI1_SIZE, NIFTI2_SIZE].includes(view.getInt32(0, true));
  const size = view.getInt32(0, littleEndian);
  if (bytes.length < size) throw cutShortError('its header');

  const getters: Record<Field, (at: number) => number> = {
    u8: (at) => view.getUint8(at),
    i16: (at) => view.getInt16(at, littleEndian),
    i32: (at) => view.getInt32(at, littleEndian),
    i64: (at) => Number(view.getBigInt64(at, littleEndian)),
    f32: (at) => view.getFloat32(at, littleEndian),
    f64: (at) => view.getFloat64(at, littleEndian),
  };
  const isVersion2 = size === NIFTI2_SIZE;
  const list = (count: number, version1: [Field, number], version2: [Field, number]): number[] => {
    const [field, start] = isVersion2 ? version2 : version1;
    const width = Number(field.slice(1)) / 8;
    return Array.from({ length: count }, (_, index) => getters[field](start + index * width));
  };
  const one = (version1: [Field, number], version2: [Field, number]): number =>
    list(1, version1, version2)[0];

  const magic = byteString(isVersion2 ? bytes.subarray(4, 7) : bytes.subarray(344, 347));
  const analyze = !/^n[i+][12]$/.test(magic);
  if (analyze && isVersion2) throw new InputError('The NIfTI-2 header is damaged: its signature is wrong.');
  const niftiOnly = (value: number): number => (analyze ? 0 : value);
  return {
    size,
    littleEndian,
    analyze,
    paired: analyze || magic[1] === 'i',
    dim: list(8, ['i16', 40], ['i64', 16]),
    pixdim: list(8, ['f32', 76], ['f64', 104]),
    datatype: one(['i16', 70], ['i16', 12]),
    intent: niftiOnly(one(['i16', 68], ['i32', 504])),
    voxelOffset: one(['f32', 108], ['i64', 168]),
    // SPM keeps Analyze's scale factor and intercept in the same places.
    slope: one(['f32', 112], ['f64', 176]),
    intercept: one(['f32', 116], ['f64', 184]),
    units: niftiOnly(one(['u8', 123], ['i32', 500])),
    qformCode: niftiOnly(one(['i16', 252], ['i32', 344])),
    sformCode: niftiOnly(one(['i16', 254], ['i32', 348])),
    quaternion: list(6, ['f32', 256], ['f64', 352]),
    sform: list(12, ['f32', 280], ['f64', 400]),
  };
}
