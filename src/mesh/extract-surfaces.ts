import type { ReadOptions } from '../formats/reader.ts';
import { clamp, spacingOf } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { worldCorners } from '../volume/volume.ts';
import { type Marched, march } from './extract/march.ts';
import { flatFacesOf } from './refine/flat-faces.ts';
import { largestPiece } from './refine/largest-piece.ts';
import { smoothing } from './refine/smooth.ts';
import type { Extraction, Field, Shell, SliceReader, Surface, SurfaceRequest } from './surface.ts';

const CLEARANCES = { least: 1 / 512, most: 1 / 4 };
/** Eight steps of a 32-bit float, as a share of its value. */
const RESOLUTION = 2 ** -20;

export async function extractSurfaces(
  request: SurfaceRequest,
  read: SliceReader,
  options: ReadOptions = {},
): Promise<Extraction> {
  const needed = clearanceNeeded(request.field);
  const clearance = clamp(needed, CLEARANCES.least, CLEARANCES.most);
  const marched = await march(request, read, clearance, options);
  if (marched.length === 0) throw nothingInsideError(request);

  const before = marched.reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
  const surfaces: Surface[] = [];
  let done = 0;
  for (const raw of marched) {
    const weight = raw.triangles.length / 3 / before;
    const { positions, triangles } = await refined(raw, request, clearance, (stage, fraction) => {
      options.onProgress?.(marched.length > 1 ? 'Refining' : stage, done + weight * fraction);
      options.signal?.throwIfAborted();
    });
    done += weight;
    surfaces.push({ positions, triangles, label: raw.label });
  }
  const blurred =
    'The voxels are so small for their distance from the origin that 32-bit coordinates distort the surface.';
  return { surfaces, warnings: needed > CLEARANCES.most ? [blurred] : [] };
}

async function refined(
  raw: Marched,
  request: SurfaceRequest,
  clearance: number,
  report: (stage: string, fraction: number) => void,
): Promise<Shell> {
  const { field, largest, smoothing: passes = 0, share = 1 } = request;
  const spacing = spacingOf(field.worldFromVoxel);
  if (largest) report('Finding the largest piece', 0);
  const shell = largest ? largestPiece(raw) : raw;
  if (passes > 0) {
    const faces = flatFacesOf(shell.positions, request, 1.5 * clearance * Math.max(...spacing));
    for (const fraction of smoothing(shell, faces, passes)) report('Smoothing', fraction);
  }
  if (share >= 1) return shell;
  report('Simplifying', 1);
  const { simplified } = await import('./refine/simplify.ts');
  return simplified(shell, share, Math.min(...spacing) / 2);
}

/** The share of a voxel by which vertices must differ, to stay apart in a file's 32-bit floats. */
function clearanceNeeded(field: Field): number {
  const farthest = Math.max(...worldCorners(field).flat().map(Math.abs));
  return (RESOLUTION * farthest) / Math.min(...spacingOf(field.worldFromVoxel));
}

function nothingInsideError({ inside, crop, clipPlanes }: SurfaceRequest): InputError {
  const place = crop || clipPlanes?.length ? ' that the crop and the clip planes leave' : '';
  if (typeof inside === 'number') return new InputError(`No voxel${place} reaches ${inside}.`);
  return new InputError(
    `No voxel${place} has ${inside.length === 1 ? `label ${inside[0].value}` : 'any of these labels'}.`,
  );
}
