import { InputError } from '../../volume/input-error.ts';

const singleBytes = new TextDecoder('latin1');
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** One character per byte, so that positions in the text are positions in the file. */
export function byteString(bytes: Uint8Array): string {
  return singleBytes.decode(bytes);
}

/** The UTF-16 byte order of text that starts in the Latin alphabet, with or without a mark. */
export function utf16Encoding(head: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const isText = (byte: number): boolean => (byte >= 9 && byte <= 13) || (byte >= 32 && byte < 127);
  const startsAs = (low: number, high: number): boolean =>
    (head[low] === 0xff && head[high] === 0xfe && head[2 + high] === 0) ||
    [0, 2, 4, 6].every((at) => isText(head[at + low]) && head[at + high] === 0);
  if (startsAs(0, 1)) return 'utf-16le';
  return startsAs(1, 0) ? 'utf-16be' : undefined;
}

/** Text in UTF-8 or UTF-16, else in the Western Windows code page, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return utf8.decode(bytes);
  } catch {
    // Unless it streams, Node 20 decodes this code page as Latin-1, which lacks œ and €.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

export function isWebPage(text: string): boolean {
  return /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body|script|meta)\b/i.test(text);
}

/** A file's own text for a message: short, and with nothing that a terminal would act on. */
export function quoted(text: string): string {
  const plain = printable(text);
  return `"${plain.length > 80 ? `${plain.slice(0, 80)}…` : plain}"`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** A number as C or Fortran prints it, or undefined. Unlike `Number`, it takes no blank or hexadecimal. */
export function parseNumber(word: string): number | undefined {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word)) return Number(word);
  if (/^[+-]?(nan(\(\w*\))?|1\.#(qnan|ind)\d*)$/i.test(word)) return NaN;
  if (/^[+-]?(inf(inity)?|1\.#inf\d*)$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

/** Exactly `count` numbers. The count settles whether commas part the numbers or mark decimals. */
export function parseNumbers(text: string, count: number, field: string): number[] {
  const plain = text.trim().replaceAll('\u2212', '-');
  const readings = [plain.split(/[\s,;]+/), plain.split(/[\s;]+/).map((word) => word.replace(',', '.'))];
  const numbers = readings.find((words) => words.length === count)?.map(parseNumber);
  if (numbers?.every((number) => number !== undefined)) return numbers;
  const wanted = count === 1 ? 'a number' : `${count} numbers`;
  throw new InputError(`The header's "${field}" should be ${wanted}, but is ${quoted(text.trim())}.`);
}
