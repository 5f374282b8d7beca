import type { SceneMesh, Source } from '../../scene/schema.ts';
import { describeStrays, liesOutside } from '../../viewer/stray-meshes.ts';
import type { MeshSpace } from '../../volume/mesh.ts';
import type { Notice } from '../workbench.ts';
import type { Opener } from './opener.ts';

/** Says of the scene's meshes from these sources what was set aside or assumed, and which lie outside the scans. */
export function announceMeshes(opener: Opener, added: readonly Source[]): void {
  const { workbench } = opener;
  const [{ meshes: drawn, scans }] = workbench.viewer.views;
  const entries = workbench.viewer.scene?.meshes ?? [];
  const places = entries.flatMap((entry, place) =>
    added.some(({ source }) => source === entry.source) ? [place] : [],
  );
  const titleOf = (group: readonly number[]): string =>
    group.length === 1 ? opener.meshTitleOf(entries[group[0]]) : `${group.length} meshes`;
  function switching(group: readonly number[], space: MeshSpace): Notice['action'] {
    const sources = group.map((place) => entries[place].source);
    const switched = (entry: SceneMesh): SceneMesh =>
      sources.includes(entry.source) ? { ...entry, space } : entry;
    return {
      label: `Read as ${space.toUpperCase()}`,
      run: () => workbench.edit((scene) => ({ ...scene, meshes: scene.meshes?.map(switched) })),
    };
  }

  for (const place of places) {
    const { warnings = [] } = drawn[place].mesh;
    if (warnings.length > 0)
      workbench.notify({ kind: 'warning', text: `${titleOf([place])}: ${warnings.join(' ')}` });
  }
  const assumed = places.filter((place) => !entries[place].space && !drawn[place].mesh.space);
  if (assumed.length > 0) {
    workbench.notify({
      kind: 'info',
      text: `${titleOf(assumed)}: No space is stated, so RAS millimetres were assumed. Many medical programs write LPS.`,
      action: switching(assumed, 'lps'),
    });
  }
  const outside = places.filter((place) => liesOutside(drawn[place], scans));
  if (outside.length > 0) {
    const strays = outside.map((place) => drawn[place]);
    const { warning, fittingSpace } = describeStrays(strays, scans);
    workbench.notify({
      kind: 'warning',
      text: `${titleOf(outside)}: ${warning}`,
      action: fittingSpace && switching(outside, fittingSpace),
    });
  }
}
