/** A command line that makes no sense. The message says what is wrong with it. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
