/** Puts each item into the latest group whose first member it is like. */
export function cluster<Item>(items: readonly Item[], alike: (first: Item, item: Item) => boolean): Item[][] {
  const groups: Item[][] = [];
  for (const item of items) {
    const group = groups.findLast(([first]) => alike(first, item));
    if (group) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

/** Unlike spreading into Math.max, this takes any number of values. */
export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), -Infinity);
}

export function smallest(values: readonly number[]): number {
  return values.reduce((least, value) => Math.min(least, value), Infinity);
}

export function quantile(values: readonly number[], fraction: number): number {
  return Float64Array.from(values).sort()[Math.floor((values.length - 1) * fraction)];
}

export function gapsBetween(values: readonly number[]): number[] {
  return values.slice(1).map((value, index) => value - values[index]);
}
