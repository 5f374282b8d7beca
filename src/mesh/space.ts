import { affineFromAxes } from '../volume/geometry.ts';
import type { MeshSpace } from '../volume/mesh.ts';

/** The words that 3D Slicer writes in a header, and looks for. */
export function spaceMark(space: MeshSpace): string {
  return `SPACE=${space.toUpperCase()}`;
}

export function spaceMarkedIn(header: string): MeshSpace | undefined {
  return /\bSPACE\s*=\s*(RAS|LPS)/i.exec(header)?.[1].toLowerCase() as MeshSpace | undefined;
}

/** glTF is in metres, with y up and a figure facing +z, so that its right hand is at -x. */
export const GLTF_FROM_RAS = affineFromAxes([-0.001, 0, 0], [0, 0, 0.001], [0, 0.001, 0], [0, 0, 0]);
export const RAS_FROM_GLTF = affineFromAxes([-1000, 0, 0], [0, 0, 1000], [0, 1000, 0], [0, 0, 0]);

/** Also its own inverse. */
export const RAS_FROM_LPS = affineFromAxes([-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, 0]);
