import type { Canvas } from './canvas.ts';
import { box, ellipsoid, plate, rod, sphere, tube } from './primitives.ts';
import { union } from './shape.ts';
import { ORBIT, VAULT } from './skull.ts';
import { EYES, FAT, MUSCLE, SKIN } from './tissues.ts';

const nape = rod([0, -36, 0, 46], [0, -20, -70, 36]);
const upperBack = rod([0, -20, -110, 34], [0, -34, -165, 46]);
const neckStrap = rod([47, -12, -26, 13], [28, 18, -140, 15]);
const throat = rod([0, 37, -92, 12], [0, 31, -135, 12]);
const parotid = rod([55, 6, -8, 16], [42, 8, -52, 14]);
const behindEar = rod([31, -28, -4, 35], [14, -24, -90, 30]);
const shoulder = rod([20, -30, -150, 30], [90, -28, -168, 26]);
const neck = rod([0, -12, -30, 49], [0, -13, -160, 50])
  .join(10, nape, upperBack)
  .join(12, neckStrap, throat, parotid, behindEar)
  .join(22, shoulder);

const jawline = tube([0, 82, -82, 14], [19, 66, -77, 15], [40, 27, -56, 15]);
const underJaw = ellipsoid([0, 46, -70], [36, 38, 27]);
const mouth = ellipsoid([0, 75, -42], [33, 28.5, 34]);
const cheek = ellipsoid([32, 60, -24], [25, 27, 38]);
const cheekbone = rod([50, 54, -2, 12], [57, 14, 2, 12]);
const chin = ellipsoid([0, 88, -82], [16, 12, 12]);
const face = ellipsoid([0, 36, -10], [64, 56, 70])
  .join(14, jawline, underJaw, mouth, cheek, cheekbone)
  .join(8, chin);

const brow = tube([0, 85, 39, 9.5], [18, 84, 39, 9.5], [36, 77, 37, 9], [47, 67, 29, 8.5], [50, 64, 8, 8.5]);
const eyeSocket = ellipsoid([28, 98, 18], [19, 14, 10]);
const eyelids = ellipsoid([31.5, 74, 16.5], [18, 15, 14]);
const lidLine = tube(
  [17, 85, 15.5, 0.4],
  [24, 88.4, 12.8, 0.6],
  [33, 89, 11.6, 0.6],
  [42, 86, 12.8, 0.6],
  [49, 79.5, 16, 0.4],
);

const nose = rod([0, 88, 25, 6], [0, 110, -11, 6.5])
  .join(9, rod([3, 86, 10, 6], [6, 96, -15, 8]))
  .join(4, sphere([0, 111, -15], 8), rod([0, 111, -20, 3], [0, 103, -24, 3.5]))
  .join(4, rod([6, 108, -17, 5], [12, 99, -19.5, 6]));

const upperLip = tube(
  [0, 102.5, -45.5, 4.6],
  [6, 102.2, -44.8, 4.8],
  [16, 97.5, -46.5, 3.8],
  [25, 90, -49, 2],
);
const lowerLip = tube([0, 101, -54.6, 5.2], [9, 99.5, -54.2, 5], [18, 95, -52.2, 3.4], [25, 90, -49.6, 2]);
const mouthLine = tube(
  [0, 106.6, -50, 0.7],
  [8, 105, -49.6, 0.7],
  [18, 99, -49.8, 0.7],
  [26, 92.5, -49.2, 0.7],
);

const helix = tube(
  [75, -4, 4, 2],
  [75, 2, 12, 2.4],
  [79, -3, 22, 2.5],
  [83, -15, 25, 2.5],
  [85, -25, 15, 2.5],
  [84, -25, -1, 2.4],
  [79, -17, -16, 2.6],
  [74, -8, -24, 3.8],
);
const antihelix = tube([78, -8, 17, 1.6], [81, -17, 11, 2.2], [81, -18, -2, 2.4], [77, -9, -13, 2.6]);
const pinna = union([
  plate([74, -1, 17], [80, -15, 23], [81, -23, 12], 2),
  plate([74, -1, 17], [81, -23, 12], [80, -22, -2], 2),
  plate([74, -1, 17], [80, -22, -2], [71, -5, -22], 2),
]);
const concha = ellipsoid([81, -6, -2], [7, 7, 8.5]);
const ear = pinna.join(2, helix, antihelix).join(4, ellipsoid([69, -8, -1], [9, 12, 18]));

const bulk = VAULT.grown(6.8).join(12, face).join(16, neck);

const head = bulk
  .join(10, brow)
  .carve(10, eyeSocket)
  .join(5, eyelids)
  .join(5, nose)
  .join(4, upperLip.join(0, lowerLip))
  .join(3, ear)
  .carve(1.5, lidLine, mouthLine)
  .carve(3, concha);

const fatPads = union([
  ORBIT.within(2, head.grown(-3.5)),
  ellipsoid([37, 60, -32], [9, 14, 15]),
  ellipsoid([29, 16, -36], [6, 9, 24]),
  rod([38, -18, -46, 5], [36, -12, -130, 8]),
]);

/** Each is wrapped in a thin plane of fat, which is what tells one muscle from the next on CT. */
const muscles = Object.values({
  tongue: ellipsoid([0, 58, -52], [22, 28, 25]),
  masseter: ellipsoid([50, 36, -34], [10, 19, 30]),
  pterygoid: rod([24, 36, -16, 8], [38, 24, -52, 7]),
  sternomastoid: plate([50, -8, -28], [48, -22, -28], [26, 26, -150], 7),
  prevertebral: rod([10, 12, -26, 5], [12, 10, -130, 6]),
  splenius: box([24, -45, -78], [22, 6, 56], 6, 0.65),
  semispinalis: box([17, -35, -78], [16, 5.5, 54], 5.5, 0.65),
});

const ORBITAL_APEX = [15, 39, 20, 1.6] as const;
const eyeMusclesAndNerve = union([
  tube(ORBITAL_APEX, [22, 52, 18, 2], [29, 63, 17, 2]),
  tube(ORBITAL_APEX, [17, 58, 17, 2.2], [20, 73, 17, 1.2]),
  tube(ORBITAL_APEX, [33, 55, 17, 2.2], [43, 71, 17, 1.2]),
  tube(ORBITAL_APEX, [25, 57, 27, 2.2], [31, 73, 29, 1.2]),
  tube(ORBITAL_APEX, [25, 57, 9, 2.2], [31, 73, 5, 1.2]),
]);

export function paintSoftTissue(canvas: Canvas): void {
  canvas.paint(head, SKIN, {
    blur: 1.9,
    layers: [
      [2.6, FAT],
      [6, MUSCLE],
    ],
  });
  for (const muscle of muscles)
    canvas.paint(muscle.within(2, bulk.grown(-4.5)), FAT, { layers: [[1.3, MUSCLE]] });
  canvas.paint(fatPads, FAT);
  canvas.paint(eyeMusclesAndNerve, MUSCLE);
  canvas.paint(sphere([31.5, 73, 17], 12), { ...EYES, hu: 70 }, { layers: [[1.4, EYES]] });
  canvas.paint(ellipsoid([31.5, 80.5, 17], [4.8, 2.4, 4.8]), { ...EYES, hu: 110 });
}
