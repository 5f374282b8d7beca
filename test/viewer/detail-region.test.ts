import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rayThrough } from '../../src/scene/projection.ts';
import { cameraOf } from '../../src/scene/resolve.ts';
import { chooseDetail, dependsOnFocus } from '../../src/viewer/detail-region.ts';
import { affineFromAxes, affineFromSpacing } from '../../src/volume/geometry.ts';
import { nearestIndex } from '../../src/volume/volume.ts';
import { direction, forAll, point, real } from '../support/arbitraries.ts';
import { phantom, spaced, viewsOf } from '../support/phantoms.ts';

const FRAME = { x: 0, y: 0, width: 800, height: 600 };
const SIDE = 4096;
const dot = (a, b) => a.reduce((sum, part, axis) => sum + part * b[axis], 0);
const moved = (from, along, distance) => from.map((part, axis) => part + distance * along[axis]);

/** Millimetre voxels about the origin, and a sheared grid of flat voxels. */
const CUBE = {
  dimensions: [SIDE, SIDE, SIDE],
  worldFromVoxel: affineFromSpacing([1, 1, 1], [-2047.5, -2047.5, -2047.5]),
};
const SHEARED = {
  dimensions: [3000, 2500, 700],
  worldFromVoxel: affineFromAxes([0, 0.9, 0.3], [-1, 0, 0], [0.5, 0, 3], [1000, -1400, -1500]),
};
const COARSE = phantom(() => 1, { dimensions: [2, 2, 2], axes: spaced(SIDE / 2) });

const outlookOf = (
  scene,
  { whole = CUBE, voxels = 2 ** 27, heldFactors = [64, 64, 64], isStreamed = true } = {},
) => ({
  view: viewsOf({ layers: [{ source: COARSE }], views: [{ mode: 'mip' }], ...scene })[0],
  frame: FRAME,
  whole: { ...whole, isStreamed },
  heldFactors,
  budget: { side: 2048, voxels },
});
const fromFront = (height) => ({
  projection: 'orthographic',
  position: [0, 9000, 0],
  target: [0, 0, 0],
  up: [0, 0, 1],
  height,
});
const holds = ({ region }, index) =>
  index.every((at, axis) => at >= region.min[axis] && at < region.max[axis]);
const sidesOf = ({ region, factors }) =>
  factors.map((factor, axis) => Math.ceil((region.max[axis] - region.min[axis]) / factor));

describe('the detail of a 4096³ volume', () => {
  test('is all of it, no finer than the pixels, when all is in view', () => {
    // 8 mm a pixel.
    expect(chooseDetail(outlookOf({ camera: fromFront(4800) }, { voxels: 2 ** 40 }))).toEqual({
      region: { min: [0, 0, 0], max: [SIDE, SIDE, SIDE] },
      factors: [8, 8, 8],
      coversView: true,
    });
  });

  test('is nothing when the held voxels are as small as the pixels, or the view is empty', () => {
    expect(chooseDetail(outlookOf({ camera: fromFront(64 * 600) }, { voxels: 2 ** 20 }))).toBeUndefined();
    const away = { ...fromFront(100), position: [5000, 9000, 0], target: [5000, 0, 0] };
    expect(chooseDetail(outlookOf({ camera: away }))).toBeUndefined();
    expect(chooseDetail(outlookOf({ camera: fromFront(100), crop: { regions: 0 } }))).toBeUndefined();
  });

  test('is a small crop at full resolution, however far off the camera is', () => {
    const crop = { min: [-100, 0, 1000], max: [100, 40, 1100] };
    // Voxels 1948 to 2148, 2048 to 2088 and 3048 to 3148, with a margin of 2 and out to multiples of 16.
    expect(chooseDetail(outlookOf({ camera: fromFront(4800), crop }))).toEqual({
      region: { min: [1936, 2032, 3040], max: [2160, 2096, 3152] },
      factors: [1, 1, 1],
      coversView: true,
    });
  });

  test('is a thin sheet for a slice', () => {
    const outlook = outlookOf({ camera: fromFront(600), views: [{ mode: 'slice' }] });
    const wish = chooseDetail(outlook);
    expect([wish.factors, sidesOf(wish)[1], dependsOnFocus(outlook)]).toEqual([[1, 1, 1], 32, false]);
  });

  test('is a box about the focus where the whole depth is too much', () => {
    const outlook = outlookOf({ camera: fromFront(300) });
    const wish = chooseDetail(outlook, [0, 1500, 0]);
    expect([wish.factors, wish.coversView, dependsOnFocus(outlook)]).toEqual([[1, 1, 1], false, true]);
    expect([1500, 0].map((y) => holds(wish, [2048, 2048 + y, 2048]))).toEqual([true, false]);
  });
});

