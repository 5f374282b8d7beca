import { InputError } from '../../volume/input-error.ts';
import type { LabelInfo, LabelTable } from '../../volume/volume.ts';
import { viewOf } from '../bytes/source.ts';
import { decodeText } from '../bytes/text.ts';
import type { NiftiHeader } from './header.ts';

const LABEL_INTENTS = [1002, 1003];

/** From a Caret XML extension or the intent code. `extensions` is what follows the header. */
export async function labelsOf(
  header: NiftiHeader,
  extensions: Uint8Array,
  warnings: string[],
): Promise<LabelTable | undefined> {
  const xml = extensionTexts(extensions, header.littleEndian).find((text) => /<Label\s/.test(text));
  if (xml === undefined) return LABEL_INTENTS.includes(header.intent) ? new Map() : undefined;

  const [{ attribute, elementsNamed, parseXmlRoot }, { labelColor }] = await Promise.all([
    import('../bytes/xml.ts'),
    import('../label-color.ts'),
  ]);
  const table = new Map<number, LabelInfo>();
  try {
    for (const label of elementsNamed(parseXmlRoot(xml), 'Label')) {
      const key = Number(attribute(label, 'Key') ?? attribute(label, 'Index'));
      const channels = ['Red', 'Green', 'Blue'].map((name) => attribute(label, name));
      if (Number.isInteger(key)) table.set(key, { name: label.text.trim(), ...labelColor(channels, 1) });
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push('The label names in the header are damaged and were ignored.');
  }
  return table;
}

function extensionTexts(bytes: Uint8Array, littleEndian: boolean): string[] {
  const texts: string[] = [];
  if (!bytes[0]) return texts;
  for (let at = 4; at + 8 <= bytes.length;) {
    const size = viewOf(bytes).getInt32(at, littleEndian);
    if (size < 8) break;
    texts.push(decodeText(bytes.subarray(at + 8, at + size)));
    at += size;
  }
  return texts;
}
