export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** With its final slash, or empty at the top. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** Orders "slice2" before "slice10", the same in every locale. */
export const compareNaturally = new Intl.Collator('en', { numeric: true }).compare;

/** What the files of a numbered series have in common. */
export function namePattern(path: string): string {
  return folderOf(path) + nameOf(path).replace(/\d+/g, '#').toLowerCase();
}

/** The files that describe a Zarr group or array. Zarr fixes their names. */
export const ZARR_METADATA = ['zarr.json', '.zattrs', '.zarray'];

/** The last part of an address's path, as its file is called. */
export function nameInAddress({ protocol, pathname }: URL): string {
  if (protocol === 'data:') return 'data';
  const name = nameOf(pathname.replace(/\/+$/, ''));
  try {
    return nameOf(decodeURIComponent(name));
  } catch {
    return name;
  }
}
