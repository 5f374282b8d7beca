import { Z_BUF_ERROR, Z_NO_FLUSH, Z_OK, Z_STREAM_END, ZStream, zlibInflate, zlibInflateInit2 } from 'pako';
import { InputError } from '../../volume/input-error.ts';
import { cutShortError } from '../errors.ts';

/** The largest window, plus zlib's flag for telling gzip from zlib by the header. */
const EITHER_HEADER = 15 + 32;
const OUTPUT_CHUNK = 2 ** 18;
const GZIP_FIRST_BYTE = 0x1f;

function startStream(): ZStream {
  const stream = new ZStream();
  zlibInflateInit2(stream, EITHER_HEADER);
  return stream;
}

/** Inflates as much of `input` as fits `output`. */
function step(
  stream: ZStream,
  input: Uint8Array,
  output: Uint8Array<ArrayBuffer>,
): { consumed: number; produced: number; ended: boolean } {
  Object.assign(stream, { input, next_in: 0, avail_in: input.length });
  Object.assign(stream, { output, next_out: 0, avail_out: output.length });
  const status = zlibInflate(stream, Z_NO_FLUSH);
  if (status !== Z_OK && status !== Z_STREAM_END && status !== Z_BUF_ERROR) {
    throw new InputError(`The compressed data is damaged (${stream.msg || 'it needs a dictionary'}).`);
  }
  return { consumed: stream.next_in, produced: stream.next_out, ended: status === Z_STREAM_END };
}

/** Inflates every member of a gzip file, checks each one's checksum and ignores padding after the last. */
export async function* inflateMembers(
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let stream: ZStream | undefined = startStream();
  for await (const chunk of chunks) {
    let input = chunk;
    let full = false;
    while (input.length > 0 || full) {
      if (!stream && input[0] !== GZIP_FIRST_BYTE) return;
      stream ??= startStream();
      const output = new Uint8Array(OUTPUT_CHUNK);
      const { consumed, produced, ended } = step(stream, input, output);
      input = input.subarray(consumed);
      full = !ended && produced === output.length;
      if (ended) stream = undefined;
      if (produced > 0) yield output.subarray(0, produced);
    }
  }
  if (stream) throw cutShortError('its compressed data');
}

/** Inflates one of a file's many small blocks, which is not worth a stream. Returns the bytes written. */
export function inflateBlock(block: Uint8Array, output: Uint8Array<ArrayBuffer>): number {
  const { produced, ended, consumed } = step(startStream(), block, output);
  if (ended) return produced;
  if (consumed === block.length) throw cutShortError('a compressed block');
  throw new InputError('A compressed block inflates past the size that the header gives.');
}
