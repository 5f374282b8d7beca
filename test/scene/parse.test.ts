import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseScene, parseSceneText } from '../../src/scene/parse.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { forAll } from '../support/arbitraries.ts';

const SCENE = {
  version: 1,
  layers: [
    {
      source: 'ct.nii.gz',
      frame: 0,
      transferFunction: {
        color: [
          [-1000, 0, 0, 0],
          [400, 1, 1, 0.9],
        ],
        opacity: [
          [150, 0],
          [500, 0.8],
        ],
        gradientOpacity: [[0, 0]],
        unitDistance: 1,
      },
      threshold: 300,
      isoValues: [-400, 300],
      averageRange: [-500, 3000],
      labels: { source: 'organs.nii.gz' },
      objects: [
        { labels: [5], mode: 'first-hit', threshold: -200, opacity: 1, importance: 2 },
        { range: [200, 3000], mode: 'mip', opacity: 0.6, transferFunction: 'ct-bone' },
      ],
    },
  ],
  views: [
    { mode: 'two-level', cutaway: 0.5 },
    { mode: 'mida', gamma: 0.2 },
  ],
  camera: {
    projection: 'orthographic',
    position: [0, 600, 0],
    target: [0, 0, 0],
    up: [0, 0, 1],
    height: 280,
  },
  shading: { enabled: true, ambient: 0.2, diffuse: 0.8, specular: 0.2, power: 20 },
  crop: { min: [-50, -50, -50], max: [50, 50, 50], regions: 'subvolume' },
  clipPlanes: [{ origin: [0, 0, 0], normal: [1, 0, 0] }],
  sampling: { distance: 0.5, imageDistance: 1, interpolation: 'linear', skipEmptySpace: true },
  background: [0, 0, 0, 1],
};

/** A copy of the scene with the value at a path such as "layers[0].frame". */
function changed(path, value) {
  const scene = structuredClone(SCENE);
  const keys = path.match(/\w+/g);
  keys.slice(0, -1).reduce((parent, key) => parent[key], scene)[keys.at(-1)] = value;
  return scene;
}

const pathsIn = (value, path = '') =>
  Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, child]) => {
    const own = Array.isArray(value) ? `${path}[${key}]` : `${path}${path && '.'}${key}`;
    return [own, ...pathsIn(child, own)];
  });

test('a full scene is kept as it is, and only a source is required', () => {
  expect(parseSceneText(`\uFEFF${JSON.stringify(SCENE)}`)).toEqual(SCENE);
  expect(parseScene({ layers: [{ source: 'a.nii' }] })).toEqual({ layers: [{ source: 'a.nii' }] });
});

test.each([
  ['layers', [], 'must have at least 1 entry'],
  ['layers[0].source', undefined, 'is missing'],
  ['layers[0].source', '', 'must not be empty'],
  ['layers[0].frame', 0.5, 'must be a whole number'],
  ['layers[0].threshold', NaN, 'must be a number'],
  ['layers[0].averageRange', [3, 1], 'must give its lowest value first'],
  ['layers[0].transferFunction', 7, 'must be text or must be an object'],
  ['layers[0].transferFunction.color[1][2]', 255, 'must be at most 1'],
  ['layers[0].objects[1].mode', 'two-level', 'must be one of "composite", "mip"'],
  ['views[1].gamma', -2, 'must be at least -1'],
  ['camera.up', [0, 0, 0], 'must not be zero'],
  ['camera.fov', 180, 'must be less than 180'],
  ['camera', { hieght: 3 }, 'has no field "hieght"'],
  ['crop.regions', 'fense', 'must be one of "subvolume", "fence"'],
  ['crop.regions', 2 ** 27, 'must be less than 134217728'],
  ['clipPlanes', Array(7).fill(SCENE.clipPlanes[0]), 'must have at most 6 entries'],
  ['sampling.distance', 0, 'must be more than 0'],
  ['version', 2, 'is 2, but this Voxlume reads up to 1'],
])('a wrong %s is named (%#)', (path, value, complaint) => {
  expect(() => parseScene(changed(path, value))).toThrow(`The scene's "${path}" ${complaint}`);
});

test.each(pathsIn(SCENE))('null in place of %s is refused by name', (path) => {
  expect(() => parseScene(changed(path, null))).toThrow(`"${path}"`);
});

test.each(['', '{"layers": [', '<!doctype html>', 'null', '[]'])(
  'the text %j is refused as no scene',
  (text) => {
    expect(() => parseSceneText(text)).toThrow(InputError);
  },
);

test('any value in any place is either kept or refused with a message', () =>
  forAll(
    [fc.constantFrom(...pathsIn(SCENE)), fc.jsonValue({ maxDepth: 2 })],
    (path, value) => {
      const scene = changed(path, value);
      let parsed;
      try {
        parsed = parseScene(scene);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain(`The scene's "${path.match(/\w+/)[0]}`);
        return;
      }
      expect(parsed).toEqual(scene);
    },
    1000,
  ));

test('a "$schema" is allowed, and dropped', () => {
  const layers = [{ source: 'ct.nii' }];
  expect(parseScene({ $schema: '../scene.schema.json', layers })).toStrictEqual({ layers });
});