describe('for any view', () => {
  const cameras = fc
    .tuple(point(1500), direction, real(1, 12.5), fc.boolean())
    .filter(([, [x, y]]) => Math.hypot(x, y) > 0.1)
    .map(([target, towards, zoom, isPerspective]) => ({
      projection: isPerspective ? 'perspective' : 'orthographic',
      position: moved(target, towards, (isPerspective ? 2 ** (zoom + 1) : 9000) / Math.hypot(...towards)),
      target,
      up: [0, 0, 1],
      height: 2 ** zoom,
    }));
  const cuts = fc.record(
    {
      crop: fc
        .tuple(point(1500), real(10, 2000), fc.constantFrom(0x0002000, 0x0417410, 0x0006000))
        .map(([centre, reach, regions]) => ({
          min: moved(centre, [1, 1, 1], -reach),
          max: moved(centre, [1, 1, 1], reach),
          regions,
        })),
      clipPlanes: fc.array(fc.record({ origin: point(1500), normal: direction }), { maxLength: 2 }),
    },
    { requiredKeys: [] },
  );
  const options = fc.record({
    whole: fc.constantFrom(CUBE, SHEARED),
    voxels: fc.constantFrom(2 ** 19, 2 ** 23, 2 ** 27),
    heldFactors: fc.constantFrom([64, 64, 64], [3, 3, 1]),
    isStreamed: fc.boolean(),
  });
  const isKept = (position, { crop, clipPlanes = [] }) => {
    const place = (axis) =>
      Number(position[axis] >= crop.min[axis]) + Number(position[axis] > crop.max[axis]);
    return (
      (!crop || (crop.regions >> (place(0) + 3 * place(1) + 9 * place(2))) & 1) &&
      clipPlanes.every(({ origin, normal }) => dot(normal, moved(position, origin, -1)) >= 0)
    );
  };

  test('the choice fits the budget and the source, is finer than what is held, and holds what rays meet', () => {
    let met = 0;
    forAll(
      [cameras, cuts, options],
      (camera, cut, given) => {
        const outlook = outlookOf({ camera, ...cut }, given);
        const wish = chooseDetail(outlook);
        if (!wish) return;
        const { dimensions } = given.whole;
        const product = ([a, b, c]) => a * b * c;
        expect(product(sidesOf(wish))).toBeLessThanOrEqual(given.voxels);
        expect(sidesOf(wish).every((side) => side >= 1 && side <= 2048)).toBe(true);
        expect(
          wish.region.min.every((start, axis) => start >= 0 && wish.region.max[axis] <= dimensions[axis]),
        ).toBe(true);
        expect(wish.factors.every((factor, axis) => factor <= given.heldFactors[axis])).toBe(true);
        expect(product(wish.factors as never)).toBeLessThan(product(given.heldFactors as never));
        if (!wish.coversView) return;
        const resolved = cameraOf(outlook.view, FRAME.width / FRAME.height);
        const missed = [];
        for (const [x, y] of [
          [0, 0],
          [800, 0],
          [0, 600],
          [800, 600],
          [400, 300],
        ]) {
          const ray = rayThrough(resolved, FRAME, { x, y });
          for (let distance = 0; distance < 16_000; distance += 31) {
            const position = moved(ray.origin, ray.direction, distance);
            const index = nearestIndex(given.whole as never, position);
            const isInside = holds({ region: { min: [0, 0, 0], max: dimensions } }, index);
            if (!isInside || !isKept(position, cut)) continue;
            met++;
            if (!holds(wish, index)) missed.push(index);
          }
        }
        expect(missed).toEqual([]);
      },
      120,
    );
    expect(met).toBeGreaterThan(1000);
  });

  test('zooming in reaches single voxels at the focus', () =>
    forAll(
      [cameras, fc.boolean()],
      (camera, isStreamed) => {
        const towards = moved(camera.position, camera.target, -1);
        const position =
          camera.projection === 'perspective'
            ? moved(camera.target, towards, 40 / Math.hypot(...towards))
            : camera.position;
        const wish = chooseDetail(
          outlookOf({ camera: { ...camera, position, height: 20 } }, { voxels: 2 ** 20, isStreamed }),
          camera.target,
        );
        expect([wish.factors, holds(wish, nearestIndex(CUBE as never, camera.target))]).toEqual([
          [1, 1, 1],
          true,
        ]);
      },
      60,
    ));

  test('where the focus is said not to matter, it does not', () =>
    forAll(
      [cameras, cuts, options, point(1500)],
      (camera, cut, given, focus) => {
        const outlook = outlookOf({ camera, ...cut }, given);
        if (!dependsOnFocus(outlook)) expect(chooseDetail(outlook, focus)).toEqual(chooseDetail(outlook));
      },
      100,
    ));
});
