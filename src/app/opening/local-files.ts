import type { InputFile } from '../../formats/reader.ts';
import { isDataFileName } from '../../scene/anonymous.ts';
import { pickFiles } from '../files.ts';

interface FileNaming {
  /** For the scene. It is a file's own only if that is a volume's or a mesh's. */
  readonly name: string;
  /** For the screen. */
  readonly title: string;
  /** Without the folder that holds them all. */
  readonly paths: readonly string[];
}

export function nameFiles(given: readonly string[]): FileNaming {
  const folder = given[0].slice(0, given[0].indexOf('/') + 1);
  if (folder && given.every((path) => path.startsWith(folder))) {
    const paths = given.map((path) => path.slice(folder.length));
    return { name: 'local files', title: folder.slice(0, -1), paths };
  }
  // A header and its data file go by the header's name.
  const named = given.length <= 2 ? given.filter(isDataFileName) : [];
  const headers = named.length > 1 ? named.filter((path) => !/\.raw(\.gz)?$/i.test(path)) : named;
  if (headers.length === 1) return { name: headers[0], title: headers[0], paths: given };
  return { name: 'local files', title: given.length > 1 ? `${given.length} files` : given[0], paths: given };
}

/** Empty if the user cancels. */
export async function pickLocal(what: 'files' | 'folder'): Promise<InputFile[]> {
  const files = await pickFiles(what === 'files' ? { multiple: true } : { webkitdirectory: true });
  return files.map((file) => ({ path: file.webkitRelativePath || file.name, blob: file }));
}

/** Must be called during the drop event, after which the browser empties the list. */
export async function filesOfDrop({ items }: DataTransfer): Promise<InputFile[]> {
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const lists = dropped.map(async ({ entry, file }) => {
    if (entry?.isDirectory) return filesBelow(entry);
    return file ? [{ path: file.name, blob: file }] : [];
  });
  return (await Promise.all(lists)).flat();
}

async function filesBelow(entry: FileSystemEntry): Promise<InputFile[]> {
  if (entry.isFile) {
    const blob = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), blob }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const lists: InputFile[][] = [];
  // A folder is handed out a hundred entries at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return lists.flat();
    const visible = batch.filter(({ isFile, name }) => isFile || !name.startsWith('.'));
    lists.push(...(await Promise.all(visible.map(filesBelow))));
  }
}
