import { decodeText } from '../../formats/bytes/text.ts';

// Apart from the readers, which load only once a file is known to need them.

export const OWN_FORMAT = 'voxlume-presets';

const HEAD_BYTES = 1 << 16;
const JSON_KEYS = [OWN_FORMAT, 'volumeProperties', 'RGBPoints', 'IndexedColors'];

export async function textOf(blob: Blob): Promise<string> {
  return decodeText(new Uint8Array(await blob.arrayBuffer())).trim();
}

/** Slicer's .vp starts with two flags, each on a line of its own. */
export function isVp(text: string): boolean {
  return /^[0-2][ \t]*[\r\n]\s*[01][ \t]*[\r\n]/.test(text);
}

/** Whether the file is meant as a transfer function, though it may be damaged. */
export async function isTransferFile(blob: Blob): Promise<boolean> {
  const head = await textOf(blob.slice(0, HEAD_BYTES));
  if (/^[[{]/.test(head)) return JSON_KEYS.some((key) => head.includes(`"${key}"`));
  if (head.startsWith('<')) return /<VolumeProperty\s/.test(head);
  // A column of voxels could start like a .vp file, but has no list on its seventh line.
  return isVp(head) && /\d[ \t]+\S/.test(head.split(/\s*[\r\n]\s*/, 7).at(6) ?? '');
}
