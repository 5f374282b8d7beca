import type { Plane, ResolvedView } from '../scene/resolve.ts';
import type { Vec3 } from '../volume/geometry.ts';
import type { Volume, Voxels } from '../volume/volume.ts';

/** Closed triangles in RAS millimetres, anticlockwise seen from outside. */
export interface Shell {
  readonly positions: Float32Array;
  readonly triangles: Uint32Array;
}

export interface Label {
  readonly value: number;
  readonly name: string;
  /** Red, green and blue in 0..1. */
  readonly color: Vec3;
}

/** The surface of one label, or of all that reaches a threshold. */
export interface Surface extends Shell {
  readonly label?: Label;
}

/** One scalar field, without its voxels. */
export type Field = Pick<Volume, 'dimensions' | 'worldFromVoxel' | 'slope' | 'intercept'>;

/** Gives the stored values of whole slices, `to` exclusive. */
export type SliceReader = (from: number, to: number) => Voxels | Promise<Voxels>;

export interface Cutting {
  readonly crop?: ResolvedView['crop'];
  readonly clipPlanes?: readonly Plane[];
}

/** Plain data, so that it can be sent to a worker. */
export interface SurfaceRequest extends Cutting {
  readonly field: Field;
  /** A physical value that counts as inside, as do all above it. Or labels, which get a surface each. */
  readonly inside: number | readonly Label[];
  /** Keeps only the largest piece of each surface. */
  readonly largest?: boolean;
  /** Passes of smoothing. */
  readonly smoothing?: number;
  /** The share of the triangles to keep. */
  readonly share?: number;
}

export interface Extraction {
  /** At least one. A label of which nothing is left has none. */
  readonly surfaces: readonly Surface[];
  readonly warnings: readonly string[];
}
