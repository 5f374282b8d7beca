import {
  affineFromSpacing,
  invert,
  mapVec3,
  multiply,
  spacingOf,
  transformPoint,
} from '../../volume/geometry.ts';
import { type Part, type Region, planReduction } from '../../volume/reduction.ts';
import { type Grid, voxelCount } from '../../volume/volume.ts';
import { quoted } from '../bytes/text.ts';
import { type Placement, millimetresPer, unoriented } from '../placement.ts';
import { SPACE_ROLES } from '../voxels/layout.ts';
import type { Level } from './level.ts';
import type { Multiscale } from './metadata.ts';

interface PlacedLevel extends Level, Grid, Placement {}

interface Choice {
  readonly level: PlacedLevel;
  /** In that level's voxels. */
  readonly region?: Region;
}

/** Of a voxel: a region's edge that misses a voxel's by no more than rounding does is on it. */
const EDGE_SLACK = 1e-3;
/** Where no level fits, one that must be reduced by no more than this is worth its download. */
const MOST_SURPLUS = 4;
/** Writers round the sizes of levels, and some state a factor of 2 all the same. */
const EXTENT_SLACK = 0.05;

export function placeLevels(levels: readonly Level[], multiscale?: Multiscale): PlacedLevel[] {
  const placed = (level: Level, placement: Placement): PlacedLevel => ({
    ...level,
    ...placement,
    dimensions: level.layout.dimensions,
  });
  const finest = placed(levels[0], statedPlacement(levels[0], multiscale));
  const coarser = levels.slice(1).map((level) => {
    if (!level.dataset.coordinateTransformations?.some(({ scale }) => scale))
      return placed(level, impliedPlacement(level, finest));
    const stated = placed(level, statedPlacement(level, multiscale));
    return { ...stated, warnings: [...stated.warnings, ...extentWarnings(stated, finest)] };
  });
  return [finest, ...coarser];
}

function statedPlacement({ dataset, names, axes, layout }: Level, multiscale?: Multiscale): Placement {
  const transforms = [
    ...(dataset.coordinateTransformations ?? []),
    ...(multiscale?.coordinateTransformations ?? []),
  ];
  const warnings: string[] = [];
  const along = SPACE_ROLES.map((role) => {
    const axis = axes.findIndex((other) => other.role === role);
    if (axis < 0 || !transforms.some(({ scale }) => scale)) return { step: undefined, start: 0 };
    let [step, start] = [1, 0];
    for (const { scale, translation } of transforms) {
      step *= scale?.[axis] ?? 1;
      start = start * (scale?.[axis] ?? 1) + (translation?.[axis] ?? 0);
    }
    const unit = millimetresPer(names[axis].unit ?? undefined, warnings);
    return { step: step * unit, start: start * unit };
  });
  const placement = unoriented(
    along.map(({ step }) => step),
    layout.dimensions,
    mapVec3((axis) => along[axis].start),
  );
  return { ...placement, warnings: [...placement.warnings, ...warnings] };
}

/** Before version 0.4, levels state no scale. Each covers what the finest does, but for a rounded last voxel. */
function impliedPlacement({ layout: { dimensions } }: Level, finest: PlacedLevel): Placement {
  const factors = mapVec3((axis) => {
    const ratio = finest.dimensions[axis] / dimensions[axis];
    const explains = (factor: number): boolean =>
      Math.abs(finest.dimensions[axis] / factor - dimensions[axis]) < 1;
    return [2 ** Math.round(Math.log2(ratio)), Math.round(ratio)].find(explains) ?? ratio;
  });
  const firstCentre = mapVec3((axis) => (factors[axis] - 1) / 2);
  const worldFromVoxel = multiply(finest.worldFromVoxel, affineFromSpacing(factors, firstCentre));
  return { worldFromVoxel, oriented: finest.oriented, warnings: finest.warnings };
}

function extentWarnings(level: PlacedLevel, finest: Grid): string[] {
  const [own, fine] = [level, finest].map(({ worldFromVoxel }) => spacingOf(worldFromVoxel));
  const agrees = level.dimensions.every((size, axis) => {
    const extent = finest.dimensions[axis] * fine[axis];
    return size === 1 || Math.abs(size * own[axis] - extent) <= own[axis] + EXTENT_SLACK * extent;
  });
  const name = quoted(level.dataset.path);
  return agrees
    ? []
    : [`By its stated scale, level ${name} is not as large as the finest. One of them is wrong.`];
}

/** The finest level whose share of the region fits the budget. Failing that, one to be reduced. */
export function chooseLevel(levels: readonly PlacedLevel[], { budget, region }: Part): Choice {
  const [finest] = levels;
  const sizeOf = (level: PlacedLevel): Parameters<typeof planReduction>[0] => ({ ...level.layout, ...level });
  // Refuses a region that is outside the image in the terms that it was asked in.
  planReduction(sizeOf(finest), { budget, region });
  const choices = levels.map((level) => {
    const own = level === finest ? region : region && regionOn(level, finest, region);
    const { factors } = planReduction(sizeOf(level), { budget, region: own });
    return { level, region: own, surplus: voxelCount({ dimensions: factors }) };
  });
  return (
    choices.find(({ surplus }) => surplus === 1) ??
    choices.find(({ surplus }) => surplus <= MOST_SURPLUS) ??
    choices[choices.length - 1]
  );
}

/** The voxels of a level that cover a region of the finest. */
function regionOn(level: Grid, finest: Grid, region: Region): Region {
  const levelFromFinest = multiply(invert(level.worldFromVoxel), finest.worldFromVoxel);
  const [one, other] = [region.min, region.max].map((corner) =>
    transformPoint(
      levelFromFinest,
      mapVec3((axis) => Math.min(Math.max(corner[axis], 0), finest.dimensions[axis]) - 0.5),
    ),
  );
  const min = mapVec3((axis) => {
    const start = Math.floor(Math.min(one[axis], other[axis]) + 0.5 + EDGE_SLACK);
    return Math.min(Math.max(start, 0), level.dimensions[axis] - 1);
  });
  const max = mapVec3((axis) =>
    Math.max(Math.ceil(Math.max(one[axis], other[axis]) + 0.5 - EDGE_SLACK), min[axis] + 1),
  );
  return { min, max };
}
