import { XmlElement, parseXml } from '@rgrove/parse-xml';
import { InputError } from '../../volume/input-error.ts';

export type { XmlElement };

/** The root element. Workers and Node have no DOMParser. */
export function parseXmlRoot(text: string): XmlElement {
  let root: XmlElement | null;
  try {
    root = parseXml(text.replace(/\0[^]*/, '').trim(), { ignoreUndefinedEntities: true }).root;
  } catch (error) {
    throw new InputError(`The XML is damaged or cut short: ${(error as Error).message.split('\n')[0]}.`);
  }
  if (!root) throw new InputError('The XML is empty.');
  return root;
}

/** The elements of this name at any depth, in order, whatever their namespace prefix. */
export function elementsNamed(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).flatMap((child) => {
    if (!(child instanceof XmlElement)) return [];
    return child.name.replace(/^.*:/, '') === name ? [child] : elementsNamed(child, name);
  });
}

export function attribute(element: XmlElement | undefined, name: string): string | undefined {
  return element?.attributes[name];
}
