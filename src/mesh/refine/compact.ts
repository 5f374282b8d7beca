import type { Shell } from '../surface.ts';

/** Without the vertices that no triangle uses. */
export function compacted({ positions, triangles }: Shell): Shell {
  const placeOf = new Int32Array(positions.length / 3).fill(-1);
  let count = 0;
  const renumbered = triangles.map((vertex) =>
    placeOf[vertex] < 0 ? (placeOf[vertex] = count++) : placeOf[vertex],
  );
  const kept = new Float32Array(3 * count);
  placeOf.forEach((place, vertex) => {
    for (let axis = 0; place >= 0 && axis < 3; axis++) kept[3 * place + axis] = positions[3 * vertex + axis];
  });
  return { positions: kept, triangles: renumbered };
}
