import type { Voxels } from '../../volume/volume.ts';

/** The bytes that each type takes in a file, and the array that holds it in memory. */
export const SCALAR_TYPES = {
  uint8: { bytes: 1, Array: Uint8Array },
  int8: { bytes: 1, Array: Int8Array },
  uint16: { bytes: 2, Array: Uint16Array },
  int16: { bytes: 2, Array: Int16Array },
  uint32: { bytes: 4, Array: Uint32Array },
  int32: { bytes: 4, Array: Int32Array },
  uint64: { bytes: 8, Array: Float64Array },
  int64: { bytes: 8, Array: Float64Array },
  float32: { bytes: 4, Array: Float32Array },
  float64: { bytes: 8, Array: Float64Array },
} as const;

export type ScalarType = keyof typeof SCALAR_TYPES;

export function isScalarType(name: string): name is ScalarType {
  return Object.hasOwn(SCALAR_TYPES, name);
}

/** Turns a file's bytes into values in place. Every platform with WebGPU is little-endian. */
export function valuesFromBytes(buffer: ArrayBuffer, type: ScalarType, littleEndian: boolean): Voxels {
  const values = new SCALAR_TYPES[type].Array(buffer);
  if (!littleEndian) swapBytes(buffer, values.BYTES_PER_ELEMENT);
  if (type === 'int64' || type === 'uint64') {
    const low = new Uint32Array(buffer);
    const high = type === 'int64' ? new Int32Array(buffer) : low;
    for (let index = 0; index < values.length; index++) {
      values[index] = high[index * 2 + 1] * 2 ** 32 + low[index * 2];
    }
  }
  return values;
}

export function swapBytes(buffer: ArrayBuffer, width: number): void {
  const view = new DataView(buffer);
  const length = buffer.byteLength;
  if (width === 2) {
    for (let at = 0; at < length; at += 2) view.setUint16(at, view.getUint16(at), true);
  } else if (width === 4) {
    for (let at = 0; at < length; at += 4) view.setUint32(at, view.getUint32(at), true);
  } else if (width === 8) {
    for (let at = 0; at < length; at += 8) {
      const high = view.getUint32(at);
      view.setUint32(at, view.getUint32(at + 4), true);
      view.setUint32(at + 4, high, true);
    }
  }
}
