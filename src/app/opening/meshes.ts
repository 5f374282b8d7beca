import { nameOf } from '../../formats/paths.ts';
import type { InputFile } from '../../formats/reader.ts';
import { meshFilesAmong } from '../../mesh/read/recognise.ts';
import { MOST_MESHES, type Scene, type SceneMesh, type Source } from '../../scene/schema.ts';
import { meshSourcesOf, sourceKey } from '../../scene/sources.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Attempt, Opener } from './opener.ts';

/** What lies in a folder of meshes, and is not meant to be opened. */
const BYSTANDER = /(^|\/)\.[^/]*$|\.(txt|md|csv|pdf|png|jpe?g|mtl|ini|db)$/i;

/** Makes a source of each mesh among the files, and gives the others back. */
export async function takeMeshes(
  opener: Opener,
  files: readonly InputFile[],
): Promise<{ meshes: Source[]; others: InputFile[] }> {
  const found = await meshFilesAmong(files);
  if (found.length > MOST_MESHES) throw tooManyError();
  const others = files.filter((file) => !found.includes(file));
  return {
    meshes: found.map((file) => opener.addFiles([{ ...file, path: nameOf(file.path) }])),
    others: found.length > 0 && others.every(({ path }) => BYSTANDER.test(path)) ? [] : others,
  };
}

/** Those that can be read. Each of the others is reported. */
export async function loadMeshes<Entry extends SceneMesh>(
  { workbench }: Opener,
  attempt: Attempt,
  meshes: readonly Entry[],
): Promise<Entry[]> {
  const { signal, onProgress } = attempt;
  const loaded: Entry[] = [];
  for (const mesh of meshes) {
    try {
      await workbench.viewer.library.loadMesh(mesh, { signal, onProgress });
      loaded.push(mesh);
    } catch (error) {
      signal.throwIfAborted();
      workbench.report(error);
    }
  }
  return loaded;
}

export async function addMeshes(
  opener: Opener,
  attempt: Attempt,
  meshes: readonly SceneMesh[],
): Promise<void> {
  const loaded = await loadMeshes(opener, attempt, meshes);
  if (loaded.length > 0) await attempt.show(() => withMeshes(opener.workbench.viewer.scene, loaded));
}

export function withMeshes(scene: Scene | undefined, meshes: readonly SceneMesh[]): Scene {
  if (!scene) throw new InputError('A mesh is drawn with a scan. Open the scan first, or the two together.');
  const all = [...(scene.meshes ?? []), ...meshes];
  if (all.length > MOST_MESHES) throw tooManyError();
  return { ...scene, meshes: all };
}

/** For the meshes of an earlier visit, whose files the page cannot reach by itself. */
export function offerMeshes(opener: Opener, meshes: readonly SceneMesh[]): void {
  const run = (): void =>
    void opener.run(async (attempt) => {
      const { askForSources } = await import('./missing-sources.ts');
      const found = await askForSources(
        opener,
        { layers: [], meshes },
        meshSourcesOf({ meshes }),
        attempt.signal,
      );
      await addMeshes(opener, attempt, placedMeshes(meshes, found));
    });
  opener.workbench.notify({
    kind: 'info',
    text: `This scene also had ${meshes.length === 1 ? 'a mesh, which has' : `${meshes.length} meshes, which have`} to be opened again.`,
    action: { label: 'Choose…', run },
  });
}

/** Those that have a source under their key, with that source. */
export function placedMeshes(meshes: readonly SceneMesh[], found: ReadonlyMap<string, Source>): SceneMesh[] {
  return meshes.flatMap((mesh) => {
    const source = found.get(sourceKey(mesh))?.source;
    return source === undefined ? [] : [{ ...mesh, source }];
  });
}

function tooManyError(): InputError {
  return new InputError(`A scene holds at most ${MOST_MESHES} meshes.`);
}
