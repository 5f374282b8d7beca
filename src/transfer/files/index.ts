import { decodeText, isWebPage, printable } from '../../formats/bytes/text.ts';
import { InputError } from '../../volume/input-error.ts';
import type { StoredLook } from '../stored-look.ts';
import { within } from './checked.ts';
import { OWN_FORMAT, readOwnFormat } from './own-format.ts';
import { isParaView, readParaView } from './paraview.ts';
import { readVpJson } from './slicer-json.ts';
import { isVp, readPresetsXml, readVp } from './slicer-text.ts';

/** Far more than any collection of presets takes. */
const MOST_BYTES = 16 << 20;
const HEAD_BYTES = 1 << 16;

const MARKS = new RegExp(
  `^[[{][^]*"(${OWN_FORMAT}|volumeProperties|RGBPoints|IndexedColors)"|^<[^]*<VolumeProperty\\s`,
);

/** Whether the file is meant as a transfer function, though it may be damaged. */
export async function isTransferFile(blob: Blob): Promise<boolean> {
  const head = await textOf(blob.slice(0, HEAD_BYTES));
  // A list of raw voxels could start like a .vp file, but goes on in another way.
  return MARKS.test(head) || (isVp(head) && /^(\S+\s*[\r\n]\s*){6}\d+[ \t]+\S/.test(head));
}

/** The looks in a file of any supported format, which is told by content. There is at least one. */
export async function readTransferFile(blob: Blob, path: string): Promise<StoredLook[]> {
  const text = blob.size > MOST_BYTES ? undefined : await textOf(blob);
  const name = path.replace(/^.*[\\/]/, '').replace(/(\.(vp|voxlume))?\.\w+$/i, '');
  return within(path, () => {
    if (text === undefined) throw new InputError('The file is too large to be a transfer function.');
    const looks = readText(text, name);
    if (looks.length === 0) throw new InputError('The file holds no preset.');
    return looks;
  });
}

async function textOf(blob: Blob): Promise<string> {
  return decodeText(new Uint8Array(await blob.arrayBuffer())).trim();
}

function readText(text: string, name: string): StoredLook[] {
  if (!text) throw new InputError('The file is empty.');
  if (isWebPage(text)) throw new InputError('It is a web page. Download the raw file instead.');
  if (text.startsWith('<')) return readPresetsXml(text, name);
  if (isVp(text)) return readVp(text, name);
  const json = /^[[{]/.test(text) ? parseJson(text) : undefined;
  const entries = [json].flat();
  const first = entries.at(0);
  if (typeof first === 'object' && first !== null) {
    if ('format' in first && first.format === OWN_FORMAT) return readOwnFormat(json);
    if ('volumeProperties' in first) return readVpJson(json, name);
    if (isParaView(first)) return readParaView(entries, name);
  }
  throw new InputError(
    'It is not a transfer function of Voxlume, 3D Slicer (.vp, .vp.json, presets.xml) or ParaView (.json).',
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`The JSON is damaged or cut short: ${printable((error as SyntaxError).message)}`);
  }
}
