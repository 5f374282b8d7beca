import type { Canvas } from './canvas.ts';
import { box, ellipsoid, rod, tube } from './primitives.ts';
import { type Shape, union } from './shape.ts';
import { HYOID, SPINE } from './tissues.ts';

/** `y` and `z` are the centre of its body; `spinous` is how far behind that its spinous process ends. */
function vertebra(y: number, z: number, spinous: number): Shape {
  const body = box([0, y, z], [11, 8.5, 6.4], 3.5).carve(3, ellipsoid([0, y + 13, z], [16, 5, 4.5]));
  const arch = tube([9, y - 4, z + 1, 2.8], [16, y - 13, z, 3.4], [11, y - 23, z - 2, 3], [0, y - 29, z - 3, 3.4]);
  const facets = rod([19, y - 11, z + 3.5, 4.4], [19, y - 15, z - 3.5, 4.4]);
  const transverse = tube([10, y + 3, z + 1, 2.2], [22, y + 3, z, 2], [27, y - 2, z - 2, 2.6], [21, y - 8, z, 2.2]);
  return body.join(2.5, arch, facets, transverse, rod([0, y - 29, z - 3, 3.6], [2, y - spinous, z - 8, 3]));
}

const atlas = tube([0, 9, -34, 3.6], [12, 4, -34, 3.6], [19, -10, -35, 4], [15, -27, -35, 3], [0, -35, -35, 3.8]).join(
  3,
  ellipsoid([17, -5, -35], [7, 9, 6]),
  rod([20, -7, -35, 3.5], [37, -7, -36, 3.2]),
);

const axis = vertebra(1, -53, 44).join(4, rod([0, 0, -48, 6], [0, -1, -31, 4]), ellipsoid([15, -3, -46], [8, 8, 3.5]));

const spine = union([atlas, axis, vertebra(3, -70, 38), vertebra(4, -87, 38), vertebra(3, -104, 41), vertebra(0, -121, 47)]);
const hyoid = tube([0, 47, -87, 3.6], [11, 43, -86, 2.8], [18, 31, -82, 1.9], [20, 21, -79, 1.9]);

export function paintSpine(canvas: Canvas): void {
  canvas.paint(spine, SPINE, { layers: [[2.2, { ...SPINE, hu: 400 }]] });
  canvas.paint(hyoid, HYOID);
}
