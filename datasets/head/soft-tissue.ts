import { DOME } from './brain.ts';
import type { Canvas } from './canvas.ts';
import { ellipsoid, plate, rod, sphere, tube } from './primitives.ts';
import { union } from './shape.ts';
import { ORBIT } from './skull.ts';
import { EYES, FAT, MUSCLE, SKIN } from './tissues.ts';

const neck = ellipsoid([0, -12, -90], [54, 56, 150])
  .join(14, rod([52, -14, -22, 13], [20, 24, -140, 14]), rod([14, -50, -10, 28], [26, -38, -160, 32]))
  .join(10, rod([0, 38, -92, 14], [0, 32, -130, 13]));

const face = ellipsoid([0, 38, -8], [66, 54, 66])
  .join(12, tube([0, 85, -84, 15], [20, 68, -79, 15], [43, 24, -58, 14]), ellipsoid([0, 48, -72], [36, 38, 27]))
  .join(12, ellipsoid([0, 76, -46], [32, 28, 30]), ellipsoid([38, 66, -10], [23, 22, 22]), rod([52, 52, -2, 14], [58, 14, 0, 13]))
  .join(8, ellipsoid([0, 90, -83], [17, 12, 13]));

const brow = tube([0, 86, 40, 11], [20, 85, 40, 11], [38, 78, 38, 10], [49, 66, 28, 10]);
const eyeSocket = ellipsoid([29, 99, 18], [20, 16, 12]);
const eyelids = ellipsoid([31.5, 74, 16], [17, 14.5, 13]);
const lidLine = tube([17, 84, 15, 0.5], [25, 88.4, 12.6, 0.7], [34, 88.6, 12, 0.7], [42, 85.4, 13, 0.7], [48, 79, 15.5, 0.5]);

const nose = rod([0, 89, 24, 6], [0, 112, -11, 6.5])
  .join(8, rod([4, 86, 6, 6], [7, 97, -16, 7]))
  .join(4, sphere([1.5, 113, -15], 7.5), rod([0, 113, -20, 3.5], [0, 102, -26, 3.5]))
  .join(2.5, ellipsoid([11.5, 102, -19], [6.5, 9, 6.5]));

const upperLip = tube([0, 104, -45.5, 4], [6, 103.8, -44.6, 4.4], [16, 99, -46.5, 3.6], [25, 92, -49.5, 2]);
const lowerLip = tube([0, 102.5, -55, 5], [9, 101, -54.6, 4.8], [18, 96.5, -52.6, 3.4], [25, 92, -50, 2]);
const mouthLine = tube([0, 107, -50, 1], [8, 105.4, -49.4, 1], [18, 99.5, -49.8, 0.9], [26, 93.5, -50, 0.9]);

const helix = tube([76, -3, 5, 2], [77, 3, 14, 2.4], [81, -2, 26, 2.5], [86, -15, 29, 2.5], [89, -26, 18, 2.5], [88, -26, 0, 2.4], [83, -17, -16, 2.6], [78, -8, -24, 3.6]);
const antihelix = tube([80, -7, 20, 1.6], [84, -17, 13, 2.2], [84, -18, -1, 2.4], [80, -9, -13, 2.6]);
const pinna = union([
  plate([76, 0, 20], [83, -15, 27], [85, -24, 14], 2),
  plate([76, 0, 20], [85, -24, 14], [84, -23, -2], 2),
  plate([76, 0, 20], [84, -23, -2], [75, -5, -22], 2),
]);
const ear = pinna.join(2, helix, antihelix).join(4, ellipsoid([72, -8, 0], [9, 13, 19]));

const head = DOME.grown(15.5)
  .join(14, face, neck)
  .join(8, brow)
  .carve(10, eyeSocket)
  .join(4, eyelids)
  .join(5, nose)
  .join(3, upperLip.join(0, lowerLip), ear)
  .carve(1.5, lidLine, mouthLine)
  .carve(3, ellipsoid([82, -6, -1], [8, 7.5, 9]));

const fatPads = union([
  ORBIT.within(2, head.grown(-3)),
  ellipsoid([39, 60, -32], [9, 14, 15]),
  ellipsoid([29, 16, -36], [6, 9, 24]),
  rod([42, -22, -46, 5], [38, -14, -130, 8]),
]);

const ORBITAL_APEX = [15, 39, 20, 1.6] as const;
const eyeMusclesAndNerve = union([
  tube(ORBITAL_APEX, [22, 52, 18, 2], [29, 63, 17, 2]),
  tube(ORBITAL_APEX, [17, 58, 17, 2.2], [20, 73, 17, 1.2]),
  tube(ORBITAL_APEX, [33, 55, 17, 2.2], [43, 71, 17, 1.2]),
  tube(ORBITAL_APEX, [25, 57, 27, 2.2], [31, 73, 29, 1.2]),
  tube(ORBITAL_APEX, [25, 57, 9, 2.2], [31, 73, 5, 1.2]),
]);

export function paintSoftTissue(canvas: Canvas): void {
  canvas.paint(head, SKIN, { layers: [[2.2, FAT], [6, MUSCLE]] });
  canvas.paint(fatPads, FAT);
  canvas.paint(eyeMusclesAndNerve, MUSCLE);
  canvas.paint(sphere([31.5, 73, 17], 12), { ...EYES, hu: 70 }, { layers: [[1.4, EYES]] });
  canvas.paint(ellipsoid([31.5, 80.5, 17], [4.8, 2.4, 4.8]), { ...EYES, hu: 110 });
}
