import { InputError } from '../../volume/input-error.ts';
import { viewOf } from '../bytes/source.ts';

/** Tags as little-endian 32-bit numbers. */
const ITEM = 0xe000fffe;
const SEQUENCE_END = 0xe0ddfffe;
const ITEM_HEADER_BYTES = 8;

/** The first bytes of a JPEG or JPEG-LS stream, a JPEG 2000 code stream and a JP2 file. */
const SIGNATURES = [
  [0xff, 0xd8, 0xff],
  [0xff, 0x4f, 0xff, 0x51],
  [0, 0, 0, 0x0c, 0x6a, 0x50],
];

/** The fragments of each frame of encapsulated pixel data (PS3.5 A.4). */
export function splitFrames(pixelData: Uint8Array, frameCount: number): Uint8Array[][] {
  const [offsetTable, ...fragments] = itemsOf(pixelData);
  if (fragments.length === frameCount) return fragments.map((fragment) => [fragment]);
  if (fragments.length > frameCount) {
    // The offset table is often empty and sometimes wrong, so it is believed only if it adds up.
    for (const startsFrame of [listedIn(offsetTable, fragments[0]), hasSignature]) {
      const starts = fragments.flatMap((fragment, index) =>
        index === 0 || startsFrame(fragment) ? [index] : [],
      );
      if (starts.length === frameCount)
        return starts.map((start, frame) => fragments.slice(start, starts.at(frame + 1)));
    }
  }
  throw new InputError(
    `Its compressed data does not hold the ${frameCount} frame(s) that its header claims.`,
  );
}

function itemsOf(bytes: Uint8Array): Uint8Array[] {
  const view = viewOf(bytes);
  const items: Uint8Array[] = [];
  let offset = 0;
  while (offset + ITEM_HEADER_BYTES <= bytes.length) {
    const tag = view.getUint32(offset, true);
    if (tag === SEQUENCE_END) break;
    if (tag !== ITEM) throw new InputError('Its compressed data is damaged.');
    const start = offset + ITEM_HEADER_BYTES;
    offset = start + view.getUint32(offset + 4, true);
    if (offset > bytes.length) throw new InputError('It is cut short within its compressed data.');
    items.push(bytes.subarray(start, offset));
  }
  return items;
}

function listedIn(table: Uint8Array, first: Uint8Array): (fragment: Uint8Array) => boolean {
  const view = viewOf(table);
  const offsets = new Set(
    Array.from({ length: table.length >> 2 }, (_, index) => view.getUint32(index * 4, true)),
  );
  return (fragment) => offsets.has(fragment.byteOffset - first.byteOffset);
}

function hasSignature(fragment: Uint8Array): boolean {
  return SIGNATURES.some((signature) => signature.every((byte, index) => fragment[index] === byte));
}
