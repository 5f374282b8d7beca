import { isWebPage, printable } from '../../formats/bytes/text.ts';
import { InputError } from '../../volume/input-error.ts';
import type { StoredLook } from '../stored-look.ts';
import { within } from './checked.ts';
import { readOwnFormat } from './own-format.ts';
import { isParaView, readParaView } from './paraview.ts';
import { OWN_FORMAT, isVp, textOf } from './recognise.ts';
import { readVpJson } from './slicer-json.ts';
import { readPresetsXml, readVp } from './slicer-text.ts';

/** Far more than any collection of presets takes. */
const MOST_BYTES = 16 << 20;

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
