import type { InputFile } from '../../formats/reader.ts';
import { anonymous, isNeutralName, neutralName } from '../../scene/anonymous.ts';
import type { Scene, Source } from '../../scene/schema.ts';
import { replaceSources, sourceKey, sourcesOf } from '../../scene/sources.ts';
import { askForSources, withFiles } from './missing-sources.ts';
import type { Attempt, Opener } from './opener.ts';
import { needsNoAsking } from './sample-sources.ts';

/**
 * Opens a scene from a file, a picture, a link or storage. Its sources are looked for among the `beside`
 * files, then among the open scans, and else asked for.
 */
export async function restoreScene(
  opener: Opener,
  attempt: Attempt,
  scene: Scene,
  beside: readonly InputFile[] = [],
): Promise<void> {
  const { workbench } = opener;
  const { library, scene: open } = workbench.viewer;
  const aliases = aliasesOf(open ? sourcesOf(open) : [], opener);
  const found = new Map<string, Source>();
  for (const source of sourcesOf(scene)) {
    const files = filesNamed(source.source, beside);
    const known =
      files.length > 0
        ? withFiles(opener, source, files)
        : (aliases.get(isNeutralName(source.source) ? source.source : sourceKey(source)) ??
          (needsNoAsking(source) ? source : undefined));
    if (known) found.set(sourceKey(source), known);
  }
  const missing = sourcesOf(scene).filter((source) => !found.has(sourceKey(source)));
  if (missing.length > 0) {
    for (const [key, source] of await askForSources(opener, scene, missing, attempt.signal))
      found.set(key, source);
  }

  const placeOf = (source: Source): Source => found.get(sourceKey(source)) ?? source;
  for (const source of sourcesOf(scene))
    found.set(sourceKey(source), (await attempt.load(placeOf(source)))[0]);
  await attempt.show(replaceSources(scene, placeOf));

  const differs = (source: Source): boolean =>
    isNeutralName(source.source) && source.source !== neutralName(library.scanOf(placeOf(source)));
  if (sourcesOf(scene).some(differs))
    workbench.notify({ kind: 'warning', text: 'These settings were made for a different scan.' });
}

/** Loaded sources, under the names that they would have in a scene that has left the page. */
function aliasesOf(sources: readonly Source[], { workbench }: Opener): Map<string, Source> {
  const { scanOf } = workbench.viewer.library;
  return new Map(
    // Of two that share a name, the first one has it.
    sources.toReversed().flatMap((source): [string, Source][] => {
      const [saved] = anonymous({ layers: [source] }, scanOf, { addresses: true, fileNames: true }).layers;
      return [
        [neutralName(scanOf(source)), source],
        [sourceKey(saved), source],
      ];
    }),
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
