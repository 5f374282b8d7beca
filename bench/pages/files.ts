import type { StoredVolume } from '../protocol.ts';

async function fetchBytes(path: string): Promise<ArrayBuffer> {
  const response = await fetch(`/${path}`);
  if (!response.ok) throw new Error(`${path} could not be fetched.`);
  return response.arrayBuffer();
}

export async function fetchVoxels({ path, bits }: StoredVolume): Promise<Uint8Array | Uint16Array> {
  const bytes = await fetchBytes(path);
  return bits === 8 ? new Uint8Array(bytes) : new Uint16Array(bytes);
}

/** Times `parse` alone: the file is in memory before the clock starts. */
export async function timeParsing(path: string, parse: (file: File) => Promise<unknown>): Promise<number> {
  const file = new File([await fetchBytes(path)], 'scan.nii.gz');
  await file.arrayBuffer();
  const start = performance.now();
  await parse(file);
  return performance.now() - start;
}
