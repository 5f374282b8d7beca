import type { MeshSpace } from '../../volume/mesh.ts';
import { PLAIN_COLOR } from '../join.ts';
import { STL } from '../layouts.ts';
import { lengthAt, writeNormal } from '../measure.ts';
import { spaceMark } from '../space.ts';
import type { Surface } from '../surface.ts';

/** Colours are Materialise's: five bits each in the spare word, announced in the header with a default. */
export function writeStl(surfaces: readonly Surface[], space: MeshSpace): Uint8Array<ArrayBuffer> {
  const count = surfaces.reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
  const bytes = new Uint8Array(STL.start + count * STL.triangleBytes).fill(0x20, 0, STL.headerBytes);
  const view = new DataView(bytes.buffer);
  const hasColors = surfaces.some(({ label }) => label);
  const text = new TextEncoder().encode(
    `Voxlume surface in millimetres. ${spaceMark(space)}${hasColors ? ' COLOR=' : ''}`,
  );
  bytes.set([...text, ...(hasColors ? PLAIN_COLOR : [])]);
  view.setUint32(STL.headerBytes, count, true);

  const normal = new Float64Array(3);
  let at: number = STL.start;
  for (const surface of surfaces) {
    const { positions, triangles, label } = surface;
    const color =
      label?.color.reduce((word, level, channel) => word | (Math.round(31 * level) << (5 * channel)), 0) ?? 0;
    for (let corner = 0; corner < triangles.length; corner += 3, at += STL.triangleBytes) {
      writeNormal(normal, surface, corner);
      const length = lengthAt(normal, 0) || 1;
      for (let axis = 0; axis < 3; axis++) {
        view.setFloat32(at + 4 * axis, normal[axis] / length, true);
        for (let place = 0; place < 3; place++)
          view.setFloat32(
            at + 12 * (place + 1) + 4 * axis,
            positions[3 * triangles[corner + place] + axis],
            true,
          );
      }
      view.setUint16(at + 48, color, true);
    }
  }
  return bytes;
}
