import type { Plane } from '../../scene/resolve.ts';
import { column, cross, dot, mapVec3, normalize, transformPoint } from '../../volume/geometry.ts';
import { planesOfBox } from '../extract/cuts.ts';
import type { SurfaceRequest } from '../surface.ts';

/** 1 for each vertex within `tolerance` mm of a cut or of the volume's side. Those stay, so that caps stay flat. */
export function pinsOf(
  positions: Float32Array,
  { field, crop, clipPlanes = [] }: SurfaceRequest,
  tolerance: number,
): Uint8Array {
  const { dimensions, worldFromVoxel } = field;
  const corners = [mapVec3(() => -0.5), mapVec3((axis) => dimensions[axis] - 0.5)];
  const sides = corners.flatMap((corner) =>
    [0, 1, 2].map((axis): Plane => ({
      origin: transformPoint(worldFromVoxel, corner),
      normal: cross(column(worldFromVoxel, (axis + 1) % 3), column(worldFromVoxel, (axis + 2) % 3)),
    })),
  );
  const isPinned = new Uint8Array(positions.length / 3);
  for (const { origin, normal } of [...sides, ...(crop ? planesOfBox(crop) : []), ...clipPlanes]) {
    const [x, y, z] = normalize(normal);
    const offset = dot([x, y, z], origin);
    for (let at = 0; at < positions.length; at += 3) {
      const distance = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] - offset;
      if (Math.abs(distance) <= tolerance) isPinned[at / 3] = 1;
    }
  }
  return isPinned;
}
