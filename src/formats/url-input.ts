import { InputError } from '../volume/input-error.ts';
import { bytesOf } from './bytes/source.ts';
import { byteString, isWebPage } from './bytes/text.ts';
import { mapInParallel } from './in-parallel.ts';
import type { Input } from './input.ts';
import { MAX_TOTAL_BYTES } from './limits.ts';
import { ZARR_METADATA, folderOf, nameInAddress, nameOf } from './paths.ts';
import type { InputFile, ReadOptions } from './reader.ts';

/** An answer with no file in it. Stores that forbid listing answer 403 for a file that they lack. */
class NotThere extends InputError {
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

const PARALLEL_DOWNLOADS = 6;

/** Downloads files. An address may also be an OME-Zarr store, and a header's partner is fetched from beside it. */
export async function inputFromUrls(urls: readonly string[], options: ReadOptions = {}): Promise<Input> {
  const addresses = urls.map(parseAddress);
  const names = addresses.map((address) => nameInAddress(address) || address.host);
  const fractions = urls.map(() => 0);
  const addressOf = new Map<string, URL>();

  const files = await mapInParallel(addresses, PARALLEL_DOWNLOADS, async (address, index) => {
    const onProgress = (stage: string, fraction: number): void => {
      fractions[index] = fraction;
      options.onProgress?.(stage, fractions.reduce((sum, part) => sum + part) / urls.length);
    };
    const found = await downloadFileOrStore(address, { signal: options.signal, onProgress });
    const name = names.indexOf(names[index]) < index ? `${index + 1}/${names[index]}` : names[index];
    const path = found.address === address ? name : `${name}/${nameInAddress(found.address)}`;
    addressOf.set(path, found.address);
    return { path, blob: found.blob };
  });

  async function beside(file: InputFile, relativePath: string): Promise<InputFile | undefined> {
    const path = folderOf(file.path) + relativePath;
    const given = files.find((other) => other.path === path);
    const base = addressOf.get(file.path);
    if (given || !base || !/^https?:$/.test(base.protocol)) return given;
    const address = besideAddress(base, relativePath);
    // A store's chunks report their progress together, as they are read.
    const isStoreKey = ZARR_METADATA.includes(nameOf(file.path));
    try {
      const blob = await download(address, isStoreKey ? { signal: options.signal } : options);
      addressOf.set(path, address);
      return { path, blob };
    } catch (error) {
      // A refused chunk must not pass for an empty one, but metadata files are only ever tried for.
      const isOptional = /^(zarr\.json|\.z[a-z]+)$/.test(nameOf(relativePath));
      if (error instanceof NotThere && (error.status !== 403 || isOptional)) return undefined;
      throw error;
    }
  }
  return { files, beside };
}

function parseAddress(url: string): URL {
  const base = 'location' in globalThis ? location.href : undefined;
  const address = URL.canParse(url, base) ? new URL(url, base) : undefined;
  if (address && /^(https?|blob|data):$/.test(address.protocol)) return address;
  throw new InputError(`"${url}" is not a web address. It should start with https://.`);
}

/** The query goes along, because it often holds the token that grants access to the whole folder. */
function besideAddress(base: URL, relativePath: string): URL {
  const address = new URL(`./${relativePath.split('/').map(encodeURIComponent).join('/')}`, base);
  address.search = base.search;
  return address;
}

async function downloadFileOrStore(
  address: URL,
  options: ReadOptions,
): Promise<{ address: URL; blob: Blob }> {
  const folder = new URL(address);
  folder.pathname = address.pathname.replace(/\/?$/, '/');
  const roots = /^https?:$/.test(address.protocol)
    ? ZARR_METADATA.map((name) => besideAddress(folder, name))
    : [];
  const isStore = /\.zarr(\/[^.]*)?$/i.test(address.pathname);
  const mayBeStore = !nameOf(address.pathname).includes('.');
  const attempts = isStore ? [...roots, address] : [address, ...(mayBeStore ? roots : [])];

  let failure: unknown;
  for (const attempt of attempts) {
    try {
      return { address: attempt, blob: await download(attempt, options) };
    } catch (error) {
      if (attempt === address || !(error instanceof NotThere)) failure = error;
      if (!(error instanceof NotThere)) break;
    }
  }
  throw failure;
}

async function download(address: URL, { signal, onProgress }: ReadOptions): Promise<Blob> {
  // The query may hold a token, which does not belong in a message.
  const shown = address.protocol.startsWith('http') ? address.origin + address.pathname : 'The linked file';
  const failing = (message: string) => (): never => {
    signal?.throwIfAborted();
    throw new InputError(`${shown} ${message}`);
  };

  const response = await fetch(address, { signal }).catch(
    failing(
      'could not be reached. You may be offline, or its server may not let other sites read it (CORS). ' +
        'Download the file and open it from your computer.',
    ),
  );
  const total = Number(response.headers.get('content-length'));
  const tooLarge = failing('is larger than the limit of 4 GiB.');
  if (!response.ok || total > MAX_TOTAL_BYTES) {
    await response.body?.cancel();
    throw response.ok ? tooLarge() : refusal(shown, response.status);
  }

  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      received += chunk.length;
      if (received > MAX_TOTAL_BYTES) tooLarge();
      onProgress?.('Downloading', total > 0 ? Math.min(received / total, 1) : 0);
      controller.enqueue(chunk);
    },
  });
  const blob = await new Response(response.body?.pipeThrough(counter))
    .blob()
    .catch(() =>
      (received > MAX_TOTAL_BYTES ? tooLarge : failing('stopped downloading part way. Try again.'))(),
    );
  if (isWebPage(byteString(await bytesOf(blob, 0, 1024)))) {
    throw new NotThere(
      `${shown} is a web page, not a scan. Use the link that downloads the file itself.`,
      response.status,
    );
  }
  return blob;
}

function refusal(shown: string, status: number): InputError {
  if (status === 404 || status === 410)
    return new NotThere(`${shown} was not found (${status}). Check the address.`, status);
  if (status !== 401 && status !== 403)
    return new InputError(`${shown} could not be fetched: the server answered ${status}.`);
  const message = `${shown} needs a sign-in or permission (${status}). Download the file and open it from your computer.`;
  return status === 403 ? new NotThere(message, status) : new InputError(message);
}
