import type { Canvas } from './canvas.ts';
import { box, ellipsoid, plate, rod, tube } from './primitives.ts';
import { type Shape, union } from './shape.ts';
import { HYOID, SPINE } from './tissues.ts';

/** `y` and `z` are the centre of its body; `spinous` is how far behind that its spinous process ends. */
function vertebra(y: number, z: number, spinous: number): Shape {
  const body = box([0, y, z], [11.5, 8.5, 6.8], 3.5).carve(3, ellipsoid([0, y + 13, z], [16, 5, 4.5]));
  const pedicle = rod([9, y - 4, z + 1, 3], [17, y - 11, z + 1, 3.2]);
  const lamina = plate([16, y - 15, z + 2], [15, y - 17, z - 4], [1, y - 28, z - 3], 3);
  const facets = rod([19, y - 10, z + 4, 5], [19, y - 15, z - 3.5, 5.2]);
  const transverse = tube(
    [10, y + 3, z + 1, 2.4],
    [22, y + 3, z, 2.2],
    [27, y - 2, z - 2, 2.8],
    [21, y - 8, z, 2.4],
  );
  const spine = plate([0, y - 28, z], [0, y - 28, z - 5], [1.5, y - spinous, z - 9], 3.2);
  return body.join(3.5, pedicle, lamina, facets, transverse, spine);
}

const atlas = tube(
  [0, 9, -34, 3.6],
  [12, 4, -34, 3.6],
  [19, -10, -35, 4],
  [15, -27, -35, 3],
  [0, -35, -35, 3.8],
).join(3, ellipsoid([17, -5, -35], [7, 9, 6]), rod([20, -7, -35, 3.5], [37, -7, -36, 3.2]));

const axis = vertebra(1, -53, 44).join(
  4,
  rod([0, 0, -48, 6], [0, -1, -31, 4]),
  ellipsoid([15, -3, -46], [8, 8, 3.5]),
);

const column = union([
  atlas,
  axis,
  vertebra(3, -70, 38),
  vertebra(4, -87, 38),
  vertebra(3, -104, 41),
  vertebra(0, -121, 47),
]);
const hyoid = tube([0, 47, -87, 3.6], [11, 43, -86, 2.8], [18, 31, -82, 1.9], [20, 21, -79, 1.9]);

export function paintSpine(canvas: Canvas): void {
  canvas.paint(column, SPINE, { layers: [[2.2, { ...SPINE, hu: 400 }]] });
  canvas.paint(hyoid, HYOID);
}
