import type { Canvas } from './canvas.ts';
import { box, ellipsoid, rod, sheet, tube } from './primitives.ts';
import { type Shape, union } from './shape.ts';
import { MANDIBLE, TEETH } from './tissues.ts';

/** From the first incisor to the second molar: x, y, half width, half thickness and angle along the arch. */
const UPPER_ARCH = [
  [4.5, 93, 3.7, 2.4, -0.15],
  [12.4, 90, 3, 2.4, -0.6],
  [18.4, 84.4, 3.3, 3.2, -0.95],
  [22, 76.8, 3, 4, -1.2],
  [24.6, 69.2, 3, 4.2, -1.3],
  [27, 59.8, 4.7, 5, -1.38],
  [28.6, 49, 4.5, 5, -1.45],
] as const;

/** The height of the bite, which rises towards the back. */
const biteAt = (y: number): number => -52 + 0.13 * (93 - y);

/** `rootward` is 1 in the upper jaw and -1 in the lower, whose arch lies just inside. */
function teeth(rootward: number): Shape {
  const [narrowing, setBack, crown] = rootward > 0 ? [1, 0, 5] : [0.92, 2.6, 4.2];
  return union(
    UPPER_ARCH.map(([archX, archY, width, thickness, angle]) => {
      const [x, y] = [archX * narrowing, archY - setBack];
      const z = biteAt(y) + rootward * (crown + 0.3);
      const root = rod(
        [x, y, z, Math.min(width, thickness) - 0.3],
        [x * 0.9, y - (y - 55) / 6, z + rootward * 16, 1.2],
      );
      return box([x, y, z], [width * narrowing - 0.3, thickness, crown], 1.9, angle).join(2, root);
    }),
  );
}

export const UPPER_GUM = tube(
  [0, 88, -37, 5.5],
  [13, 84.5, -37, 5.5],
  [21, 72, -35, 6],
  [26, 56, -33, 6.5],
  [25, 45, -30, 5.5],
);
export const CONDYLE = rod([44, 12, -7, 3.6], [54, 13, -7, 3.6]);

/** From the chin to the neck of the condyle, each rib runs from the upper border to the lower or rear one. */
const mandible = sheet(
  [
    [0, 86.5, -65, 4.2],
    [0, 84, -85, 5.5],
  ],
  [
    [13, 82, -65, 4.4],
    [14, 79.5, -85, 5.2],
  ],
  [
    [21, 69, -63, 5.2],
    [26, 64, -81, 4.8],
  ],
  [
    [27, 54, -61, 6.2],
    [35, 46, -75, 4.4],
  ],
  [
    [36, 42, -51, 4.2],
    [43, 28, -67, 3.4],
  ],
  [
    [41.5, 39, -34, 2.6],
    [46, 18, -59, 2.8],
  ],
  [
    [45.5, 40, -14, 1.6],
    [47, 15, -46, 2.6],
  ],
  [
    [47, 27, -23, 1.7],
    [48, 14, -35, 2.6],
  ],
  [
    [49, 15, -11, 2.6],
    [49, 12, -20, 2.8],
  ],
)
  .join(5, CONDYLE, ellipsoid([0, 85, -83], [13, 6, 6]))
  .carve(1.5, rod([28, 73, -74, 1.4], [25, 70, -74, 1.2]));

export function paintJaws(canvas: Canvas): void {
  canvas.paint(mandible, MANDIBLE, { blur: 1.8, layers: [[2.8, { ...MANDIBLE, hu: 480 }]] });
  canvas.paint(teeth(1).join(0, teeth(-1)).grown(-0.3), TEETH, {
    blur: 1.2,
    layers: [[2, { ...TEETH, hu: 1700 }]],
  });
}
