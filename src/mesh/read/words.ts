import { decodeText, parseNumber, quoted } from '../../formats/bytes/text.ts';
import { cutShortError } from '../../formats/errors.ts';
import { formatBytes } from '../../formats/limits.ts';
import { InputError } from '../../volume/input-error.ts';

/** Engines hold no longer string. */
const MOST_TEXT_BYTES = 2 ** 29 - 2 ** 10;

/** Reads text a word at a time, and knows which line to blame. */
export class Words {
  readonly text: string;
  /** DOS ends a text with Ctrl+Z, and some programs pad it with zeros. */
  // eslint-disable-next-line no-control-regex
  readonly #word = /[^\s\0\x1a]+/g;
  #position = 0;

  constructor(bytes: Uint8Array) {
    if (bytes.length > MOST_TEXT_BYTES)
      throw new InputError(`A mesh in text may take ${formatBytes(MOST_TEXT_BYTES)}. Save it as binary.`);
    this.text = decodeText(bytes);
  }

  /** Undefined at the end. */
  next(): string | undefined {
    this.#word.lastIndex = this.#position;
    const word = this.#word.exec(this.text)?.[0];
    this.#position = word === undefined ? this.text.length : this.#word.lastIndex;
    return word;
  }

  /** `part` is what the file would end in the middle of. Programs write decimal commas in some countries. */
  number(part: string): number {
    const word = this.next();
    if (word === undefined) throw cutShortError(part);
    const number =
      parseNumber(word) ?? parseNumber(word.replace(/(?<=\d),(?=\d)/, '.').replace('\u2212', '-'));
    if (number === undefined) throw this.error(`has ${quoted(word)} where a number should be.`);
    return number;
  }

  /** Moves to the end of the next match, or of the text, and returns what it has passed. */
  skipPast(pattern: RegExp): string {
    const search = new RegExp(pattern, `g${pattern.flags}`);
    const start = (search.lastIndex = this.#position);
    this.#position = search.test(this.text) ? search.lastIndex : this.text.length;
    return this.text.slice(start, this.#position);
  }

  /** About the last word, which may be only the start of one if nothing follows it. */
  error(problem: string): InputError {
    if (this.#position === this.text.length) return cutShortError('a line');
    const breaks = /\r\n?|\n/g;
    let line = 1;
    while (breaks.test(this.text) && breaks.lastIndex < this.#position) line++;
    return new InputError(`Line ${line} ${problem}`);
  }
}
