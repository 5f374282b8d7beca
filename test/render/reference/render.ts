import { fieldOf } from './field.ts';
import { CLEAR, MODES, flatten, over } from './modes.ts';
import { cross, dot, minus, mix, plus, scaled, unit } from './vectors.ts';

/*
 * A slow, plain renderer in double precision, written from the definitions of the modes. It shares no code with
 * src/ or shaders/, so that the two can check each other. It chooses no defaults from the data: a scene states its
 * camera and optics in full, and each `source` is the volume itself.
 */

/** In mm: about a twentieth of the phantoms' voxels. */
const STEP = 0.06;
const NO_NORMAL = [0, 0, 0];
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** Modes whose colour belongs to no depth, so that later layers go over earlier ones. */
const PROJECTIONS = ['mip', 'minip', 'average', 'contour', 'slice'];

/** The scene's first view, as RGBA with straight alpha. */
export function renderReference(scene, { width, height }) {
  const layers = scene.layers.map((layer) => ({
    ...layer,
    field: fieldOf(layer.source, scene.sampling?.interpolation),
    labelField: layer.labels && fieldOf(layer.labels.source, 'nearest'),
  }));
  const [red, green, blue, alpha = 1] = scene.background ?? [0, 0, 0];
  const background = scaled([red, green, blue, 1], alpha);
  const data = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const ray = rayAt(scene.camera, (x + 0.5 - width / 2) / height, (height / 2 - y - 0.5) / height);
      const rgba = over(trace(scene, layers, ray), background);
      const straight = [...scaled(rgba.slice(0, 3), 1 / (rgba[3] || 1)), rgba[3]];
      data.set(scaled(straight, 255), 4 * (x + y * width));
    }
  }
  return { width, height, data };
}

/** `x` and `y` are right of and above the centre, in picture heights. */
export function rayAt({ projection, position, target, up, height, fov }, x, y) {
  const forward = unit(minus(target, position));
  const right = unit(cross(forward, up));
  const offset = plus(scaled(right, x), cross(right, forward), y);
  return projection === 'perspective'
    ? { origin: position, direction: unit(plus(forward, offset, 2 * Math.tan((fov * Math.PI) / 360))) }
    : { origin: plus(position, offset, height), direction: forward };
}

function trace(scene, layers, ray) {
  const [view] = scene.views;
  const byLayer = layers.map((layer) => {
    const samples = samplesAlong(ray, layer.field, scene);
    if (samples.length === 0) return [];
    const optics = { shading: scene.shading, direction: ray.direction, ...layer, ...view };
    return view.mode === 'two-level' ? twoLevel(samples, optics) : MODES[view.mode](samples, optics);
  });
  if (PROJECTIONS.includes(view.mode))
    return byLayer.map(flatten).reduce((below, above) => over(above, below));
  return flatten(byLayer.flat().sort((a, b) => a.t - b.t));
}

/** The ray is cut at every plane that could bound it. Each piece that is kept is sampled evenly and at its ends. */
function samplesAlong({ origin, direction }, field, { crop, clipPlanes = [], views: [{ slice }] }) {
  const halfSpaces = [...clipPlanes, ...(slice ? slabOf(slice) : [])];
  const cropPlanes = crop
    ? AXES.flatMap((normal) => [crop.min, crop.max].map((at) => ({ origin: at, normal })))
    : [];
  const meeting = (plane) => dot(minus(plane.origin, origin), plane.normal) / dot(direction, plane.normal);
  const ends = [
    { t: 0, face: NO_NORMAL },
    ...field.sides.map((plane) => ({ t: meeting(plane), face: NO_NORMAL })),
    ...[...halfSpaces, ...cropPlanes].map((plane) => ({ t: meeting(plane), face: plane.normal })),
  ]
    .filter(({ t }) => t >= 0 && t < Infinity)
    .sort((a, b) => a.t - b.t);
  const isKept = (position) =>
    field.contains(position) &&
    halfSpaces.every((plane) => dot(minus(position, plane.origin), plane.normal) >= 0) &&
    (!crop || (crop.regions >> regionOf(position, crop)) & 1);

  const samples = [];
  const add = (t, length, face?) => {
    const position = plus(origin, direction, t);
    let gradient;
    const value = field.valueAt(position);
    samples.push({
      t,
      length,
      face,
      position,
      value,
      gradient: () => (gradient ??= field.gradientAt(position)),
    });
  };
  let wasKept = false;
  ends.slice(1).forEach(({ t: to }, index) => {
    const { t: from, face } = ends[index];
    const kept = isKept(plus(origin, direction, (from + to) / 2));
    if (kept) {
      const count = Math.ceil((to - from) / STEP);
      const length = (to - from) / count;
      add(from + 1e-9, 0, wasKept ? undefined : face);
      for (let step = 0; step < count; step++) add(from + (step + 0.5) * length, length);
      add(to - 1e-9, 0);
    }
    wasKept = kept;
  });
  return samples;
}

function slabOf({ origin, normal, thickness }) {
  const half = (thickness || 1e-6) / 2;
  return [1, -1].map((side) => ({
    origin: plus(origin, unit(normal), -side * half),
    normal: scaled(normal, side),
  }));
}

function regionOf(position, { min, max }) {
  const [x, y, z] = position.map((at, axis) => (at < min[axis] ? 0 : at > max[axis] ? 2 : 1));
  return x + 3 * y + 9 * z;
}

/** Hauser et al. 2001, with the importance of Viola et al. 2004. */
function twoLevel(samples, { objects, labelField, cutaway = 0, ...optics }) {
  const runs = [];
  for (const sample of samples) {
    const { position, value } = sample;
    const label = labelField?.contains(position) ? labelField.valueAt(position) : 0;
    const object = objects.find(
      ({ labels, range }) =>
        (!labels || labels.includes(label)) && (!range || (value >= range[0] && value <= range[1])),
    );
    if (runs.length === 0 || runs.at(-1).object !== object) runs.push({ object, samples: [] });
    runs.at(-1).samples.push(sample);
  }
  const shown = runs
    .filter(({ object }) => object && object.mode !== 'hidden')
    .map(({ object, samples }) => ({
      importance: object.importance ?? 0,
      rgba: scaled(flatten(MODES[object.mode](samples, { ...optics, ...object })), object.opacity ?? 1),
    }));
  const uncovered = shown.filter((run, index) =>
    shown.slice(index).every((later) => later.importance <= run.importance),
  );
  return [{ t: samples[0].t, rgba: shown.length ? mix(flatten(shown), flatten(uncovered), cutaway) : CLEAR }];
}
