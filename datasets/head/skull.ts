import { CORD, CRANIAL_CAVITY } from './brain.ts';
import type { Canvas } from './canvas.ts';
import { CONDYLE, UPPER_GUM } from './jaw.ts';
import { box, ellipsoid, plate, rod, sphere, tube } from './primitives.ts';
import { seededRandom } from './random.ts';
import { union } from './shape.ts';
import { AIR, SKULL } from './tissues.ts';

export const ORBIT = box([31, 82, 17], [18.5, 18, 16], 12.5, -0.25).join(6, rod([30, 68, 17, 16], [15, 38, 20, 3.5]));
export const EAR_CANAL = tube([80, 0, -4, 4.5], [64, -1, -4, 3.8], [42, 2, -4, 3]);

export const VAULT = CRANIAL_CAVITY.grown(6.3);

const brow = tube([0, 83, 38, 7.5], [17, 83, 39, 7], [35, 78, 38, 5.5], [48, 70, 30, 4.8]);
const orbitalRim = tube([48, 70, 30, 4.8], [52, 67, 16, 4.2], [48, 70, 2, 5], [35, 77, -3, 4.5], [19, 81, 1, 4], [9, 84, 16, 4]);
const orbitalWalls = rod([30, 65, 17, 19], [15, 38, 20, 8]).join(6, box([0, 62, 12], [13, 24, 26], 8));
const cheekbone = plate([51, 65, 6], [37, 74, -12], [54, 56, -10], 4.5);
const zygomaticArch = tube([54, 58, -4, 6], [61, 42, -2, 3.8], [63, 24, 1, 3], [60, 8, 5, 3.8], [60, -10, 9, 3]);
const maxilla = ellipsoid([0, 66, -15], [28, 23, 22]).join(8, rod([22, 64, -22, 9], [40, 66, -7, 9]));
const nasalBones = plate([1.5, 86, 26], [1.5, 96, 9], [12, 85, -6], 2.4);
const nasalSpine = rod([0, 86, -25, 4], [0, 95, -23, 1.5]);
const pterygoid = plate([14, 36, 4], [21, 44, -28], [23, 31, -20], 2.2);
const sphenoid = box([0, 30, 6], [17, 16, 13], 8).join(6, rod([4, 18, 2, 9], [3, 2, -18, 5.5]));
const petrous = rod([18, 10, -2, 7], [52, -8, -1, 13]);
const mastoid = rod([53, -14, -4, 12], [52, -9, -24, 5.5]);
const styloid = rod([40, -2, -10, 3], [35, 8, -36, 1.3]);
const occipitalCondyle = rod([11, -3, -23, 4.5], [17, -15, -22, 5.5]);

const nasalPassage = ellipsoid([5, 70, -12], [7.5, 42, 9.5]).join(7, ellipsoid([1.5, 76, 0], [4.5, 36, 8]));
const septum = plate([0, 84, -22], [0, 86, 12], [0, 38, -8], 1.2);
const turbinates = rod([10, 78, -14, 2.4], [9, 46, -14, 3]).join(0, rod([7.5, 72, -2, 2], [7, 48, -2, 2.4]));
const nasalCavity = nasalPassage.carve(1.5, septum, turbinates);

const sinuses = union([
  ellipsoid([24, 62, -14], [9, 13, 11]).join(5, sphere([33, 64, -9], 5.5)),
  ellipsoid([9, 83.5, 42], [9, 3, 7]),
  ellipsoid([6.5, 31, 5], [5.8, 10, 7]),
  ...[48, 57, 66, 75].map((y) => ellipsoid([5.5, y, 18], [4, 4, 8])),
]);

const skull = VAULT.join(8, brow, sphenoid, petrous, mastoid)
  .join(5, orbitalWalls, maxilla, orbitalRim, cheekbone, UPPER_GUM)
  .join(4, zygomaticArch, nasalBones, nasalSpine, pterygoid, styloid, occipitalCondyle)
  .carve(5, ellipsoid([0, 64, -42], [18, 20, 13]))
  .carve(3, ORBIT, CRANIAL_CAVITY, CORD.grown(8))
  .carve(2, nasalCavity, EAR_CANAL.grown(1), CONDYLE.grown(2))
  .carve(2, rod([27, 82, -12, 1.6], [27, 74, -10, 1.4]));

const airway = tube([0, 38, -12, 9], [0, 26, -24, 7], [0, 24, -50, 6], [0, 25, -78, 7], [0, 24, -98, 5.5], [0, 17, -130, 8]);
const nostril = tube([8, 109, -29, 3], [7, 107, -20, 3.4], [5, 96, -12, 3.5]);

export function paintSkull(canvas: Canvas): void {
  canvas.paint(skull.carve(1, sinuses), SKULL, { layers: [[2.3, { ...SKULL, hu: 560 }]] });
  const passages = nasalCavity.grown(-1.2).within(2, box([0, 62, 0], [20, 36, 30], 1));
  canvas.paint(passages.join(2, airway, nostril).join(0, sinuses.grown(-0.6), EAR_CANAL.grown(-0.6)), AIR);

  const random = seededRandom(3);
  const airCell = () => sphere([47 + 10 * random(), -19 + 12 * random(), -19 + 20 * random()], 1.2 + random());
  canvas.paint(union(Array.from({ length: 26 }, airCell)).within(0, skull.grown(-2.5)), AIR);
}
