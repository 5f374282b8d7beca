/** A number type of a binary file. */
export interface Scalar {
  readonly bytes: number;
  /** What stands for 1 in a colour. */
  readonly unit: number;
  read(view: DataView, at: number, isLittleEndian: boolean): number;
}

export const SCALARS = {
  int8: { bytes: 1, unit: 127, read: (view, at) => view.getInt8(at) },
  uint8: { bytes: 1, unit: 255, read: (view, at) => view.getUint8(at) },
  int16: { bytes: 2, unit: 32_767, read: (view, at, little) => view.getInt16(at, little) },
  uint16: { bytes: 2, unit: 65_535, read: (view, at, little) => view.getUint16(at, little) },
  int32: { bytes: 4, unit: 2 ** 31 - 1, read: (view, at, little) => view.getInt32(at, little) },
  uint32: { bytes: 4, unit: 2 ** 32 - 1, read: (view, at, little) => view.getUint32(at, little) },
  float32: { bytes: 4, unit: 1, read: (view, at, little) => view.getFloat32(at, little) },
  float64: { bytes: 8, unit: 1, read: (view, at, little) => view.getFloat64(at, little) },
} satisfies Record<string, Scalar>;
