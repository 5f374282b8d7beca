import { isGzip } from './bytes/inflate.ts';
import { type FileBytes, bytesOf } from './bytes/source.ts';
import { byteString, isWebPage } from './bytes/text.ts';
import { mapInParallel } from './in-parallel.ts';
import type { Input } from './input.ts';
import { MAX_TOTAL_BYTES } from './limits.ts';
import { ZARR_METADATA, folderOf, nameInAddress, nameOf } from './paths.ts';
import type { InputFile, ReadOptions } from './reader.ts';
import { besideAddress, isServed, parseAddress } from './web/addresses.ts';
import { PARALLEL_REQUESTS, WebClient } from './web/client.ts';
import { CrossOriginRefusal, NotThere, webPageError } from './web/failures.ts';
import { remoteFile } from './web/remote-file.ts';

interface Fetching extends Pick<ReadOptions, 'signal' | 'onProgress'> {
  readonly client: WebClient;
  /** True if a large file may stay on its server. */
  readonly mayLeave: boolean;
}

const MOST_TO_DOWNLOAD = 2 ** 28;
/** A server may take minutes to pack what a link names, and the user can cancel. */
const PATIENCE = 180_000;

/**
 * Downloads files. An address may also be an OME-Zarr store, and a header's partner is fetched from beside it.
 * The large files of a lone address are fetched piece by piece as they are read, so they cannot go to a worker.
 */
export async function inputFromUrls(urls: readonly string[], options: ReadOptions = {}): Promise<Input> {
  const addresses = urls.map(parseAddress);
  const names = addresses.map((address) => nameInAddress(address) || address.host);
  const fractions = urls.map(() => 0);
  const fetching = { ...options, client: new WebClient(PATIENCE), mayLeave: urls.length === 1 };

  const files = await mapInParallel(addresses, PARALLEL_REQUESTS, async (address, index) => {
    const onProgress = (stage: string, fraction: number): void => {
      fractions[index] = fraction;
      options.onProgress?.(stage, fractions.reduce((sum, part) => sum + part) / urls.length);
    };
    const found = await fetchFileOrStore(address, { ...fetching, onProgress });
    const name = names.indexOf(names[index]) < index ? `${index + 1}/${names[index]}` : names[index];
    const path = found.address === address ? name : `${name}/${nameInAddress(found.address)}`;
    return { path, blob: found.blob, ...(isServed(address) && { address: found.address.href }) };
  });

  async function beside(file: InputFile, relativePath: string): Promise<InputFile | undefined> {
    const path = folderOf(file.path) + relativePath;
    const given = files.find((other) => other.path === path);
    if (given || file.address === undefined) return given;
    const address = besideAddress(new URL(file.address), relativePath);
    try {
      return { path, blob: await fetchFile(address, fetching), address: address.href };
    } catch (error) {
      // A refused data file is not a missing one, but a store's metadata is only ever tried for.
      const isOptional = ZARR_METADATA.includes(nameOf(relativePath));
      if (error instanceof NotThere && (error.status !== 403 || isOptional)) return undefined;
      throw error;
    }
  }
  return { files, beside };
}

async function fetchFileOrStore(
  address: URL,
  fetching: Fetching,
): Promise<{ address: URL; blob: FileBytes }> {
  const folder = new URL(address);
  folder.pathname = address.pathname.replace(/\/?$/, '/');
  const roots = isServed(address) ? ZARR_METADATA.map((name) => besideAddress(folder, name)) : [];
  const isStore = /\.zarr(\/[^.]*)?$/i.test(address.pathname);
  const mayBeStore = address.pathname.endsWith('/') || !nameOf(address.pathname).includes('.');
  const attempts = isStore ? [...roots, address] : [address, ...(mayBeStore ? roots : [])];

  let failure: unknown;
  for (const attempt of attempts) {
    try {
      return { address: attempt, blob: await fetchFile(attempt, fetching) };
    } catch (error) {
      // Many servers leave the CORS headers out of their "not found".
      if (!(error instanceof NotThere || error instanceof CrossOriginRefusal)) throw error;
      if (attempt === address) failure = error;
    }
  }
  throw failure;
}

function fetchFile(address: URL, { client, mayLeave, signal, onProgress }: Fetching): Promise<FileBytes> {
  const ask = { signal, onProgress: (fraction: number) => onProgress?.('Downloading', fraction) };
  return client.request(address, ask, async (answer) => {
    const { length: size = 0, modified } = answer;
    const isLarge = mayLeave && isServed(address) && size > MOST_TO_DOWNLOAD;
    const remote = isLarge ? await remoteFile(address, { size, modified }, signal) : undefined;
    if (remote && (size > MAX_TOTAL_BYTES || !(await isPacked(remote)))) return remote;
    const blob = await answer.blob();
    if (isWebPage(byteString(await bytesOf(blob, 0, 1024)))) throw webPageError(address);
    return blob;
  });
}

/** Gzip and zip are read through more than once, and each time would cost the download again. */
async function isPacked(file: FileBytes): Promise<boolean> {
  const head = await bytesOf(file, 0, 4);
  return isGzip(head) || byteString(head) === 'PK\x03\x04';
}
