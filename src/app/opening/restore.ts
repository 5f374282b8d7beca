import type { InputFile } from '../../formats/reader.ts';
import { anonymous, isNeutralName, neutralMeshName, neutralName } from '../../scene/anonymous.ts';
import { MOST_MESHES, type Scene, type SceneMesh, type Source } from '../../scene/schema.ts';
import { allSourcesOf, meshSourcesOf, replaceSources, sourceKey, sourcesOf } from '../../scene/sources.ts';
import { loadMeshes, offerMeshes, placedMeshes } from './meshes.ts';
import { askForSources, withFiles } from './missing-sources.ts';
import type { Attempt, Opener } from './opener.ts';
import { needsNoAsking } from './sample-sources.ts';

/**
 * Opens a scene from a file, a picture or a link. Its sources are looked for among the `beside` files, then among
 * those that are open, and else asked for.
 */
export async function restoreScene(
  opener: Opener,
  attempt: Attempt,
  scene: Scene,
  beside: readonly InputFile[] = [],
): Promise<void> {
  await show(opener, attempt, scene, findSources(opener, scene, beside), allSourcesOf(scene));
}

/** Opens a scene of an earlier visit. The meshes that are open stay, and those that are missing are only offered. */
export async function resumeScene(opener: Opener, attempt: Attempt, scene: Scene): Promise<void> {
  const found = findSources(opener, scene, []);
  const { meshes = [] } = scene;
  const kept = placedMeshes(meshes, found).map(({ source }) => source);
  const others = opener.workbench.viewer.scene?.meshes?.filter(({ source }) => !kept.includes(source));
  await show(opener, attempt, scene, found, sourcesOf(scene), others);
  const missing = meshes.filter((mesh) => !found.has(sourceKey(mesh)));
  if (missing.length > 0) offerMeshes(opener, missing);
}

/** By the keys that they have in the scene. */
function findSources(opener: Opener, scene: Scene, beside: readonly InputFile[]): Map<string, Source> {
  const aliases = aliasesOf(opener);
  const found = new Map<string, Source>();
  for (const source of allSourcesOf(scene)) {
    const files = filesNamed(source.source, beside);
    const known =
      files.length > 0
        ? withFiles(opener, source, files)
        : (aliases.get(isNeutralName(source.source) ? source.source : sourceKey(source)) ??
          (needsNoAsking(source) ? source : undefined));
    if (known) found.set(sourceKey(source), known);
  }
  return found;
}

async function show(
  opener: Opener,
  attempt: Attempt,
  scene: Scene,
  found: Map<string, Source>,
  needed: readonly Source[],
  furtherMeshes: readonly SceneMesh[] = [],
): Promise<void> {
  const { workbench } = opener;
  const { library } = workbench.viewer;
  const missing = needed.filter((source) => !found.has(sourceKey(source)));
  if (missing.length > 0) {
    for (const [key, source] of await askForSources(opener, scene, missing, attempt.signal))
      found.set(key, source);
  }

  const placeOf = (source: Source): Source => found.get(sourceKey(source)) ?? source;
  for (const source of sourcesOf(scene))
    found.set(sourceKey(source), (await attempt.load(placeOf(source)))[0]);
  const placed = [...placedMeshes(scene.meshes ?? [], found), ...furtherMeshes].slice(0, MOST_MESHES);
  const meshes = await loadMeshes(opener, attempt, placed);
  await attempt.show({ ...replaceSources(scene, placeOf), meshes: meshes.length > 0 ? meshes : undefined });

  const warnOfOther = (
    kind: string,
    sources: readonly Source[],
    nameOf: (source: Source) => string,
  ): void => {
    const differs = (source: Source): boolean =>
      isNeutralName(source.source) &&
      library.isLoaded(placeOf(source)) &&
      source.source !== nameOf(placeOf(source));
    if (sources.some(differs))
      workbench.notify({ kind: 'warning', text: `These settings were made for a different ${kind}.` });
  };
  warnOfOther('scan', sourcesOf(scene), (source) => neutralName(library.scanOf(source)));
  warnOfOther('mesh', meshSourcesOf(scene), (source) => neutralMeshName(library.meshOf(source)));
}

/** The open sources, under the names that they would have in a scene that has left the page. */
function aliasesOf({ workbench }: Opener): Map<string, Source> {
  const { scene, library } = workbench.viewer;
  if (!scene) return new Map();
  const { scanOf, meshOf } = library;
  const saved = (part: Scene): Source =>
    allSourcesOf(anonymous(part, scanOf, { meshOf, addresses: true, fileNames: true }))[0];
  const names = [
    ...sourcesOf(scene).map(
      (source) => [source, neutralName(scanOf(source)), saved({ layers: [source] })] as const,
    ),
    ...meshSourcesOf(scene).map(
      (source) => [source, neutralMeshName(meshOf(source)), saved({ layers: [], meshes: [source] })] as const,
    ),
  ];
  return new Map(
    // Of two that share a name, the first one has it.
    names.toReversed().flatMap(([source, neutral, disclosed]): [string, Source][] => [
      [neutral, source],
      [sourceKey(disclosed), source],
    ]),
  );
}

/** The folder of that name, or the file with any data file that shares its stem. */
function filesNamed(name: string, files: readonly InputFile[]): InputFile[] {
  const path = name.replace(/^\.\/|\/$/g, '');
  if (!files.some((file) => file.path === path))
    return files.filter((file) => file.path.startsWith(`${path}/`));
  const stem = /^(.*\.)(hdr|nhdr|mhd)$/i.exec(path)?.[1];
  return files.filter((file) => (stem ? file.path.startsWith(stem) : file.path === path));
}
