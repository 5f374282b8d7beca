import { cutShortError } from '../errors.ts';
import { type ByteSource, decompressedSource, skipping } from './source.ts';

/** Deflate cannot do better than this, which exposes a false header before anything is allocated. */
export const MAX_DEFLATE_RATIO = 1032;

/** Browsers inflate all that one write holds at once, so small writes bound the memory. */
const WRITE_SIZE = 2 ** 16;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** The content of gzip or zlib data. Only as much is inflated as is read. */
export function inflated(source: ByteSource): ByteSource {
  return decompressedSource(() => inflate(source), source.maxLength * MAX_DEFLATE_RATIO);
}

async function* inflate(source: ByteSource): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let delivered = 0;
  try {
    for await (const chunk of inflateNatively(source)) {
      delivered += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (/truncated|unexpected end/i.test(String((error as Error).cause ?? error))) {
      throw cutShortError('its compressed data');
    }
    // Browsers refuse a second gzip member, and do not say how that differs from damage. zlib does.
    const { inflateMembers } = await import('./zlib.ts');
    yield* skipping(inflateMembers(source.chunks()), delivered);
  }
}

/** Node's DecompressionStream is this same zlib stream, but changes threads for every 16 KiB of output. */
function nativeInflater(format: 'gzip' | 'deflate'): DecompressionStream {
  if (typeof process === 'undefined' || !('getBuiltinModule' in process))
    return new DecompressionStream(format);
  const zlib = process.getBuiltinModule('node:zlib').createUnzip({ chunkSize: 2 ** 18 });
  const { Readable, Writable } = process.getBuiltinModule('node:stream');
  // Left to itself, the readable end would queue thousands of chunks ahead of a slow reader.
  const readable = Readable.toWeb(zlib, { strategy: { highWaterMark: 4 } });
  return { readable, writable: Writable.toWeb(zlib) } as unknown as DecompressionStream;
}

async function* inflateNatively(source: ByteSource): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const input = source.chunks();
  const first = await input.next();
  const head = first.done ? new Uint8Array() : first.value;
  const { readable, writable } = nativeInflater(head[0] === 0x1f ? 'gzip' : 'deflate');
  const writer = writable.getWriter();
  const reader = readable.getReader();

  async function write(chunk: Uint8Array<ArrayBuffer>): Promise<void> {
    for (let at = 0; at < chunk.length; at += WRITE_SIZE) {
      await writer.write(chunk.subarray(at, at + WRITE_SIZE));
    }
  }
  async function feed(): Promise<void> {
    await write(head);
    for await (const chunk of input) await write(chunk);
    await writer.close();
  }

  // A failure on either side surfaces in `reader.read`, so the other rejections need no report.
  const ignore = (): void => undefined;
  feed().catch((error: unknown) => writer.abort(error).catch(ignore));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(ignore);
  }
}
