import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TILE } from '../../src/render/ray-cast-pass.ts';
import { rayGridFor } from '../../src/render/ray-image.ts';
import { MOST_SAMPLES, inShortSubmissions } from '../../src/render/short-submissions.ts';
import { forAll } from '../support/arbitraries.ts';
import { phantom, spaced, viewsOf } from '../support/phantoms.ts';

/** Its diagonal is 1200 mm. */
const LARGE = phantom((_, [i]) => i, { dimensions: [2, 2, 2], axes: spaced(200, 400, 400) });

/** The part of the image that each submission fills. */
function piecesCast(scene, size, part?, mostSamples = MOST_SAMPLES) {
  const [view] = viewsOf({ layers: [{ source: LARGE }], views: [{ mode: 'mip' }], ...scene });
  const pieces = [];
  const pass = { view, cast: (_image, _grid, piece) => pieces.push(piece) };
  inShortSubmissions(pass as never, mostSamples).cast(undefined, rayGridFor(size, view.sampling), part);
  return pieces;
}
const texelsOf = ({ width, height }) => width * height;

test.each([
  ['a whole frame at 4K', 3840, 2160, 1, 1],
  ['8K with 64 rays a pixel and four layers', 7680, 4320, 8, 4],
])('%s is cut so that no submission can take too many samples', (_, width, height, raysAcross, layers) => {
  const scene = {
    layers: Array(layers).fill({ source: LARGE }),
    sampling: { distance: 0.25, imageDistance: 1 / raysAcross },
  };
  const texels = piecesCast(scene, { width, height }).map(texelsOf);
  const samples = texels.reduce((a, b) => Math.max(a, b)) * raysAcross ** 2 * layers * (1200 / 0.25);
  expect(samples).toBeLessThanOrEqual(MOST_SAMPLES);
  expect(samples).toBeGreaterThan(MOST_SAMPLES / 2);
  expect(texels.reduce((a, b) => a + b)).toBe(width * height);
});

test('a light frame and a slice are one submission', () => {
  expect(piecesCast({ sampling: { distance: 2 } }, { width: 800, height: 600 })).toHaveLength(1);
  expect(
    piecesCast({ views: [{ mode: 'slice' }], sampling: { distance: 0.1 } }, { width: 3840, height: 2160 }),
  ).toHaveLength(1);
});

test('the pieces cover the part once, and begin at the corners of tiles', () => {
  const side = (max) => fc.integer({ min: 1, max });
  forAll(
    [side(300), side(30), side(5), side(1e6)],
    (width, height, band, mostSamples) => {
      const part = { x: 0, y: TILE[1] * band, width, height };
      const counts = new Uint8Array(width * height);
      for (const piece of piecesCast(
        { sampling: { distance: 2 } },
        { width, height: 60 },
        part,
        mostSamples,
      )) {
        expect([
          piece.x % TILE[0],
          piece.y % TILE[1],
          piece.x + piece.width <= width,
          piece.y + piece.height <= part.y + height,
        ]).toEqual([0, 0, true, true]);
        for (let texel = 0; texel < texelsOf(piece); texel++)
          counts[
            (piece.y - part.y + Math.floor(texel / piece.width)) * width + piece.x + (texel % piece.width)
          ]++;
      }
      expect(new Set(counts)).toEqual(new Set([1]));
    },
    40,
  );
});
