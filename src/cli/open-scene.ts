import { dirname, isAbsolute, join } from 'node:path';
import { bytesOf } from '../formats/bytes/source.ts';
import { decodeText, printable } from '../formats/bytes/text.ts';
import { inputFromUrls } from '../formats/url-input.ts';
import { isMeshName } from '../mesh/read/names.ts';
import { readMesh } from '../mesh/read/read-mesh.ts';
import { parseSceneText } from '../scene/parse.ts';
import type { Scene, Source } from '../scene/schema.ts';
import {
  type MeshLookup,
  allSourcesOf,
  meshSourcesOf,
  isUrl,
  lookUpIn,
  replaceSources,
  sampleIdOf,
  sourceKey,
} from '../scene/sources.ts';
import { fetchScene, isSceneFile } from '../viewer/scene-file.ts';
import { InputError } from '../volume/input-error.ts';
import type { Mesh } from '../volume/mesh.ts';
import { type InputFlags, sourceOf } from './input-options.ts';
import { inputFromPath } from './open-path.ts';
import { clearProgress } from './progress.ts';
import { UsageError } from './usage-error.ts';

/** A scene file with its paths made good from here, or the plain scene of the volume at `path`. */
export async function readScene(path: string, flags: InputFlags): Promise<Scene> {
  const address = isUrl({ source: path }) && URL.canParse(path) ? new URL(path) : undefined;
  if (isMeshName(address?.pathname ?? path))
    throw new InputError(`This is a mesh, not a scan. To draw it with one, name it in a scene's "meshes".`);
  if (!isSceneFile(address?.pathname ?? path)) return { layers: [sourceOf(path, flags)] };
  const flag = Object.keys(flags).at(0);
  if (flag)
    throw new UsageError(`--${flag} describes a volume, but ${path} is a scene, which does so itself.`);
  if (address) return fetchRemoteScene(address);
  const [file] = (await inputFromPath(path)).files;
  return replaceSources(parseSceneText(decodeText(await bytesOf(file.blob))), (source) => {
    const isRelative = !isUrl(source) && sampleIdOf(source) === undefined && !isAbsolute(source.source);
    return isRelative ? { ...source, source: join(dirname(path), source.source) } : source;
  });
}

async function fetchRemoteScene(address: URL): Promise<Scene> {
  const scene = await fetchScene(address);
  const local = allSourcesOf(scene).find((source) => !isUrl(source) && sampleIdOf(source) === undefined);
  if (local)
    throw new InputError(`A scene from the web cannot open "${local.source}", which is no web address.`);
  return scene;
}

/** Warnings go to standard error. */
export async function readMeshes(scene: Scene): Promise<MeshLookup> {
  const meshes = new Map<string, Mesh>();
  for (const source of meshSourcesOf(scene)) {
    const { files } = await (isUrl(source) ? inputFromUrls([source.source]) : inputFromPath(source.source));
    if (files.length > 1) throw new InputError(`${source.source}: A mesh is one file, not a folder.`);
    const mesh = await readMesh(files[0]);
    const isAssumed =
      !mesh.space && scene.meshes?.some((entry) => entry.source === source.source && !entry.space);
    const assumed =
      'It does not say what space it is in, so RAS was assumed. Set its "space" to "ras" or "lps".';
    printWarnings(source, [...(mesh.warnings ?? []), ...(isAssumed ? [assumed] : [])]);
    meshes.set(sourceKey(source), mesh);
  }
  return lookUpIn(meshes);
}

export function printWarnings(source: Source, warnings: readonly string[]): void {
  clearProgress();
  // An address's query may hold a token.
  const name = isUrl(source) ? source.source.replace(/[?#].*/, '') : source.source;
  for (const warning of warnings) console.error(`warning: ${printable(`${name}: ${warning}`)}`);
}
