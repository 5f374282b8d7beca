import type { Vec3 } from '../../src/volume/geometry.ts';
import { CEREBELLAR_LOBE, HEMISPHERE } from './brain.ts';
import type { Canvas, Side } from './canvas.ts';
import { rod, tube } from './primitives.ts';
import { type Random, seededRandom } from './random.ts';
import { type Shape, union } from './shape.ts';
import { VAULT } from './skull.ts';
import { SurfaceWalk, turned } from './surface-walk.ts';
import { ARTERIES, type Tissue, VEINS } from './tissues.ts';

/** A thinner vessel would break into beads on this grid. */
const THINNEST = 0.85;

// prettier-ignore
const ARTERY_TRUNKS = {
  commonCarotid: tube([23, 14, -130, 3.6], [26, 14, -105, 3.6], [30, 14, -84, 4.2]),
  internalCarotid: tube([30, 14, -84, 3.8], [34, 8, -68, 3], [29, 9, -44, 2.6], [31, 4, -18, 2.5], [28, 5, -3, 2.4],
    [16, 14, 2, 2.4], [14, 17, 13, 2.3], [14, 28, 16, 2.2], [12, 27, 23, 2.1], [14, 21, 27, 2]),
  externalCarotid: tube([30, 14, -84, 3], [35, 17, -70, 2.4], [44, 7, -52, 2.1], [52, 4, -28, 1.9], [62, 7, -10, 1.6], [68, 8, 6, 1.6], [70.5, 9, 22, 1.6]),
  occipital: tube([41, 10, -58, 1.5], [44, -8, -40, 1.4], [46, -30, -30, 1.5], [42, -56, -20, 1.5]),
  vertebral: tube([21, -1, -130, 1.9], [20, 1, -90, 1.9], [21, -1, -58, 1.9], [29, -5, -45, 1.9], [28, -10, -31, 1.9],
    [17, -21, -29, 1.8], [10, -12, -22, 1.8], [6, -1, -13, 1.7], [0, 5, -6, 1.9]),
  basilar: tube([0, 5, -6, 1.9], [0, 8.5, 6, 1.9], [0, 8, 22, 1.8]),
  posteriorCerebral: tube([0, 8, 22, 1.5], [10, 8, 24, 1.4], [18, -4, 24, 1.3], [15, -20, 28, 1.3], [6, -36, 33, 1.2]),
  posteriorCommunicating: tube([13, 22, 26, 1], [11, 15, 23, 1], [9, 8, 24, 1]),
  anteriorCerebral: tube([14, 21, 27, 1.5], [7, 26, 29, 1.4], [2.5, 31, 32, 1.3], [2.4, 44, 46, 1.3], [2.4, 45, 62, 1.2],
    [2.4, 24, 73, 1.1], [2.4, -8, 75, 1], [2.4, -32, 68, 0.8]),
  anteriorCommunicating: rod([0, 31, 32, 1], [2.5, 31, 32, 1]),
  middleCerebral: tube([14, 21, 27, 1.8], [26, 26, 29, 1.7], [38, 29, 33, 1.6], [50, 26, 35, 1.6]),
  superiorCerebellar: tube([0, 8, 18, 1], [13, 4, 17, 1], [20, -14, 14, 1], [24, -26, 13, 1]),
};

// prettier-ignore
const VEIN_TRUNKS = {
  superiorSagittal: tube([0, 79, 52, 1.2], [0, 68, 81, 1.8], [0, 41, 102, 2.4], [0, 2, 110, 2.8], [0, -38, 105, 3.2],
    [0, -67, 84, 3.4], [0, -80, 50, 3.6], [0, -72, 17, 4]),
  transverseAndSigmoid: tube([0, -72, 17, 4], [22, -67, 13, 3.8], [43, -52, 10, 3.8], [51, -31, 7, 3.8], [44, -23, -8, 3.6], [33, -11, -17, 4]),
  internalJugular: tube([33, -11, -17, 4], [39, 1, -32, 4.2], [40, 0, -62, 4.6], [37, 4, -95, 5], [34, 8, -130, 5.4]),
  straight: tube([0, -72, 17, 2.6], [0, -54, 31, 2.2], [0, -33, 44, 2.4], [2, -20, 46, 1.4], [3, 8, 51, 0.9]),
};

