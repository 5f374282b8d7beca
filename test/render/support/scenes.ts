import { distance, labelMap, phantom, spaced } from '../../support/phantoms.ts';

export const [RED, GREEN, BLUE, WHITE, BLACK] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 1],
  [0, 0, 0],
];
export const grey = (level) => [level, level, level];

export const UNSHADED = { enabled: false };

/** One colour and one opacity for every value. */
export const flat = (color, opacity = 1) => ({ color: [[0, ...color]], opacity: [[0, opacity]] });

/** Opaque, from black to white. */
export const greyRamp = (low, high) => ({
  color: [
    [low, 0, 0, 0],
    [high, 1, 1, 1],
  ],
  opacity: [[low, 1]],
});

/** From clear at `low` to `opacity` at `high`. */
export const rising = (color, low, high, opacity = 1) => ({
  color: [[low, ...color]],
  opacity: [
    [low, 0],
    [high, opacity],
  ],
});

/** Clear but for the values between `low` and `high`. */
export const band = (color, low, high, opacity) => ({
  color: [[low, ...color]],
  opacity: [
    [low, 0],
    [low, opacity],
    [high, opacity],
    [high, 0],
  ],
});

export const from = (position, height = 16, up = [0, 0, 1]) => ({
  projection: 'orthographic',
  position,
  target: [0, 0, 0],
  up,
  height,
});

/** The default phantom fills its picture. The patient's right, +x, is on the left. */
export const FRONT = from([0, 50, 0]);
export const BACK = from([0, -50, 0]);

/** The x and z of a pixel's centre in a square picture from FRONT. */
export const seenFromFront = (column, row, side = 32) => [
  8 - (16 * (column + 0.5)) / side,
  8 - (16 * (row + 0.5)) / side,
];

/** One layer in one view: unshaded and from the front, unless `rest` says otherwise. */
export const sceneOf = (mode, layer, rest = {}) => ({
  layers: [layer].flat(),
  views: [typeof mode === 'string' ? { mode } : mode],
  camera: FRONT,
  shading: UNSHADED,
  ...rest,
});

export const CAMERAS = {
  orthographic: { ...from([21, 40, 13], 21, [0.2, 0, 1]), target: [0.4, 0, -0.3] },
  perspective: {
    projection: 'perspective',
    position: [-17, -14, 9],
    target: [0, 0.5, 0],
    up: [0, 0, 1],
    fov: 48,
  },
  inside: { projection: 'perspective', position: [-5.5, 4, -4], target: [2, 0, 1], up: [0, 0, 1], fov: 80 },
};

export const GRIDS = {
  anisotropic: { dimensions: [25, 17, 10], axes: spaced(0.7, 1.1, 1.9) },
  oblique: {
    dimensions: [18, 15, 21],
    axes: [
      [2 / 3, 2 / 3, -1 / 3],
      [-0.4, 0.8, 0.8],
      [0.6, -0.3, 0.6],
    ],
  },
  'sheared and mirrored': {
    dimensions: [19, 18, 14],
    axes: [
      [-1, 0, 0.15],
      [0, 1, 0.36],
      [0.3, 0, 1.3],
    ],
  },
};

const bump = (position, centre, radius) => Math.exp(-((distance(position, centre) / radius) ** 2));

/** Three smooth lumps on a slope, from about 20 to 1000, with no symmetry that could hide a flip. */
export const lumps = (position) =>
  70 +
  2 * position[0] +
  3 * position[2] +
  900 * bump(position, [2.5, 1, 1.5], 4) +
  620 * bump(position, [-4, -2, -2.5], 3.2) +
  450 * bump(position, [-2, 3, 4.5], 2.5);

export const LUMPS = Object.fromEntries(
  Object.entries(GRIDS).map(([name, grid]) => [name, phantom(lumps, grid)]),
);

/** Three slabs across x, on a grid of their own. Smoothing leaves their flat boundaries where they are. */
export const SLABS = labelMap(([x]) => (x < -2 ? 1 : x < 4 ? 3 : 700), {
  dimensions: [20, 20, 20],
  axes: spaced(2),
});

const COLORS = [
  [0, 0.1, 0.3, 0.8],
  [300, 0.2, 0.8, 0.3],
  [600, 0.8, 0.3, 0.1],
  [1000, 0.8, 0.8, 0.6],
];
const colored = (...opacity) => ({ color: COLORS, opacity });
const CLOUD = { ...colored([150, 0], [400, 0.25], [900, 0.7]), unitDistance: 1.5 };

/** Settings under which each blend mode makes a rich picture of the lumps. */
export const OPTICS = {
  composite: { transferFunction: CLOUD },
  mip: { transferFunction: colored([120, 0], [800, 0.9]) },
  minip: {
    transferFunction: {
      color: [
        [20, 0.1, 0.2, 0.9],
        [200, 0.9, 0.6, 0.1],
      ],
      opacity: [
        [30, 0.9],
        [400, 0],
      ],
    },
  },
  average: { transferFunction: colored([0, 0.2], [600, 1]), averageRange: [200, 750] },
  additive: { transferFunction: { ...colored([150, 0], [900, 0.5]), unitDistance: 2 } },
  'first-hit': { transferFunction: CLOUD, threshold: 380 },
  isosurface: { transferFunction: colored([0, 0.1], [1000, 0.8]), isoValues: [250, 560] },
  mida: { transferFunction: CLOUD },
  contour: { transferFunction: flat([0.9, 0.8, 0.4]), gradientRange: [40, 160], power: 3 },
};

export const SHADED = { enabled: true, ambient: 0.25, diffuse: 0.7, specular: 0.2, power: 12 };

/** A background that is not black makes a wrong alpha show. */
export const lumpsScene = (mode, layer = {}, rest = {}) =>
  sceneOf(
    mode,
    { source: LUMPS.oblique, ...OPTICS[mode.mode ?? mode], ...layer },
    { camera: CAMERAS.orthographic, shading: SHADED, background: [0.3, 0.1, 0.4], ...rest },
  );

export const objectIn = (mode, rest = {}) => ({ mode, ...OPTICS[mode], ...rest });
