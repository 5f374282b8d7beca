import { type Bounds, type Vec3, mapVec3 } from '../../src/volume/geometry.ts';
import { CORD, CRANIAL_CAVITY, DOME } from './brain.ts';
import type { Canvas } from './canvas.ts';
import { CONDYLE, UPPER_GUM } from './jaw.ts';
import { type Knot, box, ellipsoid, halfSpace, plate, rod, sheet, sphere, tube } from './primitives.ts';
import { type Random, seededRandom } from './random.ts';
import { type Shape, union } from './shape.ts';
import { SurfaceWalk } from './surface-walk.ts';
import { AIR, SKULL } from './tissues.ts';

export const ORBIT = box([31, 82, 17], [18.5, 18, 16.5], 13.5, -0.25).join(
  6,
  rod([30, 68, 17, 16], [15, 38, 20, 3.5]),
);
const EAR_CANAL = tube([80, 0, -4, 4.5], [64, -1, -4, 3.8], [42, 2, -4, 3]);

export const VAULT = DOME.grown(9.8)
  .carve(24, halfSpace([0, 0, -14], [0, 0.25, 1]))
  .join(14, ellipsoid([0, -35, 7], [57, 49, 37]), rod([34, 24, 19, 19], [40, -20, 22, 24]).grown(-1));

const brow = tube([0, 84, 37, 7], [16, 83, 38, 7], [34, 77, 37, 5.5], [47, 69, 31, 5]);
const orbitalRim = tube(
  [47, 69, 31, 4.6],
  [51, 67, 17, 3.6],
  [47, 70, 2, 4.4],
  [34, 76, -2, 4],
  [19, 80, 1, 3.6],
  [9, 83, 16, 3.6],
);
const orbitalWalls = rod([31, 63, 18, 19], [18, 38, 20, 12]).join(6, box([0, 61, 12], [13, 24, 26], 8));
const cheekbone = plate([51, 63, 10], [37, 73, -10], [54, 55, -8], 3.6);
const zygomaticArch = sheet(
  [
    [52, 62, 4, 2.5],
    [50, 62, -10, 3.5],
  ],
  [
    [59, 47, 2, 1.8],
    [59, 47, -6, 2.4],
  ],
  [
    [62, 30, 4, 1.8],
    [62, 30, -1, 2],
  ],
  [
    [61, 15, 6, 2.2],
    [61, 16, 1, 2.6],
  ],
  [
    [58, -4, 9, 2.5],
    [58, -4, 6, 2.5],
  ],
);
const maxilla = ellipsoid([0, 67, -16], [27, 23, 27]).join(10, rod([21, 62, -22, 8], [39, 65, -6, 8]));
const nasalBones = plate([1.5, 85, 28], [1.5, 95, 10], [12, 84, -6], 2.4);
const nasalSpine = rod([0, 86, -26, 3], [0, 93, -23.5, 1.2]);
const pterygoid = plate([14, 36, 4], [21, 44, -28], [23, 31, -20], 2.2);
const sphenoid = box([0, 30, 6], [17, 16, 13], 8).join(6, rod([4, 18, 2, 9], [3, 2, -18, 5.5]));
const petrous = rod([18, 10, -2, 7], [49, -8, 0, 12]);
const mastoid = rod([51, -16, -4, 11], [52, -10, -23, 5.5]);
const styloid = rod([40, -2, -10, 2.6], [35, 8, -34, 1.2]);
const occipitalCondyle = rod([11, -3, -23, 4.5], [17, -15, -22, 5.5]);
const palateArch = ellipsoid([0, 62, -43], [18, 22, 14]);
const temporalFossa = ellipsoid([69, 47, 17], [19, 16, 24]);

const nasalPassage = ellipsoid([5, 70, -12], [7.5, 42, 9.5]).join(7, ellipsoid([1.5, 76, 0], [4.5, 36, 8]));
const septum = plate([0, 75, -23], [0, 68, 12], [0, 38, -8], 1);
const turbinates = rod([10, 72, -14, 2], [9, 46, -14, 3]).join(0, rod([7.5, 66, -2, 1.8], [7, 48, -2, 2.4]));
const nasalCavity = nasalPassage.carve(1.5, septum, turbinates);

