import {
  type Vec3,
  affineFromAxes,
  affineFromSpacing,
  length,
  mapVec3,
  multiply,
} from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import { parseNumbers, quoted } from '../bytes/text.ts';
import { type HeaderFields, lookUp } from '../header-fields.ts';
import {
  NO_ORIENTATION,
  type Placement,
  millimetresPer,
  unoriented,
  vec3From,
  withThickness,
} from '../placement.ts';
import { type Axis, SPACE_ROLES } from '../voxels/layout.ts';

interface NrrdAxes {
  readonly axes: readonly Axis[];
  readonly placement: Placement;
  readonly rgb: boolean;
}

/** The sign that takes each axis of a space to RAS. The other spaces say nothing about anatomy. */
const SPACES: readonly (readonly [RegExp, Vec3 | undefined])[] = [
  [/(right.anterior.superior|ras)(.time|t)?/, [1, 1, 1]],
  [/(left.anterior.superior|las)(.time|t)?/, [-1, 1, 1]],
  [/(left.posterior.superior|lps)(.time|t)?/, [-1, -1, 1]],
  [/3d.left.handed(.time)?/, undefined],
  [/(scanner.xyz|3d.right.handed)(.time)?|right.(up|down)|/, undefined],
];
const UNKNOWN_KIND = /^(\?\?\?|none|)$/;

/** Which axes are space, components and frames, and where the space axes lie. */
export function interpretAxes(fields: HeaderFields): NrrdAxes {
  const rank = fields.rank('dimension');
  const sizes = parseNumbers(fields.required('sizes'), rank, 'sizes');
  const words = fields.text('kinds')?.toLowerCase().split(/\s+/) ?? [];
  const kinds = sizes.map((_, axis) => words.at(axis) ?? '');
  const directions = parseVectors(fields, 'space directions', rank);
  const spacings = spacingsOf(fields, sizes);
  const warnings: string[] = [];

  const all = sizes.map((_, axis) => axis);
  const directed = all.filter(
    (axis) => directions?.[axis] && (length(directions[axis]) !== 0 || sizes[axis] === 1),
  );
  const space = (directed.length > 0 ? directed : guessSpaceAxes(sizes, kinds, spacings, warnings)).slice(
    0,
    3,
  );
  const axes = sizes.map((size, axis): Axis => {
    if (space.includes(axis)) return { role: SPACE_ROLES[space.indexOf(axis)], size };
    const isUnnamed = UNKNOWN_KIND.test(kinds[axis]);
    const isComponent = isUnnamed ? axis === 0 : !/^(list|time|domain|space)$/.test(kinds[axis]);
    return { role: isComponent ? 'component' : 'frame', size };
  });

  const dimensions = mapVec3((index) => (index < space.length ? sizes[space[index]] : 1));
  const units = unitsOf(fields, 'units');
  const placement =
    directed.length > 0
      ? placeByDirections(
          fields,
          space.map((axis) => directions?.[axis]),
          dimensions,
        )
      : unoriented(
          space.map((axis) => spacings[axis] * millimetresPer(units.at(axis), warnings)),
          dimensions,
        );
  const rgb = kinds.some(
    (kind, axis) => /^(rgba?|[34])-color$/.test(kind) && (sizes[axis] === 3 || sizes[axis] === 4),
  );
  return { axes, placement: { ...placement, warnings: [...placement.warnings, ...warnings] }, rgb };
}

function guessSpaceAxes(sizes: number[], kinds: string[], spacings: number[], warnings: string[]): number[] {
  let axes = sizes
    .map((_, axis) => axis)
    .filter((axis) => UNKNOWN_KIND.test(kinds[axis]) || /^(domain|space)$/.test(kinds[axis]));
  const spaced = axes.filter((axis) => !Number.isNaN(spacings[axis]));
  if (axes.length > 3 && spaced.length >= 3) axes = spaced;
  if (
    axes.length > 3 &&
    axes[0] === 0 &&
    UNKNOWN_KIND.test(kinds[0]) &&
    sizes[0] <= 4 &&
    sizes[axes[3]] > 1
  ) {
    if (sizes[0] > 1)
      warnings.push(
        `The header does not say what its axes are. The first is taken as ${sizes[0]} components.`,
      );
    return axes.slice(1);
  }
  return axes;
}

/** NaN where the header gives neither a spacing nor the two ends of the axis. */
function spacingsOf(fields: HeaderFields, sizes: number[]): number[] {
  const [spacings, mins, maxs] = ['spacings', 'axis mins', 'axis maxs'].map((name) =>
    fields.numbers(sizes.length, name),
  );
  const centres = fields.text('centers', 'centerings')?.split(/\s+/);
  return sizes.map((size, axis) => {
    const stated = spacings?.[axis] ?? NaN;
    if (!Number.isNaN(stated) || !mins || !maxs) return stated;
    return (maxs[axis] - mins[axis]) / (centres?.[axis] === 'node' ? size - 1 : size);
  });
}

function placeByDirections(
  fields: HeaderFields,
  directions: (Vec3 | undefined)[],
  dimensions: Vec3,
): Placement {
  const name = fields.text('space') ?? '';
  const signs = lookUp('space', name, SPACES);
  const warnings = signs ? [] : [NO_ORIENTATION];
  const units = unitsOf(fields, 'space units');
  const mirror: Vec3 = /left.handed/i.test(name) ? [-1, 1, 1] : [1, 1, 1];
  const factors = mapVec3(
    (axis) => (signs ?? mirror)[axis] * millimetresPer(units.at(axis) ?? units.at(0), warnings),
  );
  const [i, j, k] = [0, 1, 2].map((axis): Vec3 => directions.at(axis) ?? [0, axis === 1 ? 1 : 0, 0]);
  const origin = parseVectors(fields, 'space origin', 1)?.[0] ?? [0, 0, 0];
  const inSpace = multiply(affineFromSpacing(factors), affineFromAxes(i, j, k, origin));
  return { worldFromVoxel: withThickness(inSpace, dimensions), oriented: signs !== undefined, warnings };
}

function unitsOf(fields: HeaderFields, name: string): string[] {
  return Array.from(
    fields.text(name)?.matchAll(/"([^"]*)"|(\S+)/g) ?? [],
    (match) => match.at(1) ?? match[2],
  );
}

/** Vectors such as "(1,0,0)", with undefined for "none". */
function parseVectors(fields: HeaderFields, name: string, count: number): (Vec3 | undefined)[] | undefined {
  const text = fields.text(name);
  if (text === undefined) return undefined;
  const items = text.match(/\([^()]*\)|[^\s(),]+/g) ?? [];
  if (items.length !== count || !items.every((item) => /^(\(|none$)/i.test(item))) {
    throw new InputError(
      `The header's "${name}" should be ${count} like "(1,0,0)" or "none", but is ${quoted(text)}.`,
    );
  }
  const space = fields.text('space') ?? '';
  const width =
    fields.number('space dimension') ??
    (/(time|st)$/i.test(space) ? 4 : /^right.(up|down)$/i.test(space) ? 2 : 3);
  return items.map((item) => {
    const numbers = item.startsWith('(') ? parseNumbers(item.slice(1, -1), width, name) : [NaN];
    return numbers.every(Number.isNaN) ? undefined : vec3From(numbers);
  });
}
