import { clamp, dot, mix, norm, scaled, unit } from './vectors.ts';

/*
 * Each mode turns a run of samples into fragments: premultiplied colours at distances along the ray.
 * A sample has `t`, `length`, `value` and `gradient()`. The first of a stretch also has the `face` that the ray
 * came in by.
 */

export const CLEAR = [0, 0, 0, 0];

export const over = (front, back) => front.map((part, index) => part + (1 - front[3]) * back[index]);
export const flatten = (fragments) => fragments.reduce((sum, { rgba }) => over(sum, rgba), CLEAR);

function piecewise(points, value, entry = 1) {
  const next = points.findIndex((point) => point[0] > value);
  if (next <= 0) return points.at(next)[entry];
  const [from, to] = [points[next - 1], points[next]];
  return from[entry] + ((to[entry] - from[entry]) * (value - from[0])) / (to[0] - from[0]);
}

const colorOf = ({ transferFunction, color }, value) =>
  color ?? [1, 2, 3].map((primary) => piecewise(transferFunction.color, value, primary));

function opacityOf({ transferFunction: { opacity, gradientOpacity } }, value, sample?) {
  const plain = piecewise(opacity, value);
  return plain && sample && gradientOpacity
    ? plain * piecewise(gradientOpacity, norm(sample.gradient()))
    : plain;
}

const premultiplied = (color, alpha) => [color[0] * alpha, color[1] * alpha, color[2] * alpha, alpha];
const unitDistanceOf = ({ transferFunction }) => transferFunction.unitDistance ?? 1;

/** The light is at the eye, so the half vector is the ray's direction too. */
function shade(color, normal, { shading, direction }) {
  const { enabled = true, ambient = 0.2, diffuse = 0.8, specular = 0.2, power = 20 } = shading ?? {};
  if (!enabled || norm(normal) === 0) return color;
  const facing = Math.abs(dot(unit(normal), direction));
  return color.map((part) => part * (ambient + diffuse * facing) + specular * facing ** power);
}

function emission(sample, optics) {
  const opacity = opacityOf(optics, sample.value, sample);
  if (opacity === 0) return CLEAR;
  const color = colorOf(optics, sample.value);
  const lit = optics.shading?.enabled === false ? color : shade(color, sample.gradient(), optics);
  return premultiplied(lit, 1 - (1 - opacity) ** (sample.length / unitDistanceOf(optics)));
}

const whole = (samples, rgba) => [{ t: samples[0].t, rgba }];
const classified = (value, optics) => premultiplied(colorOf(optics, value), opacityOf(optics, value));
const largest = (samples) => samples.reduce((most, { value }) => Math.max(most, value), -Infinity);
const smallest = (samples) => samples.reduce((least, { value }) => Math.min(least, value), Infinity);

function mean(samples) {
  const length = samples.reduce((sum, sample) => sum + sample.length, 0);
  return samples.reduce((sum, sample) => sum + sample.value * sample.length, 0) / length;
}

/** Where the value passes `level` between a sample and the one before it, if it does. */
function crossing(samples, index, level) {
  const [before, after] = [samples[index - 1], samples[index]];
  if (!before || after.face || before.value < level === after.value < level) return undefined;
  const share = (level - before.value) / (after.value - before.value);
  return {
    t: before.t + (after.t - before.t) * share,
    gradient: () => mix(before.gradient(), after.gradient(), share),
  };
}

export const MODES = {
  hidden: () => [],

  composite: (samples, optics) => samples.map((sample) => ({ t: sample.t, rgba: emission(sample, optics) })),

  mip: (samples, optics) => whole(samples, classified(largest(samples), optics)),

  minip: (samples, optics) => whole(samples, classified(smallest(samples), optics)),

  average(samples, optics) {
    const [low, high] = optics.averageRange ?? [-Infinity, Infinity];
    const value = mean(samples.filter(({ value }) => value >= low && value <= high));
    return Number.isNaN(value) ? [] : whole(samples, classified(value, optics));
  },

  additive(samples, optics) {
    const sum = [...CLEAR];
    for (const sample of samples) {
      const weight = (opacityOf(optics, sample.value, sample) * sample.length) / unitDistanceOf(optics);
      premultiplied(colorOf(optics, sample.value), weight).forEach((part, index) => (sum[index] += part));
    }
    return whole(
      samples,
      sum.map((part) => Math.min(part, 1)),
    );
  },

  'first-hit'(samples, optics) {
    const index = samples.findIndex(({ value }) => value >= optics.threshold);
    if (index < 0) return [];
    const hit = crossing(samples, index, optics.threshold) ?? samples[index];
    const color = shade(colorOf(optics, optics.threshold), hit.face ?? hit.gradient(), optics);
    return [{ t: hit.t, rgba: [...color, 1] }];
  },

  isosurface: (samples, optics) =>
    optics.isoValues
      .flatMap((level) =>
        samples.flatMap((_, index) => {
          const hit = crossing(samples, index, level);
          if (!hit) return [];
          const color = shade(colorOf(optics, level), hit.gradient(), optics);
          return [{ t: hit.t, rgba: premultiplied(color, opacityOf(optics, level, hit)) }];
        }),
      )
      .sort((a, b) => a.t - b.t),

  /** Bruckner and Gröller 2009. Over small steps the product of their factors 1 - δ tends to exp(-Σδ). */
  mida(samples, optics) {
    const { gamma = 0, field } = optics;
    let sum = CLEAR;
    let most = field.min;
    for (const sample of samples) {
      const rise = Math.max(sample.value - most, 0) / (field.max - field.min);
      most = Math.max(most, sample.value);
      sum = over(scaled(sum, Math.exp(-rise * Math.min(1 + gamma, 1))), emission(sample, optics));
    }
    return whole(samples, mix(sum, classified(most, optics), Math.max(gamma, 0)));
  },

  contour(samples, optics) {
    const [from, to] = optics.gradientRange;
    // The strength has a sharp peak where the surface is edge-on, which even fine steps would miss.
    const slopes = samples.map((sample) => ({ ...sample, value: dot(sample.gradient(), optics.direction) }));
    const edges = samples.flatMap(({ value }, index) => {
      const edge = crossing(slopes, index, 0);
      return edge ? [{ ...edge, value }] : [];
    });
    let best = CLEAR;
    for (const sample of [...samples, ...edges]) {
      const gradient = sample.gradient();
      const weight = clamp((norm(gradient) - from) / (to - from), 0, 1);
      const strength =
        weight && weight * (1 - Math.abs(dot(unit(gradient), optics.direction))) ** optics.power;
      if (strength > best[3]) best = premultiplied(colorOf(optics, sample.value), strength);
    }
    return whole(samples, best);
  },

  slice(samples, { slice, window, level }) {
    const value = { average: mean, mip: largest, minip: smallest }[slice.mode ?? 'average'](samples);
    const grey = clamp((value - level) / window + 0.5, 0, 1);
    return whole(samples, [grey, grey, grey, 1]);
  },
};
