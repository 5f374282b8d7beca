import { type ColorMapName, colorMapOver } from './color-maps.ts';
import { type FieldSummary, type Look, type Preset, between } from './look.ts';
import type { ColorPoint, Interval, OpacityPoint, TransferFunction } from './transfer-function.ts';

// These values have no fixed scale, so each preset is placed by the scan's histogram.

/** Opacities are per 1/400 of the volume's diagonal, so a tooth looks as dense as a torso. */
function sized({ diagonal }: FieldSummary, color: ColorPoint[], opacity: OpacityPoint[]): TransferFunction {
  return { color, opacity, unitDistance: diagonal / 400 };
}

/** From a little above the background to the brightest values that are common. */
export function foregroundOf({ profile }: FieldSummary): Interval {
  const { low, threshold, foreground } = profile;
  return [between(low, threshold, 0.6), foreground[98]];
}

function solid(field: FieldSummary, colors: (range: Interval) => ColorPoint[]): Look {
  const [foot, top] = foregroundOf(field);
  const edge = between(foot, top, 0.25);
  return {
    mode: 'composite',
    threshold: between(foot, edge, 0.5),
    shading: { ambient: 0.25, diffuse: 0.78, specular: 0.18, power: 24 },
    transferFunction: sized(field, colors([foot, top]), [
      [foot, 0],
      [edge, 0.45],
      [top, 0.9],
    ]),
  };
}

function cloud(field: FieldSummary, map: ColorMapName): Look {
  const [foot] = foregroundOf(field);
  const top = field.profile.high;
  return {
    mode: 'composite',
    shading: { ambient: 0.55, diffuse: 0.5, specular: 0.1 },
    transferFunction: sized(field, colorMapOver(map, [foot, top]), [
      [foot, 0],
      [between(foot, top, 0.5), 0.04],
      [top, 0.4],
    ]),
  };
}

function projection(field: FieldSummary, mode: Look['mode'], [from, to]: Interval): Look {
  return {
    mode,
    transferFunction: sized(
      field,
      [[from, 1, 1, 1]],
      [
        [from, 0],
        [to, 1],
      ],
    ),
  };
}

function hotSpots(field: FieldSummary): Look {
  const { low, high } = field.profile;
  const foot = between(low, high, 0.15);
  return {
    mode: 'composite',
    shading: { enabled: false },
    threshold: between(low, high, 0.4),
    transferFunction: sized(field, colorMapOver('ember', [low, high]), [
      [foot, 0],
      [between(low, high, 0.5), 0.15],
      [high, 1],
    ]),
  };
}

function signed(field: FieldSummary): Look {
  const top = Math.max(-field.profile.low, field.profile.high);
  const opacity: OpacityPoint[] = [
    [-top, 0.8],
    [-0.35 * top, 0],
    [0.35 * top, 0],
    [top, 0.8],
  ];
  return {
    mode: 'composite',
    shading: { ambient: 0.5, diffuse: 0.6 },
    threshold: 0.5 * top,
    isoValues: [-0.6 * top, 0.6 * top],
    transferFunction: sized(field, colorMapOver('diverging', [-top, top]), opacity),
  };
}

function sheets(field: FieldSummary): Look {
  const [foot] = foregroundOf(field);
  const { high, foreground } = field.profile;
  const outer = between(foot, high, 0.1);
  const inner = Math.max(Math.min(foreground[85], between(foot, high, 0.75)), between(foot, high, 0.4));
  return {
    mode: 'isosurface',
    isoValues: [outer, inner],
    transferFunction: sized(
      field,
      [
        [outer, 0.55, 0.75, 0.92],
        [inner, 1, 0.78, 0.45],
      ],
      [
        [foot, 0],
        [outer, 0.2],
        [inner, 0.95],
      ],
    ),
  };
}

const flesh = ([foot, top]: Interval): ColorPoint[] => [
  [foot, 0.72, 0.5, 0.42],
  [between(foot, top, 0.35), 0.92, 0.76, 0.66],
  [top, 1, 0.96, 0.9],
];

