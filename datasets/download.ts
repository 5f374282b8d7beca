import type { InputFile, ReadOptions } from '../src/formats/reader.ts';
import { InputError } from '../src/volume/input-error.ts';

export interface PinnedFile {
  readonly url: string;
  readonly bytes: number;
  /** Lower-case hexadecimal. */
  readonly sha256: string;
}

/** Fetches a file and refuses it unless it is, byte for byte, the pinned one. */
export async function downloadPinned(file: PinnedFile, options: ReadOptions): Promise<InputFile> {
  const { signal, onProgress } = options;
  const path = fileName(file.url);
  // Browsers withhold Web Crypto from pages served over plain HTTP by another machine.
  if (!('subtle' in crypto)) throw new InputError(`${path} can be checked only on HTTPS or localhost.`);

  onProgress?.('Downloading', 0);
  const blob = await download(file.url, signal, (received) => {
    if (received > file.bytes) throw notThePinnedFile(path, `it is larger than ${file.bytes} bytes`);
    onProgress?.('Downloading', received / file.bytes);
  });
  if (blob.size < file.bytes) throw notThePinnedFile(path, `it has ${blob.size} of ${file.bytes} bytes`);
  if ((await sha256(blob)) !== file.sha256) throw notThePinnedFile(path, 'its SHA-256 checksum differs');
  signal?.throwIfAborted();
  return { path, blob };
}

/** `onReceived` gets the bytes so far, and may throw an InputError to end the download. */
export async function download(
  url: string,
  signal?: AbortSignal,
  onReceived?: (bytes: number) => void,
): Promise<Blob> {
  const failure = (cause: string): InputError =>
    new InputError(`Could not download ${fileName(url)}: ${cause}.`);
  let received = 0;
  try {
    const response = await fetch(url, { signal, referrerPolicy: 'no-referrer' });
    if (response.status === 404) throw failure('it is no longer at its address (HTTP 404)');
    if (!response.ok || !response.body) throw failure(`the server answered HTTP ${response.status}`);
    const reader = response.body.getReader();
    const chunks: BlobPart[] = [];
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        chunks.push(next.value);
        received += next.value.length;
        onReceived?.(received);
      }
    } finally {
      await reader.cancel();
    }
    return new Blob(chunks);
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw failure(
      received > 0 ? 'the connection was lost' : 'you are offline, or the server cannot be reached',
    );
  }
}

export function fileName(url: string): string {
  return url.slice(url.lastIndexOf('/') + 1).replace(/\?.*/, '');
}

function notThePinnedFile(path: string, cause: string): InputError {
  return new InputError(`The download of ${path} is not the expected file: ${cause}.`);
}

async function sha256(blob: Blob): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await blob.arrayBuffer()));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
