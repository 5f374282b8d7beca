import { InputError } from '../volume/input-error.ts';
import type { ReadOptions } from './reader.ts';

export function cutShortError(part: string): InputError {
  return new InputError(
    `The file is cut short: it ends in the middle of ${part}. Copy or download it again.`,
  );
}

/** Runs a library's decoder, whose own messages mean nothing to a user. */
export async function decoding(codec: string, task: () => Promise<Uint8Array>): Promise<Uint8Array> {
  try {
    return await task();
  } catch {
    throw new InputError(`The ${codec} data is damaged.`);
  }
}

/**
 * Runs `task`, so that whatever goes wrong, a library's exception included, is an InputError that starts
 * with the file's name. Only an error that was not foreseen becomes the `cause`.
 */
export async function blaming<T>(
  name: string | undefined,
  { signal }: ReadOptions,
  task: () => Promise<T>,
): Promise<T> {
  try {
    return await task();
  } catch (thrown) {
    signal?.throwIfAborted();
    // A library may have wrapped an error of ours that passed through it.
    const error = thrown instanceof Error && thrown.cause instanceof InputError ? thrown.cause : thrown;
    if (error instanceof InputError && name === undefined) throw error;
    const prefix = name === undefined ? '' : `${name}: `;
    if (error instanceof InputError) throw new InputError(prefix + error.message, { cause: error.cause });
    throw new InputError(prefix + explain(error), { cause: error });
  }
}

function explain(error: unknown): string {
  const { name, message } = error instanceof Error ? error : new Error(String(error));
  if (/allocation failed|out of memory/i.test(message)) return 'There is not enough memory for this volume.';
  if (name === 'NotReadableError') return 'The file cannot be read. It may have changed, or be locked.';
  return `The data is damaged, or of a kind that cannot be read (${message}).`;
}