const stone = ([foot, top]: Interval): ColorPoint[] => [
  [foot, 0.74, 0.67, 0.6],
  [between(foot, top, 0.45), 0.9, 0.86, 0.8],
  [top, 1, 0.97, 0.9],
];

const blood = ([foot, top]: Interval): ColorPoint[] => [
  [foot, 0.66, 0.1, 0.08],
  [between(foot, top, 0.4), 0.94, 0.36, 0.24],
  [top, 1, 0.9, 0.72],
];

export const FITTED_PRESETS: readonly Preset[] = [
  { name: 'mr-brain', title: 'Brain', group: 'MR', fit: (field) => solid(field, flesh) },
  {
    name: 'mr-angiography',
    title: 'Angiography',
    group: 'MR',
    fit: (field) => {
      const { foreground, high, threshold } = field.profile;
      const foot = Math.min(foreground[85], between(threshold, high, 0.5));
      return {
        mode: 'mip',
        threshold: foot,
        transferFunction: sized(field, blood([foot, high]), [
          [between(threshold, foot, 0.5), 0],
          [high, 1],
        ]),
      };
    },
  },
  { name: 'pet', title: 'Uptake', group: 'PET', fit: hotSpots },
  {
    name: 'pet-mip',
    title: 'MIP',
    group: 'PET',
    fit: (field) => {
      const { low, high } = field.profile;
      const opacity: OpacityPoint[] = [
        [low, 0],
        [between(low, high, 0.25), 1],
      ];
      return { mode: 'mip', transferFunction: sized(field, colorMapOver('ember', [low, high]), opacity) };
    },
  },
  { name: 'solid', title: 'Solid', group: 'General', fit: (field) => solid(field, stone) },
  { name: 'vessels', title: 'Vessels', group: 'General', fit: (field) => solid(field, blood) },
  { name: 'ember', title: 'Ember', group: 'General', fit: (field) => cloud(field, 'ember') },
  { name: 'lagoon', title: 'Lagoon', group: 'General', fit: (field) => cloud(field, 'lagoon') },
  { name: 'glacier', title: 'Glacier', group: 'General', fit: (field) => cloud(field, 'glacier') },
  { name: 'signed', title: 'Signed', group: 'General', fit: signed },
  { name: 'sheets', title: 'Sheets', group: 'General', fit: sheets },
  {
    name: 'maximum',
    title: 'Maximum',
    group: 'General',
    fit: (field) => {
      const { low, threshold, high, max } = field.profile;
      const [foot, top] = [between(low, threshold, 0.4), Math.min(max, between(low, high, 1.15))];
      // Maxima crowd towards the top, so most of the greys are kept for there.
      const opacity: OpacityPoint[] = [
        [foot, 0],
        [between(foot, top, 0.6), 0.38],
        [top, 0.95],
      ];
      return { mode: 'mip', transferFunction: sized(field, [[foot, 1, 1, 1]], opacity) };
    },
  },
  {
    name: 'minimum',
    title: 'Minimum',
    group: 'General',
    fit: (field) => projection(field, 'minip', [field.profile.low, field.profile.foreground[50]]),
  },
  {
    name: 'average',
    title: 'Average',
    group: 'General',
    fit: (field) => {
      const { low, threshold, foreground, max } = field.profile;
      const foot = between(low, threshold, 0.3);
      return {
        ...projection(field, 'average', [foot, foreground[80]]),
        averageRange: [foot, Math.max(max, foot)],
      };
    },
  },
  {
    name: 'glow',
    title: 'Glow',
    group: 'General',
    fit: (field) => {
      const { low, threshold, high, foregroundShare } = field.profile;
      const { transferFunction } = projection(field, 'additive', [between(low, threshold, 0.3), high]);
      // About as long as the longest way through the foreground.
      const unitDistance = 0.3 * field.diagonal * Math.max(foregroundShare, 1e-3) ** 0.6;
      return { mode: 'additive', transferFunction: { ...transferFunction, unitDistance } };
    },
  },
];
