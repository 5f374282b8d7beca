import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { InputError } from '../../volume/input-error.ts';
import type { Shell } from '../surface.ts';
import { compacted } from './compact.ts';
import { mended } from './mend.ts';

/** Keeps `share` of the triangles, or more if the surface would otherwise move by over `tolerance` mm. */
export async function simplified(shell: Shell, share: number, tolerance: number): Promise<Shell> {
  await MeshoptSimplifier.ready;
  const result = compacted(
    mended({ positions: shell.positions, triangles: fewerTriangles(shell, share, tolerance) }),
  );
  // A label of a voxel or two must not vanish.
  return result.triangles.length > 0 ? result : shell;
}

function fewerTriangles({ positions, triangles }: Shell, share: number, tolerance: number): Uint32Array {
  const target = 3 * Math.floor((share * triangles.length) / 3);
  try {
    return MeshoptSimplifier.simplify(triangles, positions, 3, target, tolerance, ['ErrorAbsolute'])[0];
  } catch (cause) {
    throw new InputError(
      `There is not enough memory to simplify ${triangles.length / 3} triangles. Crop the surface, or keep only its largest piece.`,
      { cause },
    );
  }
}
