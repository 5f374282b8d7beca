/** Input that cannot be used. The message names the cause and is fit to show to the user as it is. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
