import { type DrawnMesh, meshCorners } from '../../scene/meshes.ts';
import type { SceneMesh } from '../../scene/schema.ts';
import { boundsOf } from '../../volume/geometry.ts';
import type { MeshSpace } from '../../volume/mesh.ts';
import type { Scan } from '../../volume/scan.ts';
import { worldCorners } from '../../volume/volume.ts';
import type { Notice } from '../workbench.ts';
import { boxesMeet } from './layering.ts';
import type { Opener } from './opener.ts';

const OTHER_SPACE = { ras: 'lps', lps: 'ras' } as const;

export function liesOutside(drawn: DrawnMesh, scans: readonly Scan[]): boolean {
  const box = boundsOf(meshCorners(drawn));
  return !scans.some(({ volume }) => boxesMeet(box, boundsOf(worldCorners(volume))));
}

/** Says of the scene's meshes at these places what was set aside or assumed, and which lie outside the scans. */
export function announceMeshes(opener: Opener, places: readonly number[]): void {
  const { workbench } = opener;
  const [{ meshes: drawn, scans }] = workbench.viewer.views;
  const entries = workbench.viewer.scene?.meshes ?? [];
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
    const space = OTHER_SPACE[drawn[outside[0]].space];
    const wouldFit = outside.every((place) => !liesOutside({ ...drawn[place], space }, scans));
    const advice = wouldFit
      ? `Read as ${space.toUpperCase()}, it would not.`
      : 'Meshes are placed by their own coordinates, and are not registered.';
    workbench.notify({
      kind: 'warning',
      text: `${titleOf(outside)}: The surface lies wholly outside the scan. ${advice}`,
      action: wouldFit ? switching(outside, space) : undefined,
    });
  }
}
