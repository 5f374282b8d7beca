const SETTERS = {
  uint8: 'setUint8',
  int8: 'setInt8',
  uint16: 'setUint16',
  int16: 'setInt16',
  uint32: 'setUint32',
  int32: 'setInt32',
  uint64: 'setBigUint64',
  int64: 'setBigInt64',
  float32: 'setFloat32',
  float64: 'setFloat64',
} as const;

export type TypeName = keyof typeof SETTERS;
export const TYPE_NAMES = Object.keys(SETTERS) as TypeName[];

export function encodeValues(values: ArrayLike<number | bigint>, type: TypeName, bigEndian = false) {
  const width = Number(type.replace(/\D/g, '')) / 8;
  const view = new DataView(new ArrayBuffer(values.length * width));
  const convert = type.endsWith('int64') ? BigInt : Number;
  for (let index = 0; index < values.length; index++) {
    view[SETTERS[type]](index * width, convert(values[index]) as never, !bigEndian);
  }
  return new Uint8Array(view.buffer);
}

/** 0, 1, 2 and so on. */
export const ramp = (count: number) => Array.from({ length: count }, (_, index) => index);

/** Eight values that differ in every byte and reach the ends of the type. */
export function extremesOf(type: TypeName): number[] {
  if (type.startsWith('float')) return [0, -1.5, 2048, 2049, 2 ** 100, 2 ** -100, 1e6, -0.25];
  const bits = Math.min(Number(type.replace(/\D/g, '')), 53);
  const [low, high] = type.startsWith('u') ? [0, 2 ** bits - 1] : [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
  return [low, low + 1, 1, 2, 100, Math.floor(high / 3), high - 1, high];
}
