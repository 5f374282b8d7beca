import type { Canvas } from './canvas.ts';
import { box, ellipsoid, plate, rod, tube } from './primitives.ts';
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
  const [narrowing, setBack, crown] = rootward > 0 ? [1, 0, 5] : [0.93, 2.6, 4.4];
  return union(
    UPPER_ARCH.map(([archX, archY, width, thickness, angle]) => {
      const [x, y] = [archX * narrowing, archY - setBack];
      const z = biteAt(y) + rootward * (crown + 0.7);
      const root = rod([x, y, z, Math.min(width, thickness) - 0.3], [x * 0.9, y - (y - 55) / 6, z + rootward * 16, 1.2]);
      return box([x, y, z], [width * narrowing - 0.3, thickness, crown], 2.2, angle).join(2, root);
    }),
  );
}

export const UPPER_GUM = tube([0, 88, -35, 6], [14, 84, -35, 6], [22, 71, -33, 6.5], [26, 56, -31, 7], [25, 45, -28, 6]);
export const CONDYLE = rod([44, 11, -6, 4], [55, 13, -6, 4]);

const lowerGum = tube([0, 86, -67, 5], [13, 82, -67, 5.2], [21, 69, -65, 6], [26, 54, -63, 7], [33, 40, -58, 6]);
const lowerBorder = tube([0, 83, -86, 6.5], [14, 79, -86, 6], [27, 62, -81, 5.5], [38, 40, -73, 4.8], [46, 20, -63, 3.8]);
const ramusBack = tube([45, 22, -64, 3.8], [47.5, 15, -55, 3.4], [48.5, 13, -32, 3.2], [50, 12, -9, 3.6]);
const ramusFront = tube([29, 57, -70, 4], [38, 43, -52, 4], [42, 39, -32, 3], [46, 41, -10, 1.8]);

const mandible = union([
  plate([0, 84, -68], [0, 83, -85], [14, 80, -77], 4.5),
  plate([13, 81, -68], [14, 79, -85], [26, 62, -80], 4.2),
  plate([13, 81, -68], [26, 55, -64], [26, 62, -80], 4.2),
  plate([26, 55, -64], [26, 62, -80], [38, 40, -71], 4.2),
  plate([37, 43, -52], [37, 41, -72], [46, 18, -60], 2.8),
  plate([37, 43, -52], [46, 18, -60], [46, 26, -27], 2.6),
  plate([38, 42, -52], [46, 26, -27], [45.5, 40, -14], 2.2),
  plate([46, 18, -60], [46, 26, -27], [49.5, 13, -14], 2.4),
])
  .join(4, lowerGum, lowerBorder, ramusBack, ramusFront, CONDYLE, ellipsoid([0, 86, -84], [12, 6, 7]))
  .carve(1.5, rod([28, 73, -74, 1.6], [24, 70, -74, 1.3]));

export function paintJaws(canvas: Canvas): void {
  canvas.paint(mandible, MANDIBLE, { layers: [[2.8, { ...MANDIBLE, hu: 480 }]] });
  canvas.paint(teeth(1).join(0, teeth(-1)).grown(-0.3), TEETH, { layers: [[2, { ...TEETH, hu: 1700 }]] });
}
