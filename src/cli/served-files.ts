import { randomBytes } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { FileBytes } from '../formats/bytes/source.ts';
import type { InputFile } from '../formats/reader.ts';
import { isMeshName } from '../mesh/read/names.ts';
import { isMeshFile } from '../mesh/read/recognise.ts';
import { isNeutralName } from '../scene/anonymous.ts';
import type { Source } from '../scene/schema.ts';
import { allSourcesOf, isUrl, replaceSources, sampleIdOf, sourceKey } from '../scene/sources.ts';
import { isSceneFile } from '../viewer/scene-file.ts';
import { zipOf } from './folder-zip.ts';
import { type LocalFile, type LocalScan, localScanAt } from './local-scan.ts';
import { inputFromPath } from './open-path.ts';
import { readScene } from './open-scene.ts';
import { type Route, bodyOf } from './server.ts';
import { UsageError } from './usage-error.ts';

/** More files than this go as one zip, which keeps the page's address short. */
const MOST_ADDRESSES = 8;
/** Series ids that are not paths. */
const TOP_OF_STORE = 'Zarr store';
const DICOM_SERIES = /^series-[^./]*$/;

const isLocal = (source: Source): boolean => !isUrl(source) && sampleIdOf(source) === undefined;
const encoded = (path: string): string => path.split('/').map(encodeURIComponent).join('/');

/** Gives the user's paths addresses. No other file has one, so no request can reach any. */
export class ServedFiles {
  /** By their paths from the page's folder. */
  readonly routes = new Map<string, Route>();
  /** Others who use this machine can reach the port, but cannot guess this. */
  readonly #secret = randomBytes(12).toString('base64url');
  #folderCount = 0;

  /** Returns the query that makes the page open the paths. */
  async add(paths: readonly string[]): Promise<URLSearchParams> {
    const meshes: string[] = [];
    const others: string[] = [];
    for (const path of paths) {
      const address = await this.#addMesh(path);
      if (address === undefined) others.push(path);
      else meshes.push(address);
    }
    if (meshes.length > 0 && others.length === 0)
      throw new UsageError('A mesh is drawn with a scan. Name the scan too.');
    const scene = others.find(isSceneFile);
    if (scene && meshes.length > 0) throw new UsageError(`${scene} can be opened only by itself.`);
    const query = await this.#addScans(others);
    for (const address of meshes) query.append('url', address);
    return query;
  }

  /** Undefined if the path is no mesh. The page knows a mesh by its address's ending, and then reads it by content. */
  async #addMesh(path: string): Promise<string | undefined> {
    if (!isLocal({ source: path })) return isMeshName(path.replace(/[?#].*/, '')) ? path : undefined;
    if (!existsSync(path) || !statSync(path).isFile()) return undefined;
    const open = async (): Promise<InputFile> => (await inputFromPath(path)).files[0];
    if (!(await isMeshFile(await open()))) return undefined;
    const name = basename(path) + (isMeshName(path) ? '' : '.stl');
    return this.#route(this.#newFolder() + name, async () => bodyOf((await open()).blob));
  }

  async #addScans(paths: readonly string[]): Promise<URLSearchParams> {
    const alone = paths.find((source) => isSceneFile(source) || sampleIdOf({ source }) !== undefined);
    if (alone && paths.length > 1) throw new UsageError(`${alone} can be opened only by itself.`);
    const local = paths.filter((source) => isLocal({ source }));
    if (alone && isSceneFile(alone))
      return new URLSearchParams({ scene: local.length > 0 ? await this.#addScene(alone) : alone });

    const scans: LocalScan[] = [];
    for (const path of local) scans.push(await localScanAt(path));
    // Of several addresses, the page fetches nothing that lies beside them.
    const goApart =
      (scans.length === 1 && paths.length === 1) ||
      (scans.length <= MOST_ADDRESSES &&
        scans.every(({ kind, files }) => kind === 'file' && files.length === 1));
    const addresses = goApart
      ? scans.map((scan) => this.#addScan(scan))
      : [this.#addZip('files', together(scans))];
    const remote = paths.filter((source) => !isLocal({ source }));
    return new URLSearchParams([...addresses, ...remote].map((address) => ['url', address]));
  }

  /** The page is given a copy of the scene, with the sources' addresses in place of their paths. */
  async #addScene(path: string): Promise<string> {
    const scene = await readScene(path, {});
    const served = new Map<string, Source>();
    for (const source of allSourcesOf(scene).filter(isLocal))
      served.set(sourceKey(source), await this.#addSource(source));
    const copy = new Blob([
      JSON.stringify(replaceSources(scene, (source) => served.get(sourceKey(source)) ?? source)),
    ]);
    return this.#route(`${this.#newFolder()}scene.json`, () => Promise.resolve(bodyOf(copy)));
  }

  async #addSource({ source, series, raw }: Source): Promise<Source> {
    // A scene that was saved without its file's name makes the page ask for the file.
    if (isNeutralName(basename(source)) && !existsSync(source))
      return { source: basename(source), series, raw };
    const found = await localScanAt(source);
    // Only a listing finds a store's further images.
    const scan: LocalScan =
      found.kind === 'store' && series !== undefined ? { ...found, kind: 'folder' } : found;
    // But for DICOM, a series is named by its path, which in a zip starts with the zip's name.
    const isInZip = scan.kind === 'folder' && series !== undefined && !DICOM_SERIES.test(series);
    const inZip = `${scan.name}.zip${series === TOP_OF_STORE ? '' : `/${series ?? ''}`}`;
    return { source: `/${this.#addScan(scan)}`, series: isInZip ? inZip : series, raw };
  }

  /** A store is fetched by key, since only one of its levels is read. A folder goes as a zip. */
  #addScan({ kind, name, files }: LocalScan): string {
    if (kind === 'folder')
      return this.#addZip(
        name,
        files.map((file) => ({ ...file, path: file.path.slice(name.length + 1) })),
      );
    const folder = this.#newFolder();
    // The page knows a store by this ending.
    const servedName = kind === 'store' ? name.replace(/(\.zarr)?$/i, '.zarr') : name;
    for (const file of files) {
      const path = kind === 'store' ? servedName + file.path.slice(name.length) : file.path;
      this.#route(folder + path, async () => bodyOf(await file.open()));
    }
    return encoded(folder + servedName);
  }

  #addZip(name: string, files: readonly LocalFile[]): string {
    let zip: FileBytes | undefined;
    return this.#route(`${this.#newFolder()}${name}.zip`, async (isForPart) => {
      // The page asks for the whole first, so a reload shows files that have changed.
      if (!zip || !isForPart) {
        const current: LocalFile[] = [];
        for (const file of files) current.push({ ...file, size: (await file.open()).size });
        zip = zipOf(current);
      }
      return bodyOf(zip);
    });
  }

  #newFolder(): string {
    return `files/${this.#secret}/${++this.#folderCount}/`;
  }

  #route(path: string, open: Route): string {
    this.routes.set(path, open);
    return encoded(path);
  }
}

/** Files that lie side by side stay so, and those of other folders are kept apart from them. */
function together(scans: readonly LocalScan[]): LocalFile[] {
  const parents = [...new Set(scans.map(({ parent }) => parent))];
  const all = scans.flatMap(({ parent, files }) => {
    const folder = parents.length > 1 ? `${parents.indexOf(parent) + 1}/` : '';
    return files.map((file) => ({ ...file, path: folder + file.path }));
  });
  return [...new Map(all.map((file) => [file.path, file])).values()];
}
