/** Bytes that can be read from the start any number of times, without holding them all. */
export interface ByteSource {
  chunks(): AsyncGenerator<Uint8Array<ArrayBuffer>>;
  /** The length, or for compressed bytes the most that they could inflate to. */
  readonly maxLength: number;
  readonly compressed: boolean;
  /** The same bytes from `offset` on. */
  from(offset: number): ByteSource;
}

const FIRST_CHUNK = 2 ** 12;
const LARGEST_CHUNK = 2 ** 22;

export async function bytesOf(blob: Blob, start = 0, end = blob.size): Promise<Uint8Array<ArrayBuffer>> {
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

export function blobSource(blob: Blob, start = 0): ByteSource {
  return {
    maxLength: Math.max(blob.size - start, 0),
    compressed: false,
    from: (offset) => blobSource(blob, start + offset),
    // Chunks grow, so that reading a header is cheap and reading voxels is quick.
    async *chunks() {
      for (let at = start, size = FIRST_CHUNK; at < blob.size; size = Math.min(size * 8, LARGEST_CHUNK)) {
        yield await bytesOf(blob, at, Math.min(at + size, blob.size));
        at += size;
      }
    },
  };
}

/** A source whose bytes come out of a decompressor, so that skipping means decompressing. */
export function decompressedSource(chunks: ByteSource['chunks'], maxLength: number): ByteSource {
  return {
    chunks,
    maxLength,
    compressed: true,
    from: (offset) => decompressedSource(() => skipping(chunks(), offset), Math.max(maxLength - offset, 0)),
  };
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
