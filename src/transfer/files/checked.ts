import * as z from 'zod/mini';
import en from 'zod/v4/locales/en.js';
import { printable } from '../../formats/bytes/text.ts';
import { InputError } from '../../volume/input-error.ts';

/** The value if it fits the schema. The error names the first field that does not. */
export function checked<Schema extends z.ZodMiniType>(schema: Schema, value: unknown): z.infer<Schema> {
  const result = schema.safeParse(value, { jitless: true, error: en().localeError });
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const fault = message.replace(/^(Invalid input|Too big|Too small): /, '');
  const place = path.length > 0 ? `"${z.core.toDotPath(path)}"` : 'The content';
  throw new InputError(printable(`${place} is not valid: ${fault}.`));
}

/** Runs `task`, and says in its InputError which part of the input was being read. */
export function within<T>(part: string, task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${printable(part)}: ${error.message}`) : error;
  }
}
