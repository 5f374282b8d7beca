import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import type { Shell } from '../surface.ts';
import { compacted } from './compact.ts';
import { mended } from './mend.ts';

/** Keeps `share` of the triangles, or more if the surface would otherwise move by over `tolerance` mm. */
export async function simplified(shell: Shell, share: number, tolerance: number): Promise<Shell> {
  await MeshoptSimplifier.ready;
  const { positions, triangles } = shell;
  const target = 3 * Math.floor((share * triangles.length) / 3);
  const [fewer] = MeshoptSimplifier.simplify(triangles, positions, 3, target, tolerance, ['ErrorAbsolute']);
  const result = compacted(mended({ positions, triangles: fewer }));
  // A label of a voxel or two must not vanish.
  return result.triangles.length > 0 ? result : shell;
}
