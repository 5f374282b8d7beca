const identities = new WeakMap<object, number>();
let count = 0;

/** A number that no other object has, for use in a key. It does not keep the object alive. */
export function identityOf(object: object): number {
  const identity = identities.get(object) ?? count++;
  identities.set(object, identity);
  return identity;
}
