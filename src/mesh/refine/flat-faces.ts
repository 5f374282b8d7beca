import type { Plane } from '../../scene/resolve.ts';
import { type Vec3, column, cross, dot, mapVec3, normalize, transformPoint } from '../../volume/geometry.ts';
import { planesOfBox } from '../extract/cuts.ts';
import type { SurfaceRequest } from '../surface.ts';

/** The flat faces that cuts and the volume's sides make. */
export interface FlatFaces {
  /** Of unit length. */
  readonly normals: readonly Vec3[];
  /** For each vertex: the place in `normals` of the face that it lies in, or one of the two below. */
  readonly faceOf: Int8Array;
}

export const NO_FACE = -1;
export const SEVERAL_FACES = -2;

/** `tolerance` is in mm. */
export function flatFacesOf(
  positions: Float32Array,
  { field, crop, clipPlanes = [] }: SurfaceRequest,
  tolerance: number,
): FlatFaces {
  const { dimensions, worldFromVoxel } = field;
  const corners = [mapVec3(() => -0.5), mapVec3((axis) => dimensions[axis] - 0.5)];
  const sides = corners.flatMap((corner) =>
    [0, 1, 2].map((axis): Plane => ({
      origin: transformPoint(worldFromVoxel, corner),
      normal: cross(column(worldFromVoxel, (axis + 1) % 3), column(worldFromVoxel, (axis + 2) % 3)),
    })),
  );
  const planes = [...sides, ...(crop ? planesOfBox(crop) : []), ...clipPlanes];
  const normals = planes.map(({ normal }) => normalize(normal));
  const faceOf = new Int8Array(positions.length / 3).fill(NO_FACE);
  planes.forEach(({ origin }, face) => {
    const [x, y, z] = normals[face];
    const offset = dot(normals[face], origin);
    for (let vertex = 0, at = 0; at < positions.length; vertex++, at += 3) {
      const distance = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] - offset;
      if (Math.abs(distance) <= tolerance) faceOf[vertex] = faceOf[vertex] === NO_FACE ? face : SEVERAL_FACES;
    }
  });
  return { normals, faceOf };
}
