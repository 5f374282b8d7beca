import { InputError } from '../volume/input-error.ts';
import { parseNumbers, quoted } from './bytes/text.ts';

/** No text header is this long, so one that goes on is damaged. */
export const MAX_HEADER_LINES = 200_000;

const keyOf = (name: string): string => name.toLowerCase().replace(/\s/g, '');

/** The named fields of a text header. Case and spaces in a name do not count. */
export class HeaderFields {
  readonly #values = new Map<string, string>();
  readonly #conflicts = new Set<string>();

  set(name: string, written: string): void {
    const value = unquoted(written.replace(/\s#\s.*/, ''));
    if (value === '') return;
    const earlier = this.#values.get(keyOf(name));
    if (earlier !== undefined && earlier !== value) this.#conflicts.add(keyOf(name));
    this.#values.set(keyOf(name), value);
  }

  /** The first of these names for one field that the header has. */
  text(...names: string[]): string | undefined {
    const name = names.find((candidate) => this.#values.has(keyOf(candidate)));
    if (name === undefined) return undefined;
    if (this.#conflicts.has(keyOf(name)))
      throw new InputError(`The header gives two different values for "${name}".`);
    return this.#values.get(keyOf(name));
  }

  required(name: string): string {
    const text = this.text(name);
    if (!text) throw new InputError(`The header has no "${name}". It is incomplete or cut short.`);
    return text;
  }

  numbers(count: number, ...names: string[]): number[] | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : parseNumbers(text, count, names[0]);
  }

  number(name: string): number | undefined {
    return this.numbers(1, name)?.[0];
  }

  /** How many axes the field gives, which sets the length of other fields. */
  rank(name: string): number {
    const [rank] = parseNumbers(this.required(name), 1, name);
    if (Number.isInteger(rank) && rank >= 1 && rank <= 16) return rank;
    throw new InputError(`The header gives an impossible number of dimensions: ${rank}.`);
  }
}

/** What `text` stands for, by the first pattern that matches all of it. */
export function lookUp<T>(what: string, text: string, choices: readonly (readonly [RegExp, T])[]): T {
  const plain = text.trim().toLowerCase().replace(/\s+/g, ' ');
  const choice = choices.find(([pattern]) => new RegExp(`^(${pattern.source})$`).test(plain));
  if (!choice) throw new InputError(`The ${what} ${quoted(text)} is not supported.`);
  return choice[1];
}

/** Without the quotes that a person may put around a value. */
export function unquoted(text: string): string {
  return text.trim().replace(/^"([^"]*)"$/, '$1');
}
