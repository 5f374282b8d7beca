import { InputError } from '../../volume/input-error.ts';
import { MAX_DEFLATE_RATIO } from '../bytes/inflate.ts';
import { decoding } from '../errors.ts';
import type { Page } from './page.ts';

export interface Codec {
  /** The most that one stored byte can stand for. */
  readonly maxRatio: number;
  /** Writes at most a full `output`, and returns how many bytes that was. */
  decode(block: Uint8Array, output: Uint8Array<ArrayBuffer>, page: Page): number | Promise<number>;
}

export const UNCOMPRESSED = 1;
export const JPEG = 7;
const ZSTANDARD = 50000;

const deflate: Codec = {
  maxRatio: MAX_DEFLATE_RATIO,
  decode: async (block, output) => (await import('../bytes/zlib.ts')).inflateBlock(block, output),
};

export const CODECS: Partial<Record<number, Codec>> = {
  [UNCOMPRESSED]: { maxRatio: 1, decode: copy },
  5: { maxRatio: 2048, decode: decodeLzw },
  [JPEG]: { maxRatio: 2048, decode: decodeJpeg },
  8: deflate,
  32773: { maxRatio: 64, decode: decodePackBits },
  32946: deflate,
  [ZSTANDARD]: { maxRatio: 2 ** 16, decode: decodeZstandard },
};

function copy(block: Uint8Array, output: Uint8Array): number {
  output.set(block.subarray(0, output.length));
  return Math.min(block.length, output.length);
}

async function decodeZstandard(block: Uint8Array, output: Uint8Array): Promise<number> {
  const { default: Zstd } = await import('numcodecs/zstd');
  return copy(await decoding('Zstandard', async () => Zstd.fromConfig({ id: 'zstd' }).decode(block)), output);
}

async function decodeJpeg(block: Uint8Array, output: Uint8Array, { tags }: Page): Promise<number> {
  const { getDecoder } = await import('geotiff');
  const parameters = { JPEGTables: tags.jpegTables } as unknown as Parameters<typeof getDecoder>[1];
  const pixels = await decoding('JPEG', async () => {
    const decoder = await getDecoder(JPEG, parameters);
    return new Uint8Array(await decoder.decodeBlock(block.slice().buffer));
  });
  return copy(pixels, output);
}

function decodePackBits(block: Uint8Array, output: Uint8Array): number {
  let written = 0;
  for (let at = 0; at < block.length - 1 && written < output.length;) {
    const code = block[at++];
    if (code < 128) {
      written += copy(block.subarray(at, at + code + 1), output.subarray(written));
      at += code + 1;
    } else if (code > 128) {
      output.fill(block[at++], written, written + 257 - code);
      written += 257 - code;
    }
  }
  return Math.min(written, output.length);
}

const CLEAR = 256;
const END = 257;
const TABLE_SIZE = 4096;
const starts = new Uint32Array(TABLE_SIZE);
const lengths = new Uint32Array(TABLE_SIZE);

/** Every entry of the table is a run of the output so far, so damaged codes can neither loop nor overrun. */
function decodeLzw(block: Uint8Array, output: Uint8Array): number {
  let written = 0;
  let next = END + 1;
  let width = 9;
  let bits = 0;
  let held = 0;
  for (let at = 0; written < output.length;) {
    for (; held < width && at < block.length; held += 8) bits = ((bits << 8) | block[at++]) & 0xffffff;
    if (held < width) break;
    held -= width;
    const code = (bits >> held) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      next = END + 1;
      width = 9;
      continue;
    }
    if (code >= next) throw new InputError('The LZW data is damaged.');

    const length = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) output[written] = code;
    else
      for (let index = 0, from = starts[code]; index < length; index++)
        output[written + index] = output[from + index];
    // The next entry is this run and the byte that will follow it.
    if (next < TABLE_SIZE) {
      starts[next] = written;
      lengths[next++] = length + 1;
      if (next === 1 << width && width < 12) width++;
    }
    written += length;
  }
  return Math.min(written, output.length);
}
