import { describe, expect, test } from 'vitest';
import { VIEW_MODES } from '../../src/scene/mode-names.ts';
import { replaceSources, sourcesOf } from '../../src/scene/sources.ts';
import { opacityAt } from '../../src/transfer/transfer-function.ts';
import { distance, labelMap, phantom, spaced, viewsOf } from '../support/phantoms.ts';

const CT = phantom((position) => [900, 40, -1000][Math.min(Math.floor(distance(position) / 3.5), 2)]);
const PET = phantom((position) => 9000 * Math.exp(-distance(position)), { modality: 'PET', axes: spaced(2) });
const LABELS = labelMap(([x]) => (x > 4 ? 7 : x > 0 ? 300 : 0), {
  labels: new Map([
    [7, { name: 'Skin' }],
    [300, { name: 'Liver', color: [1, 0, 0] }],
  ]),
});

const viewOf = (layer, rest = {}) => viewsOf({ layers: [{ source: CT, ...layer }], ...rest })[0];
const objectsIn = (view) => view.channels[0].objects;

describe('defaults', () => {
  test('a bare CT is one composite view that shows bone and not air', () => {
    const view = viewOf({});
    expect(view).toMatchObject({ mode: 'composite', cutaway: 0, clipPlanes: [], background: [0, 0, 0, 1] });
    expect(view.sampling).toEqual({
      distance: 0.5,
      imageDistance: 1,
      interpolation: 'linear',
      skipEmptySpace: true,
      preintegrate: true,
    });
    const [{ transferFunction }] = objectsIn(view);
    expect(opacityAt(transferFunction, -1000)).toBe(0);
    expect(opacityAt(transferFunction, 900)).toBeGreaterThan(0.3);
  });

  test.each(VIEW_MODES)('%s has no NaN in its settings, even for a constant or missing volume', (mode) => {
    for (const source of [CT, PET, LABELS, phantom(() => 0), phantom(() => NaN)]) {
      const objects = objectsIn(viewOf({ source }, { views: [{ mode }] }));
      const numbers = [];
      JSON.stringify(objects, (_, value) => (typeof value === 'number' && numbers.push(value), value));
      expect(numbers).not.toEqual([]);
      expect(numbers).not.toContain(NaN);
    }
  });

  test("the step never passes a voxel's shortest side, of any layer", () => {
    const thin = phantom(() => 1, { axes: spaced(4, 4, 0.25) });
    expect(viewsOf({ layers: [{ source: PET }, { source: thin }] })[0].sampling.distance).toBe(0.25);
  });

  test('a preset brings its mode, and labels bring two-level', () => {
    expect(viewOf({ transferFunction: 'ct-mip' }).mode).toBe('mip');
    expect(viewOf({ labels: { source: LABELS } }).mode).toBe('two-level');
    expect(viewOf({ source: LABELS }).mode).toBe('two-level');
  });

  test("a label map's own values are never blended", () => {
    expect(viewOf({ source: LABELS }, { views: [{ mode: 'mip' }] }).sampling.interpolation).toBe('nearest');
  });

  test('a plain CT has bone, vessels and skin as objects', () => {
    expect(objectsIn(viewOf({}, { views: [{ mode: 'two-level' }] })).map(({ mode }) => mode)).toEqual([
      'first-hit',
      'mip',
      'contour',
    ]);
  });

  test("each label is an object in the file's colour, and skin is an outline", () => {
    expect(objectsIn(viewOf({ labels: { source: LABELS } }))).toMatchObject([
      { labels: [7], mode: 'contour' },
      { labels: [300], mode: 'first-hit', transferFunction: { color: [[0, 1, 0, 0]] } },
      { labels: undefined, mode: 'contour' },
    ]);
  });

  test('a crop takes the sides that it leaves open from the volume', () => {
    expect(viewOf({}, { crop: { min: [1, 2, 3] } }).crop).toEqual({
      min: [1, 2, 3],
      max: [8, 8, 8],
      regions: 0x2000,
    });
  });
});

describe('inheritance', () => {
  const layer = {
    threshold: 1,
    isoValues: [2],
    averageRange: [3, 4],
    transferFunction: {
      opacity: [
        [9, 1],
        [5, 0],
      ],
    },
  };
  const inherited = {
    ...layer,
    transferFunction: {
      opacity: [
        [5, 0],
        [9, 1],
      ],
      unitDistance: 1,
    },
  };

  test("a view takes its layer's optics unless it sets its own", () => {
    const views = viewsOf({ layers: [{ source: CT, ...layer }], views: [{}, { threshold: 0 }] });
    expect(views.flatMap(objectsIn)).toMatchObject([inherited, { ...inherited, threshold: 0 }]);
  });

  test('so does an object', () => {
    expect(objectsIn(viewOf({ ...layer, objects: [{ range: [0, 1] }, { isoValues: [] }] }))).toMatchObject([
      inherited,
      { ...inherited, isoValues: [] },
    ]);
  });

  test("a view's optics are for the first layer alone", () => {
    const [view] = viewsOf({
      layers: [{ source: CT }, { source: PET, threshold: 5 }],
      views: [{ threshold: 300 }],
    });
    expect(view.channels.map(({ objects }) => objects[0].threshold)).toEqual([300, 5]);
  });

  test("a view's shading goes over the scene's, field by field", () => {
    const { shading } = viewOf(
      {},
      { shading: { ambient: 0.5, power: 3 }, views: [{ shading: { power: 7 } }] },
    );
    expect(shading).toEqual({ enabled: true, ambient: 0.5, diffuse: 0.8, specular: 0.2, power: 7 });
  });
});

test.each([
  [{ frame: 1 }, {}, '"layers[0].frame" is 1, but the last frame is 0'],
  [{ objects: [{ labels: [1] }] }, {}, '"layers[0].objects" name labels, but the layer has no "labels"'],
  [{ transferFunction: 'bone' }, {}, 'There is no preset "bone"'],
  [{}, { crop: { min: [1, 0, 0], max: [0, 1, 1] } }, '"crop.min" must not exceed'],
  [{}, { camera: { position: [0, 0, 9], target: [0, 0, 0], up: [0, 0, 1] } }, '"camera.up"'],
])('a scene that cannot be drawn is refused with its cause (%#)', (layer, rest, message) => {
  expect(() => viewOf(layer, rest)).toThrow(message);
});

describe('sources', () => {
  const scene = {
    layers: [
      { source: 'a', labels: { source: 'b' } },
      { source: 'a', frame: 1 },
      { source: 'a', series: '2' },
    ],
  };

  test('are listed once each', () =>
    expect(sourcesOf(scene)).toEqual([{ source: 'a' }, { source: 'b' }, { source: 'a', series: '2' }]));

  test('are renamed in layers and their labels', () => {
    const [first, second] = replaceSources(scene, (given) => ({
      ...given,
      source: `/${given.source}`,
    })).layers;
    expect([first, second]).toEqual([
      { source: '/a', labels: { source: '/b' } },
      { source: '/a', frame: 1 },
    ]);
  });
});
