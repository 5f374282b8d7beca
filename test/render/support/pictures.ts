import { mkdirSync, writeFileSync } from 'node:fs';
import { encode } from 'fast-png';
import { expect } from 'vitest';

/** In levels of 255. A pixel's error is that of its worst channel. */
export interface Tolerance {
  /** No pixel may be further off than this... */
  most: number;
  /** ...except this share of them, where a ray grazes an edge and either answer is right. */
  outliers?: number;
  /** Over the other pixels. */
  mean?: number;
}

export const ROUNDING: Tolerance = { most: 1 };

export const pixelAt = ({ width, data }, x, y) => [
  ...data.subarray(4 * (x + y * width), 4 * (x + y * width + 1)),
];
export const centreOf = (picture) => pixelAt(picture, picture.width >> 1, picture.height >> 1);

export const pixelsOf = (picture) =>
  Array.from({ length: picture.width * picture.height }, (_, index) => pixelAt(picture, index, 0));

/** `colorAt` gives red, green, blue and perhaps alpha, in 0..1, for a column and a row. */
export function paint({ width, height }, colorAt) {
  const data = new Uint8ClampedArray(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [red, green, blue, alpha = 1] = colorAt(pixel % width, Math.floor(pixel / width));
    data.set([255 * red, 255 * green, 255 * blue, 255 * alpha], 4 * pixel);
  }
  return { width, height, data };
}

export const cutOut = (picture, area) =>
  paint(area, (x, y) => pixelAt(picture, area.x + x, area.y + y).map((level) => level / 255));

function errorsOf(actual, expected) {
  const errors = new Uint8Array(actual.width * actual.height);
  actual.data.forEach((level, at) => {
    errors[at >> 2] = Math.max(errors[at >> 2], Math.abs(level - expected.data[at]));
  });
  return errors;
}

/** How two pictures differ by more than the tolerance, or undefined if they do not. */
export function mismatch(actual, expected, { most, outliers = 0, mean = most }: Tolerance) {
  const errors = errorsOf(actual, expected).sort();
  const kept = errors.subarray(0, errors.length - Math.floor(outliers * errors.length));
  const average = kept.reduce((sum, error) => sum + error, 0) / kept.length;
  if (kept.at(-1) <= most && average <= mean) return undefined;
  const beyond = errors.filter((error) => error > most).length;
  return (
    `${beyond} of ${errors.length} pixels are off by more than ${most} (${errors.length - kept.length} may be), ` +
    `the worst by ${errors.at(-1)}; the mean error is ${average.toFixed(2)} (it may be ${mean}).`
  );
}

export function expectPicture(actual, expected, tolerance = ROUNDING, name = '') {
  expect([actual.width, actual.height]).toEqual([expected.width, expected.height]);
  const fault = mismatch(actual, expected, tolerance);
  if (fault) expect.fail(`${name} ${fault} See ${saveComparison(actual, expected, name)}`.trim());
}

/** `color` is in 0..1, and opaque unless it has an alpha. */
export function expectColor(pixel, color, most = 1) {
  const levels = [...color, 1].slice(0, 4).map((part) => 255 * part);
  const snapped = pixel.map((level, index) =>
    Math.abs(level - levels[index]) <= most ? levels[index] : level,
  );
  expect(snapped).toEqual(levels);
}

/** Guards a comparison of two renderings against passing because both are blank. */
export function expectDetail(picture) {
  const [corner, ...others] = pixelsOf(picture).map(String);
  expect(others.filter((pixel) => pixel !== corner).length).toBeGreaterThan(0.02 * others.length);
}

/** Writes both pictures and their difference, amplified, and returns where. */
export function saveComparison(actual, expected, name = '') {
  const stem = `test-output/${`${expect.getState().currentTestName} ${name}`.trim().replace(/[^\w.]+/g, '-')}`;
  const errors = errorsOf(actual, expected);
  const difference = paint(actual, (x, y) => Array(3).fill(errors[x + y * actual.width] / 16));
  mkdirSync('test-output', { recursive: true });
  for (const [kind, picture] of Object.entries({ actual, expected, difference })) {
    writeFileSync(`${stem}.${kind}.png`, encode(picture));
  }
  return `${stem}.*.png`;
}
