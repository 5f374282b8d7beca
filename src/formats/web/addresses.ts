import { InputError } from '../../volume/input-error.ts';
import { outsideError } from '../input.ts';

export function parseAddress(url: string): URL {
  const base = 'location' in globalThis ? location.href : undefined;
  const address = URL.canParse(url, base) ? new URL(url, base) : undefined;
  if (address && /^(https?|blob|data):$/.test(address.protocol)) return address;
  throw new InputError(`"${url}" is not a web address. It should start with https://.`);
}

/** True if a server is behind it, which may have more files. */
export function isServed({ protocol }: URL): boolean {
  return /^https?:$/.test(protocol);
}

/** The query goes along, because it often holds the token that grants access to the whole folder. */
export function besideAddress(base: URL, relativePath: string): URL {
  const parts = relativePath.split('/');
  if (parts.includes('..')) throw outsideError(relativePath);
  const address = new URL(`./${parts.map(encodeURIComponent).join('/')}`, base);
  address.search = base.search;
  return address;
}
