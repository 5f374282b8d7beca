import { InputError } from '../../volume/input-error.ts';
import { type ReadRange, viewOf } from '../bytes/source.ts';

/** Where a fragment's bytes are, counted from the start of the pixel data. */
export interface Fragment {
  readonly start: number;
  readonly end: number;
  readonly hasSignature: boolean;
}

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
const SIGNATURE_BYTES = 6;
/** Small fragments are stepped through without a read for each. */
const READ_AHEAD = 2 ** 14;

/** The fragments of each frame of encapsulated pixel data (PS3.5 A.4), found from their headers alone. */
export async function splitFrames(read: ReadRange, frameCount: number): Promise<Fragment[][]> {
  const [table, ...fragments] = await itemsOf(read);
  if (fragments.length === frameCount) return fragments.map((fragment) => [fragment]);
  if (fragments.length > frameCount) {
    const isListed = listedIn(await read(table.start, table.end), fragments[0]);
    // The offset table is often empty and sometimes wrong, so it is believed only if it adds up.
    for (const startsFrame of [isListed, ({ hasSignature }: Fragment) => hasSignature]) {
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

async function itemsOf(read: ReadRange): Promise<Fragment[]> {
  const items: Fragment[] = [];
  let ahead = new Uint8Array();
  for (let offset = 0; ;) {
    if (ahead.length < ITEM_HEADER_BYTES + SIGNATURE_BYTES) {
      // From one byte early, which tells a file that ends here from one that ended within the last item.
      const early = Math.min(offset, 1);
      const bytes = await read(offset - early, offset + READ_AHEAD);
      if (bytes.length < early) throw new InputError('It is cut short within its compressed data.');
      ahead = bytes.subarray(early);
    }
    const tag = ahead.length < ITEM_HEADER_BYTES ? SEQUENCE_END : viewOf(ahead).getUint32(0, true);
    if (tag === SEQUENCE_END) return items;
    if (tag !== ITEM) throw new InputError('Its compressed data is damaged.');
    const length = ITEM_HEADER_BYTES + viewOf(ahead).getUint32(4, true);
    const content = ahead.subarray(ITEM_HEADER_BYTES, length);
    const hasSignature = SIGNATURES.some((signature) => signature.every((byte, at) => content[at] === byte));
    items.push({ start: offset + ITEM_HEADER_BYTES, end: offset + length, hasSignature });
    offset += length;
    ahead = ahead.subarray(length);
  }
}

function listedIn(table: Uint8Array, first: Fragment): (fragment: Fragment) => boolean {
  const view = viewOf(table);
  const offsets = new Set(
    Array.from({ length: table.length >> 2 }, (_, index) => view.getUint32(index * 4, true)),
  );
  return ({ start }) => offsets.has(start - first.start);
}
