import { encode } from 'fast-png';
import { InputError } from '../volume/input-error.ts';
import type { Size } from './layout.ts';
import type { Scene } from './schema.ts';

const KEYWORD = 'voxlume-scene';
const SIGNATURE_BYTES = 8;
/** A chunk's length and type come before its data, and its checksum after. */
const [CHUNK_HEAD_BYTES, CHECKSUM_BYTES] = [8, 4];

/** `data` is RGBA with straight alpha, and is stored exactly. The scene is stored as given: see `anonymous`. */
export function encodePng(picture: Size & { readonly data: Uint8ClampedArray }, scene?: Scene): Uint8Array {
  return encode({ ...picture, text: scene && { [KEYWORD]: asciiJson(scene) } });
}

/** The JSON text of the scene in a PNG, if it has one. The pixels are not decoded. */
export function sceneTextOfPng(png: Uint8Array): string | undefined {
  const view = new DataView(png.buffer, png.byteOffset, png.byteLength);
  const text = (from: number, to: number): string => new TextDecoder('latin1').decode(png.subarray(from, to));
  const lead = `tEXt${KEYWORD}\0`;
  for (let start = SIGNATURE_BYTES; start + CHUNK_HEAD_BYTES <= png.length;) {
    const end = start + CHUNK_HEAD_BYTES + view.getUint32(start);
    const afterLead = start + 4 + lead.length;
    if (end > png.length) throw new InputError('The PNG is cut short.');
    if (text(start + 4, afterLead) === lead) return text(afterLead, end);
    start = end + CHECKSUM_BYTES;
  }
  return undefined;
}

/** A tEXt chunk cannot hold Unicode. */
function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