/** A surface, and the main vessels on it, each as its first radius and its waypoints. */
interface Bed {
  readonly surface: Shape;
  readonly gap: number;
  readonly vessels: readonly (readonly [radius: number, ...waypoints: Vec3[]])[];
}

// prettier-ignore
const ARTERY_BEDS: readonly Bed[] = [
  { surface: HEMISPHERE.grown(-0.6), gap: 8, vessels: [
    [1.5, [50, 26, 35], [62, -5, 42], [60, -34, 54], [44, -62, 62]],
    [1.3, [50, 26, 35], [50, 40, 52], [34, 60, 72]],
    [1.3, [50, 26, 35], [56, 16, 60], [36, 14, 96]],
    [1.3, [61, 2, 40], [58, -10, 70], [36, -24, 98]],
    [1.2, [57, 14, 38], [58, -4, 20], [52, -44, 24]],
    [1.2, [6, -36, 33], [2, -58, 42], [12, -78, 44]],
    [1.1, [2, 45, 58], [2, 46, 82], [16, 40, 98]],
    [1.1, [2, 20, 73], [2, 2, 94], [16, -8, 110]],
  ] },
  { surface: CEREBELLAR_LOBE, gap: 7, vessels: [[1, [24, -26, 13], [44, -42, 4], [30, -62, -10]]] },
  { surface: VAULT.grown(3), gap: 11, vessels: [
    [1.6, [70.5, 9, 22], [69, 14, 42], [60, 42, 58], [42, 66, 76], [22, 62, 100]],
    [1.6, [70.5, 9, 24], [72, -4, 56], [60, -18, 92], [26, -26, 118]],
    [1.5, [42, -56, -20], [36, -80, 10], [32, -86, 56], [20, -70, 94]],
  ] },
];

// prettier-ignore
const VEIN_BED: Bed = { surface: HEMISPHERE.grown(-0.4), gap: 13, vessels: [
  [1.5, [2, 54, 95], [26, 52, 86], [42, 48, 66]],
  [1.6, [2, 20, 108], [28, 28, 96], [48, 30, 70]],
  [1.8, [2, -18, 110], [32, -4, 102], [56, 2, 68]],
  [1.6, [2, -50, 99], [30, -42, 94], [54, -28, 72]],
  [1.4, [2, -72, 72], [26, -66, 70], [46, -52, 54]],
  [1.6, [48, -44, 12], [59, -24, 26], [60, 0, 32]],
] };

export function paintVessels(canvas: Canvas): void {
  const random = seededRandom(11);
  // The margin keeps the label of a thin vessel in one piece.
  const paint = (vessels: Shape[], tissue: Tissue, side: Side): void =>
    canvas.paint(union(vessels), tissue, { side, labelMargin: 0.35 });

  paint(Object.values(VEIN_TRUNKS), VEINS, 'both');
  for (const side of ['right', 'left'] as const) {
    paint(grow(VEIN_BED, random), VEINS, side);
    paint(
      ARTERY_BEDS.flatMap((bed) => grow(bed, random)),
      ARTERIES,
      side,
    );
  }
  paint(Object.values(ARTERY_TRUNKS), ARTERIES, 'both');
}

/** Each vessel tapers and sends off thinner ones to alternate sides, and so do those. */
function grow({ surface, gap, vessels }: Bed, random: Random): Shape[] {
  const walk = new SurfaceWalk(surface, gap, random);
  const queue = vessels.map(([radius, ...waypoints]) => ({
    radius,
    path: walk.follow(waypoints, 0.55, 0.75),
  }));
  // A vessel's first waypoint is on its parent, which may lie off the surface.
  const rods = vessels.map(([radius, root], n) =>
    rod([...root, radius], [...queue[n].path[0].point, radius]),
  );
  for (const { radius, path } of queue) {
    const radiusAt = (step: number): number => radius + ((THINNEST - radius) * step) / path.length;
    let turn = random() < 0.5 ? 0.8 : -0.8;
    for (let step = 1; step < path.length; step++) {
      rods.push(rod([...path[step - 1].point, radiusAt(step - 1)], [...path[step].point, radiusAt(step)]));
      const branchRadius = 0.88 * radiusAt(step);
      if (step % 5 !== 0 || branchRadius < THINNEST) continue;
      turn = -turn;
      const branch = walk.wander(turned(path[step], turn), 8 + 8 * random(), 0.3, gap / 2.7);
      if (branch.length > 5) queue.push({ radius: branchRadius, path: branch });
    }
  }
  return rods;
}
