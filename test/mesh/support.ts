import fc from 'fast-check';
import { expect } from 'vitest';
import { extractSurfaces } from '../../src/mesh/extract-surfaces.ts';
import { fieldOf, slicesOf } from '../../src/mesh/extract/slices.ts';
import { distance, phantom } from '../support/phantoms.ts';

export const forAllAsync = (arbitraries, check, numRuns = 100) =>
  fc.assert(
    fc.asyncProperty(fc.tuple(...arbitraries), async (values) => void (await check(...values))),
    { seed: 1, numRuns },
  );

export const extract = (volume, inside, request = {}, options = {}) =>
  extractSurfaces({ field: fieldOf(volume), inside, ...request }, slicesOf(volume, 0, 0), options);

export const surfaceOf = async (...args: Parameters<typeof extract>) => (await extract(...args)).surfaces[0];

export const label = (value, name = `Label ${value}`, color = [1, 0, 0]) => ({ value, name, color });

/** Of a ball with a radius of 12. */
export const BALL = { volume: (4 / 3) * Math.PI * 12 ** 3, area: 4 * Math.PI * 12 ** 2 };

/** Reaches 0 at `radius`. */
export const ball = (radius, options = {}) =>
  phantom((position) => radius - distance(position, options.centre), {
    dimensions: [32, 32, 32],
    ...options,
  });

export const pointsOf = ({ positions }) =>
  Array.from({ length: positions.length / 3 }, (_, vertex) => [
    ...positions.subarray(3 * vertex, 3 * vertex + 3),
  ]);

/** Each triangle as its three points. */
export function facetsOf(mesh) {
  const points = pointsOf(mesh);
  return Array.from({ length: mesh.triangles.length / 3 }, (_, triangle) =>
    [0, 1, 2].map((corner) => points[mesh.triangles[3 * triangle + corner]]),
  );
}

const minus = (a, b) => a.map((part, axis) => part - b[axis]);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
export const normalOf = ([a, b, c]) => cross(minus(b, a), minus(c, a));

export const areaOf = (mesh) => facetsOf(mesh).reduce((sum, facet) => sum + distance(normalOf(facet)) / 2, 0);

/** By the flux of (0, 0, z), so it is negative if the mesh is wound inwards. */
export const volumeOf = (mesh) =>
  facetsOf(mesh).reduce(
    (sum, facet) => sum + (normalOf(facet)[2] * (facet[0][2] + facet[1][2] + facet[2][2])) / 6,
    0,
  );

export const extentOf = (mesh) =>
  [Math.min, Math.max].flatMap((pick) =>
    [0, 1, 2].map((axis) =>
      pointsOf(mesh).reduce((best, point) => pick(best, point[axis]), mesh.positions[axis]),
    ),
  );

/** Vertices are told apart by place, as in an STL file. */
export function expectWatertight(mesh) {
  const edges = new Set();
  const faults = [];
  const facets = facetsOf(mesh);
  const ids = new Map();
  const idOf = (point) => ids.get(String(point)) ?? ids.set(String(point), ids.size).size - 1;
  for (const facet of facets) {
    if (!(distance(normalOf(facet)) > 0)) faults.push(`no area: ${facet.join(' ')}`);
    const corners = facet.map(idOf);
    corners.forEach((from, place) => {
      const edge = `${from} ${corners[(place + 1) % 3]}`;
      if (edges.has(edge)) faults.push(`twice: ${edge}`);
      edges.add(edge);
    });
  }
  for (const edge of edges) if (!edges.has(edge.split(' ').reverse().join(' '))) faults.push(`open: ${edge}`);
  expect(faults.slice(0, 3)).toEqual([]);
}

export const expectWithin = (actual, expected, share) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(share);

/** Of a scene that three.js has read, in its world space. */
export function facetsOfScene(scene) {
  const facets = [];
  scene.updateMatrixWorld();
  scene.traverse(
    ({ geometry, matrixWorld }) =>
      geometry && facets.push(...facetsOfGeometry(geometry.clone().applyMatrix4(matrixWorld))),
  );
  return facets;
}

export function facetsOfGeometry({ attributes: { position }, index }) {
  return facetsOf({
    positions: position.array,
    triangles: index?.array ?? [...Array(position.count).keys()],
  });
}
