import { InputError } from '../volume/input-error.ts';

/** The volume of this id, or without one the first, and the others that were found with it. */
export function chooseSeries<Found extends { readonly id: string }>(
  found: readonly Found[],
  series?: string,
): { chosen: Found; others: Found[] } {
  const chosen = found.find(({ id }) => series === undefined || id === series);
  if (chosen) return { chosen, others: found.filter((other) => other !== chosen) };
  const ids = found.map(({ id }) => `"${id}"`).join(', ');
  throw new InputError(`There is no series "${series ?? ''}". The input holds ${ids}.`);
}
