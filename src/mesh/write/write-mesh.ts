import type { MeshSpace } from '../../volume/mesh.ts';
import { transformed } from '../arrays.ts';
import { RAS_FROM_LPS } from '../space.ts';
import type { Surface } from '../surface.ts';
import { writeGlb } from './glb.ts';
import { writePly } from './ply.ts';
import { writeStl } from './stl.ts';

const WRITERS = { stl: writeStl, ply: writePly, glb: writeGlb };

export type MeshFormat = keyof typeof WRITERS;

export function isMeshFormat(name: string): name is MeshFormat {
  return Object.hasOwn(WRITERS, name);
}

/** The file holds the shapes, the labels' names and colours, and its space: nothing of the scan or the patient. */
export function writeMesh(
  surfaces: readonly Surface[],
  format: MeshFormat,
  space: MeshSpace,
): Uint8Array<ArrayBuffer> {
  const placed =
    space === 'ras'
      ? surfaces
      : surfaces.map((surface) => ({ ...surface, positions: transformed(surface.positions, RAS_FROM_LPS) }));
  return WRITERS[format](placed, space);
}
