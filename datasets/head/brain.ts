import { type Canvas, DIMENSIONS, ORIGIN, SPACING } from './canvas.ts';
import { box, egg, ellipsoid, halfSpace, rod, sphere, tube } from './primitives.ts';
import { seededRandom } from './random.ts';
import { smoothMinimum } from './shape.ts';
import { Sulci } from './sulci.ts';
import {
  BRAINSTEM,
  CEREBELLUM,
  FLUID,
  GREY_MATTER,
  OEDEMA,
  TUMOUR,
  VENTRICLES,
  WHITE_MATTER,
} from './tissues.ts';

/** The rounded top of the brain, which the skull and the scalp follow. */
export const DOME = egg([0, -1, 49], [63, 81, 63]);

const cerebrum = DOME.carve(10, box([0, 70, 0], [90, 46, 35], 10))
  .carve(10, halfSpace([0, 0, 8], [0, 0, 1]))
  .join(6, rod([37, 26, 19, 15], [41, -22, 25, 18]));

export const CEREBELLAR_LOBE = ellipsoid([20, -42, 0], [29, 28, 20]).join(
  8,
  ellipsoid([0, -40, 8], [22, 21, 19]),
);

const midbrain = rod([3, -5, 16, 9], [7, -3, 38, 10]);
const pons = ellipsoid([0, -6, 4], [15, 12, 14]);
export const CORD = tube(
  [0, -11, -6, 8.5],
  [0, -17, -28, 5.5],
  [0, -15, -60, 4.5],
  [0, -13, -90, 4.5],
  [0, -18, -130, 4.5],
);
const basalCistern = ellipsoid([0, 10, 21], [19, 17, 9]);

export const CRANIAL_CAVITY = cerebrum
  .join(12, CEREBELLAR_LOBE)
  .join(6, pons.grown(2), basalCistern.grown(-3))
  .grown(3.1);

export const HEMISPHERE = cerebrum
  .carve(6, CEREBELLAR_LOBE.grown(1), rod([0, -6, 0, 19], [0, -6, 22, 15]), basalCistern)
  .within(8, halfSpace([1.3, 0, 0], [-1, 0, 0]));

const lateralVentricle = tube(
  [11, 34, 52, 3.5],
  [8, 22, 57, 5.5],
  [9, 2, 61, 5],
  [15, -20, 57, 5],
  [24, -32, 45, 6],
)
  .join(3, tube([24, -32, 45, 5], [29, -22, 31, 3], [32, 0, 22, 2.2], [30, 14, 19, 2]))
  .join(3, tube([24, -32, 45, 5], [24, -46, 41, 3.5], [19, -58, 38, 1.5]));

const ventricles = lateralVentricle.join(
  2,
  rod([6, 14, 54, 2], [0, 10, 45, 1.8]),
  ellipsoid([0, 2, 40], [2.4, 14, 8]),
  tube([0, -9, 37, 1.5], [0, -14, 25, 1.2], [0, -19, 10, 1.8]),
  ellipsoid([0, -21, 3], [7, 4, 9]),
);

const corpusCallosum = tube(
  [0, 30, 46, 4],
  [0, 38, 55, 5.5],
  [0, 22, 66, 4],
  [0, -8, 68, 3.5],
  [0, -28, 57, 6],
);
const deepWhiteMatter = ellipsoid([16, 2, 50], [19, 36, 20]).join(
  6,
  corpusCallosum,
  lateralVentricle.grown(3),
);

const deepNuclei = ellipsoid([11, -8, 44], [9, 15, 9]).join(
  0,
  tube([15, 25, 49, 6], [16, 12, 56, 4.5], [19, -10, 58, 2]),
  box([27, 10, 43], [5.5, 16, 10], 5.5, 0.2),
);

const tumour = sphere([38, 20, 71], 12).join(6, sphere([42, 14, 68], 9), sphere([34, 16, 76], 9));

export function paintBrain(canvas: Canvas): void {
  canvas.paint(CRANIAL_CAVITY.join(4, CORD.grown(3)), FLUID);
  paintCerebrum(canvas);
  canvas.paint(CEREBELLAR_LOBE, CEREBELLUM, {
    layers: [[9, { ...CEREBELLUM, hu: WHITE_MATTER.hu }]],
    relief: { depth: 2, cut: (distance, index) => distance + folium(index) },
  });
  canvas.paint(pons.join(4, midbrain, CORD, rod([8, -8, 3, 6], [20, -30, 0, 6])), BRAINSTEM);
  canvas.paint(deepNuclei, GREY_MATTER);
  canvas.paint(ventricles, VENTRICLES);
  canvas.paint(
    tumour
      .grown(3)
      .join(8, sphere([29, 10, 72], 13))
      .within(2, HEMISPHERE.grown(-4)),
    OEDEMA,
    { side: 'left' },
  );
  canvas.paint(tumour, TUMOUR, { side: 'left', layers: [[5.5, { ...TUMOUR, hu: 30 }]] });
}

function paintCerebrum(canvas: Canvas): void {
  const sulci = new Sulci(HEMISPHERE, seededRandom(7));
  canvas.paint(HEMISPHERE, GREY_MATTER, {
    layers: [[2.8, WHITE_MATTER]],
    // The wide blend rounds each gyrus between its two sulci.
    relief: {
      depth: 6,
      cut: (distance, index) => -smoothMinimum(-distance, sulci.distanceAt(index) - 0.5, 6),
    },
  });
  canvas.paint(deepWhiteMatter, WHITE_MATTER);
}

/** The depth of the cerebellum's fine ridges, which fan out from its stalk. */
function folium(index: number): number {
  const row = Math.floor(index / DIMENSIONS[0]);
  const y = ORIGIN[1] + (row % DIMENSIONS[1]) * SPACING;
  const z = ORIGIN[2] + Math.floor(row / DIMENSIONS[1]) * SPACING;
  return 0.8 + 0.8 * Math.sin(52 * Math.atan2(z - 8, -y - 14));
}