const foramina = union([
  rod([27, 82, -11, 1.4], [27, 76, -9, 1.2]),
  plate([17, 42, 16], [27, 47, 25], [19, 36, 20], 1.4),
  rod([20, 45, 10, 1.6], [36, 60, 3, 1.6]),
]);

const sinuses = union([
  ellipsoid([24, 63, -14], [9, 13, 11]).join(5, sphere([33, 64, -8], 5)),
  ellipsoid([8, 85.5, 40], [8, 2.5, 6]),
  ellipsoid([6.5, 31, 5], [5.8, 10, 7]),
]);

const skull = VAULT.join(9, brow, sphenoid, petrous, mastoid, orbitalWalls)
  .carve(12, temporalFossa)
  .join(6, maxilla, orbitalRim, cheekbone, UPPER_GUM)
  .join(4, zygomaticArch, nasalBones, nasalSpine, pterygoid, styloid, occipitalCondyle)
  .carve(5, palateArch)
  .join(2, CRANIAL_CAVITY.grown(3.5))
  .carve(3, ORBIT, CRANIAL_CAVITY, CORD.grown(8))
  .carve(2, nasalCavity, EAR_CANAL.grown(0.5), CONDYLE.grown(2), foramina);

// prettier-ignore
const SUTURES: Record<string, readonly Vec3[]> = {
  coronal: [[0, 22, 116], [36, 26, 102], [58, 32, 70], [62, 36, 38]],
  sagittal: [[0, 22, 116], [0, -30, 116], [0, -70, 92], [0, -88, 62]],
  lambdoid: [[0, -88, 62], [30, -82, 44], [52, -60, 20], [58, -38, 4]],
  squamous: [[62, 36, 38], [70, 10, 50], [72, -18, 44], [66, -34, 22], [58, -38, 4]],
};

/** Shallow grooves along the joints of the vault. */
function sutures(random: Random): Shape {
  const walk = new SurfaceWalk(VAULT.grown(0.4), 0, random);
  return union(
    Object.values(SUTURES).flatMap((waypoints) => {
      const knots = walk.follow(waypoints, 0.9, 2.4).map(({ point }): Knot => [...point, 0.9]);
      return knots.slice(1).map((knot, index) => rod(knots[index], knot));
    }),
  );
}

/** Air cells scattered through a box. */
function cells(random: Random, count: number, { min, max }: Bounds, radius: number): Shape {
  const place = (axis: number): number => min[axis] + (max[axis] - min[axis]) * random();
  return union(Array.from({ length: count }, () => sphere(mapVec3(place), radius * (0.6 + 0.4 * random()))));
}

const airway = tube(
  [0, 38, -12, 9],
  [0, 26, -24, 7],
  [0, 24, -50, 6],
  [0, 25, -78, 7],
  [0, 24, -98, 5.5],
  [0, 17, -130, 8],
);
const nostril = tube([7, 107, -27, 2.8], [6, 105, -19, 2.8], [4.5, 94, -13, 3.2]);

export function paintSkull(canvas: Canvas): void {
  const random = seededRandom(3);
  canvas.paint(skull.carve(1, sinuses, sutures(random)), SKULL, {
    blur: 1.9,
    layers: [[2.3, { ...SKULL, hu: 520 }]],
  });

  const passages = nasalCavity.grown(-1.2).within(2, box([0, 60, 0], [20, 34, 30], 1));
  const ethmoid = cells(random, 40, { min: [3.5, 44, 9], max: [7.5, 80, 26] }, 4);
  const mastoidCells = cells(random, 30, { min: [50, -15, -20], max: [57, -6, 4] }, 2.4);
  const air = [
    sinuses.grown(-0.6),
    EAR_CANAL.grown(-0.8),
    ethmoid.join(0, mastoidCells).within(0, skull.grown(-2.4)),
  ];
  canvas.paint(passages.join(2, airway, nostril).join(0, ...air), AIR);
}
