import { InputError } from '../../volume/input-error.ts';
import { viewOf } from '../bytes/source.ts';
import type { Attributes } from './attributes.ts';
import type { PixelFormat } from './pixel-format.ts';

/** A Siemens image that holds a whole volume as a square grid of tiles. */
export interface Mosaic {
  readonly tiles: number;
  readonly tilesAcross: number;
  /** The direction in which the tiles advance, in LPS; empty when the file has lost it. */
  readonly direction: readonly number[];
}

const CSA_NAME_BYTES = 64;
const CSA_FIELD_BYTES = 84;
const CSA_ITEM_BYTES = 16;

export function mosaicOf(attributes: Attributes, { width, height }: PixelFormat): Mosaic | undefined {
  if (!attributes.text('ImageType')?.split('\\').includes('MOSAIC')) return undefined;
  const fields = parseCsa(attributes.privateBytes('0029', 'SIEMENS CSA HEADER', '10') ?? new Uint8Array());
  const tiles = fields.get('NumberOfImagesInMosaic')?.at(0) ?? tileCountAttribute(attributes);
  const tilesAcross = Math.ceil(Math.sqrt(tiles));
  if (
    !Number.isInteger(tiles) ||
    tiles > 2 ** 12 ||
    width % tilesAcross !== 0 ||
    height % tilesAcross !== 0
  ) {
    throw new InputError('It is a Siemens mosaic whose number of slices is wrong or was removed.');
  }
  const direction = fields.get('SliceNormalVector') ?? [];
  return { tiles, tilesAcross, direction: direction.length === 3 ? direction : [] };
}

/** A second copy of the count. It keeps its byte order when it is passed on as opaque bytes, so try both. */
function tileCountAttribute(attributes: Attributes): number {
  const bytes = attributes.privateBytes('0019', 'SIEMENS MR HEADER', '0a');
  if (bytes?.length !== 2) return NaN;
  return Math.min(viewOf(bytes).getUint16(0, true), viewOf(bytes).getUint16(0, false));
}

/** The numbers in each field of a CSA2 header, as far as it is whole. It is always little-endian. */
function parseCsa(bytes: Uint8Array): Map<string, number[]> {
  const view = viewOf(bytes);
  const decoder = new TextDecoder('latin1');
  const textAt = (start: number, length: number): string =>
    decoder.decode(bytes.subarray(start, start + length)).split('\0')[0];

  const fields = new Map<string, number[]>();
  if (textAt(0, 4) !== 'SV10') return fields;
  let offset = 16;
  while (offset + CSA_FIELD_BYTES <= bytes.length) {
    const name = textAt(offset, CSA_NAME_BYTES);
    const itemCount = view.getUint32(offset + 76, true);
    const values: number[] = [];
    offset += CSA_FIELD_BYTES;
    for (let item = 0; item < itemCount; item++) {
      if (offset + CSA_ITEM_BYTES > bytes.length) return fields;
      const length = view.getUint32(offset + 4, true);
      if (length > 0) values.push(parseFloat(textAt(offset + CSA_ITEM_BYTES, length)));
      offset += CSA_ITEM_BYTES + 4 * Math.ceil(length / 4);
    }
    fields.set(name, values.filter(Number.isFinite));
  }
  return fields;
}
