export type Compression = 'rle' | 'jpeg' | 'jpeg-ls' | 'jpeg-2000' | 'htj2k';

export const BIG_ENDIAN = '1.2.840.10008.1.2.2';
export const DEFLATED = '1.2.840.10008.1.2.1.99';

/** By what follows 1.2.840.10008.1.2. in the UID. A JPEG stream says itself which process made it. */
const SUFFIXES: Record<Compression, readonly string[]> = {
  rle: ['5'],
  jpeg: ['4.50', '4.51', '4.53', '4.55', '4.57', '4.70'],
  'jpeg-ls': ['4.80', '4.81'],
  'jpeg-2000': ['4.90', '4.91'],
  htj2k: ['4.201', '4.202', '4.203'],
};

/** Undefined for a transfer syntax that there is no decoder for. */
export function compressionOf(uid: string): Compression | undefined {
  const compressions = Object.keys(SUFFIXES) as Compression[];
  return compressions.find((name) => SUFFIXES[name].some((suffix) => uid === `1.2.840.10008.1.2.${suffix}`));
}
