import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  axesOf,
  distanceOf,
  heightAtTarget,
  orbit,
  pan,
  turn,
  withProjection,
  zoom,
} from '../../src/scene/camera.ts';
import { frameScans } from '../../src/scene/framing.ts';
import { containsPoint } from '../../src/scene/layout.ts';
import { project, rayThrough } from '../../src/scene/projection.ts';
import { add, cross, dot, length, scale } from '../../src/volume/geometry.ts';
import { worldCorners } from '../../src/volume/volume.ts';
import { direction, expectNear, forAll, point, real } from '../support/arbitraries.ts';
import { distance, phantom, scanOf, spaced } from '../support/phantoms.ts';

const FRONT = {
  projection: 'orthographic',
  position: [0, 100, 0],
  target: [0, 0, 0],
  up: [0, 0, 1],
  height: 50,
  fov: 90,
};
const FRAME = { x: 10, y: 20, width: 300, height: 200 };
const PROJECTIONS = ['orthographic', 'perspective'];

const cameras = fc
  .tuple(
    fc.constantFrom(...PROJECTIONS),
    point(),
    direction,
    real(20, 500),
    direction,
    real(1, 300),
    real(5, 120),
  )
  .filter(([, , backwards, , up]) => length(cross(backwards, up)) > 0.1)
  .map(([projection, target, backwards, away, up, height, fov]) => ({
    projection,
    position: add(target, scale(backwards, away)),
    target,
    up,
    height,
    fov,
  }));

const pixelOf = (camera, position) => {
  const { x, y } = project(camera, FRAME, position);
  return [x, y];
};

describe('projection', () => {
  test("from the front, the patient's right is on the left and the head is up", () => {
    expect(project(FRONT, FRAME, [10, 30, 5])).toEqual({ x: 120, y: 100, depth: 70 });
    expectNear(pixelOf({ ...FRONT, projection: 'perspective' }, [10, 50, 5]), [140, 110]);
  });

  test('axes are orthonormal, with right x up pointing at the viewer', () =>
    forAll([cameras], (camera) => {
      const { right, up, forward } = axesOf(camera);
      expectNear([length(right), length(up), dot(right, up), ...cross(up, right)], [1, 1, 0, ...forward]);
      expect(dot(up, camera.up)).toBeGreaterThan(0);
    }));

  test("every point on a pixel's ray falls on that pixel", () =>
    forAll([cameras, real(10, 310), real(20, 220), real(1, 900)], (camera, x, y, along) => {
      const ray = rayThrough(camera, FRAME, { x, y });
      expectNear(pixelOf(camera, add(ray.origin, scale(ray.direction, along))), [x, y], 1e-6);
    }));
});

describe('moving the camera', () => {
  test('a turn is about up through the target, by the right-hand rule', () => {
    expectNear(turn({ ...FRONT, target: [0, 10, 0] }, Math.PI / 2).position, [-90, 10, 0]);
  });

  test('an orbit takes the near side along with the drag, and keeps the patient upright', () => {
    const moved = orbit(FRONT, 0.3, 0.2);
    const [x, y] = pixelOf(moved, [0, 10, 0]);
    expectNear([x, y], [160 + 40 * Math.sin(0.3), 120 + 40 * Math.cos(0.3) * Math.sin(0.2)]);
    expect(moved.up).toEqual([0, 0, 1]);
  });

  test('an orbit goes over the pole without flipping the picture', () => {
    let camera = FRONT;
    for (let step = 0; step < 80; step++) {
      camera = orbit(camera, 0, Math.PI / 40);
      expectNear(axesOf(camera).right, [-1, 0, 0]);
    }
    expectNear(camera.position, FRONT.position);
  });

  test('orbits keep the target, the distance and a usable up', () =>
    forAll([cameras, fc.array(fc.tuple(real(-2, 2), real(-2, 2)))], (camera, drags) => {
      const moved = drags.reduce((last, drag) => orbit(last, ...drag), camera);
      expectNear([...moved.target, distanceOf(moved)], [...camera.target, distanceOf(camera)]);
      expect(length(cross(axesOf(moved).forward, moved.up))).toBeGreaterThan(1e-3);
    }));

  test('a pan moves the target by its share of the height', () =>
    forAll([cameras, real(-1, 1), real(-1, 1)], (camera, right, down) =>
      expectNear(
        pixelOf(pan(camera, right, down), camera.target),
        [160 + 200 * right, 120 + 200 * down],
        1e-6,
      ),
    ));

  test('a zoom magnifies about the pointer', () =>
    forAll([cameras, real(0.2, 5), real(-1, 1), real(-1, 1)], (camera, factor, x, y) =>
      expectNear(
        pixelOf(zoom(camera, factor, [x, y]), camera.target),
        [160 + 200 * x * (1 - factor), 120 + 200 * y * (1 - factor)],
        1e-6,
      ),
    ));

  test('a change of projection keeps the size of the target', () =>
    forAll([cameras, fc.constantFrom(...PROJECTIONS)], (camera, projection) => {
      const changed = withProjection(camera, projection, 400);
      expectNear(heightAtTarget(changed), heightAtTarget(camera));
      expect(changed.projection).toBe(projection);
      if (projection === 'orthographic') expect(distanceOf(changed)).toBeGreaterThan(399.99);
    }));
});

describe('framing', () => {
  const CENTRE = [33, -20, 502];
  const scan = scanOf(
    phantom((position) => 100.5 * Number(distance(position, CENTRE) < 4), { centre: [30, -20, 500] }),
  );

  test.each(PROJECTIONS)(
    'fits the foreground into a %s view of any shape, and not much smaller',
    (projection) =>
      forAll(
        [real(0.3, 4)],
        (aspect) => {
          const camera = frameScans({ projection }, [scan], aspect);
          const frame = { x: 0, y: 0, width: aspect, height: 1 };
          expectNear(camera.target, CENTRE);
          expect(scan.landmarks.every((at) => containsPoint(frame, project(camera, frame, at)))).toBe(true);
          expect(heightAtTarget(camera) * Math.min(aspect, 1)).toBeLessThan(2 * 8);
        },
        30,
      ),
  );

  test('an orthographic camera has the whole volume in front of it', () => {
    const camera = frameScans({}, [scan], 1);
    expect(
      Math.min(...worldCorners(scan.volume).map((at) => project(camera, FRAME, at).depth)),
    ).toBeGreaterThan(0);
  });

  test('keeps what the scene states', () => expect(frameScans(FRONT, [scan], 2)).toEqual(FRONT));

  test('takes a field of view alone to mean perspective', () => {
    expect(frameScans({ fov: 40 }, [scan], 1).projection).toBe('perspective');
  });

  test.each([1, -1])('looks at an axial slice from the feet, however it is stored (%d)', (flip) => {
    const slice = scanOf(phantom(() => 1, { dimensions: [16, 16, 1], axes: spaced(flip, 1, 1) }));
    const { right, up, forward } = axesOf(frameScans({}, [slice], 1));
    expectNear([...right, ...up, ...forward], [-1, 0, 0, 0, 1, 0, 0, 0, 1]);
  });

  test('names the field that makes a camera unusable', () => {
    expect(() => frameScans({ ...FRONT, position: FRONT.target }, [scan], 1)).toThrow(/"camera.position"/);
    expect(() => frameScans({ ...FRONT, up: [0, -3, 0] }, [scan], 1)).toThrow(/"camera.up"/);
  });
});
