import { InputError } from '../../volume/input-error.ts';
import type { ByteReader } from '../bytes/byte-reader.ts';
import { byteString, quoted } from '../bytes/text.ts';
import { HeaderFields, MAX_HEADER_LINES, unquoted } from '../header-fields.ts';

export interface NrrdHeader {
  readonly fields: HeaderFields;
  /** The free "key:=value" pairs. */
  readonly pairs: ReadonlyMap<string, string>;
  /** The names that follow "data file: LIST". */
  readonly listedFiles: readonly string[];
  readonly length: number;
}

const MORE_HEADER =
  /^\s*(#.*\s+)?(type|dimension|sizes|spacings|space[a-z ]*|kinds|endian|encoding|data ?file|(byte|line) ?skip|units)[ \t]*:/i;

export async function readHeader(reader: ByteReader): Promise<NrrdHeader> {
  const fields = new HeaderFields();
  const pairs = new Map<string, string>();
  const listedFiles: string[] = [];
  let started = false;
  for (let count = 0; count < MAX_HEADER_LINES; count++) {
    const line = (await reader.line())?.trim();
    const dataFile = fields.text('data file');
    // A blank line ends the header, unless a person left it between fields.
    const isEnd =
      line === '' && started && !dataFile && !MORE_HEADER.test(byteString(await reader.peek(256)));
    if (line === undefined || isEnd) return { fields, pairs, listedFiles, length: reader.position };
    if (line === '' || line.startsWith('#')) continue;

    const colon = line.indexOf(':');
    if (!started) started = true;
    else if (dataFile && isList(dataFile)) listedFiles.push(unquoted(line));
    else if (colon < 0)
      throw new InputError(`Line ${count + 1} of the header is ${quoted(line)}, not "name: value".`);
    else if (line[colon + 1] === '=') pairs.set(line.slice(0, colon), line.slice(colon + 2));
    else fields.set(line.slice(0, colon), line.slice(colon + 1));
  }
  throw new InputError('The header is damaged: it does not end.');
}

export function isList(dataFile: string): boolean {
  return /^LIST(\s+\d+)?$/.test(dataFile);
}
