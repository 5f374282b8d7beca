import { type DrawnMesh, meshCorners } from '../scene/meshes.ts';
import { boundsOf, boxesMeet } from '../volume/geometry.ts';
import type { MeshSpace } from '../volume/mesh.ts';
import type { Scan } from '../volume/scan.ts';
import { worldCorners } from '../volume/volume.ts';

const OTHER_SPACE = { ras: 'lps', lps: 'ras' } as const;

export function liesOutside(drawn: DrawnMesh, scans: readonly Scan[]): boolean {
  const box = boundsOf(meshCorners(drawn));
  return !scans.some(({ volume }) => boxesMeet(box, boundsOf(worldCorners(volume))));
}

/** What to say of meshes that lie outside the scans, and the space in which none of them would. */
export function describeStrays(
  strays: readonly DrawnMesh[],
  scans: readonly Scan[],
): { warning: string; fittingSpace?: MeshSpace } {
  const space = OTHER_SPACE[strays[0].space];
  const wouldFit = strays.every((drawn) => !liesOutside({ ...drawn, space }, scans));
  const advice = wouldFit
    ? `Read as ${space.toUpperCase()}, it would not.`
    : 'Meshes are placed by their own coordinates, and are not registered.';
  return {
    warning: `The surface lies wholly outside the scan. ${advice}`,
    fittingSpace: wouldFit ? space : undefined,
  };
}
