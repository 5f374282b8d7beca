/** A file's bytes: a Blob, or a stand-in that fetches or inflates them only as they are asked for. */
export interface FileBytes {
  readonly size: number;
  slice(start?: number, end?: number): FileBytes;
  arrayBuffer(): Promise<ArrayBuffer>;
  /** Present if the bytes come out of a decompressor, so that going back in them is slow. */
  readonly unpacked?: ByteSource;
}

/** Bytes that can be read from the start any number of times, without holding them all. */
export interface ByteSource {
  chunks(): AsyncGenerator<Uint8Array<ArrayBuffer>>;
  /** The length, or for compressed bytes the most that they could inflate to. */
  readonly maxLength: number;
  readonly compressed: boolean;
  /** The same bytes from `offset` on. */
  from(offset: number): ByteSource;
  /** Present if any range can be had without passing what lies before it. It is shorter where the bytes end. */
  readonly range?: (start: number, end: number) => Promise<Uint8Array<ArrayBuffer>>;
}

const FIRST_CHUNK = 2 ** 12;
const LARGEST_CHUNK = 2 ** 22;
/** A reader that has come to chunks of this size is past any header. */
const READ_AHEAD_FROM = 2 ** 18;

export async function bytesOf(blob: FileBytes, start = 0, end = blob.size): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await blob.slice(start, end).arrayBuffer());
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function blobSource(blob: FileBytes, start = 0): ByteSource {
  if (blob.unpacked) return blob.unpacked.from(start);
  return {
    maxLength: Math.max(blob.size - start, 0),
    compressed: false,
    from: (offset) => blobSource(blob, start + offset),
    range: (first, end) =>
      bytesOf(blob, Math.min(start + first, blob.size), Math.min(start + end, blob.size)),
    chunks: () => chunksOf(blob, start),
  };
}

/** Chunks grow, so that reading a header is cheap. Later ones are fetched while the last is used. */
async function* chunksOf(blob: FileBytes, start: number): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const chunkAt = (at: number, size: number): Promise<Uint8Array<ArrayBuffer>> =>
    bytesOf(blob, at, Math.min(at + size, blob.size));
  let ahead: Promise<Uint8Array<ArrayBuffer>> | undefined;
  for (let at = start, size = FIRST_CHUNK; at < blob.size;) {
    const chunk = await (ahead ?? chunkAt(at, size));
    at += size;
    size = Math.min(size * 8, LARGEST_CHUNK);
    ahead = chunk.length >= READ_AHEAD_FROM && at < blob.size ? chunkAt(at, size) : undefined;
    // Its failure matters only if the reader comes back for it.
    ahead?.catch(() => undefined);
    yield chunk;
  }
}

/**
 * A source whose bytes come out of a decompressor, so that skipping means decompressing. One whose length is
 * known exactly does not count as compressed.
 */
export function decompressedSource(
  chunks: ByteSource['chunks'],
  maxLength: number,
  isExact = false,
): ByteSource {
  return {
    chunks,
    maxLength,
    compressed: !isExact,
    from: (offset) =>
      decompressedSource(() => skipping(chunks(), offset), Math.max(maxLength - offset, 0), isExact),
  };
}

/** Reads the bytes from `start` to before `end`, or fewer where they end. */
export type ReadRange = NonNullable<ByteSource['range']>;

/** The bytes that `read` gives, as a file of `size` bytes. */
export function lazyFile(read: ReadRange, size: number, offset = 0): FileBytes {
  return {
    size,
    slice(start = 0, end = size) {
      const first = Math.min(start, size);
      return lazyFile(read, Math.max(Math.min(end, size) - first, 0), offset + first);
    },
    async arrayBuffer() {
      const bytes = await read(offset, offset + size);
      return (bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice()).buffer;
    },
  };
}

/** Files laid end to end. */
export function joinedFile(parts: readonly FileBytes[]): FileBytes {
  let size = 0;
  const starts = parts.map((part) => (size += part.size) - part.size);
  return lazyFile(async (start, end) => {
    const pieces: Uint8Array<ArrayBuffer>[] = [];
    for (let index = starts.findLastIndex((at) => at <= start); starts[index] < end; index++) {
      const [part, at] = [parts[index], starts[index]];
      pieces.push(await bytesOf(part, Math.max(start - at, 0), Math.min(end - at, part.size)));
    }
    return pieces.length === 1 ? pieces[0] : concatenate(pieces);
  }, size);
}

export async function* skipping(
  chunks: AsyncIterable<Uint8Array<ArrayBuffer>>,
  count: number,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let left = count;
  for await (const chunk of chunks) {
    if (left < chunk.length) yield chunk.subarray(left);
    left = Math.max(left - chunk.length, 0);
  }
}
