import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { valueOfField, windowOf, withTissue, withWindow } from '../../src/app/transfer/model/adjustments.ts';
import { isInUse, lookOfTarget, sceneOfLook, withLook } from '../../src/app/transfer/model/looks.ts';
import { chosenTarget, targetAt } from '../../src/app/transfer/model/target.ts';
import { tracksOf } from '../../src/app/transfer/model/tracks.ts';
import { withSettings } from '../../src/app/transfer/model/write.ts';
import { BLEND_MODES, VIEW_MODES } from '../../src/scene/mode-names.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { resolveViews } from '../../src/scene/resolve.ts';
import { PRESETS, presetNamed } from '../../src/transfer/presets.ts';
import { opacityAt } from '../../src/transfer/transfer-function.ts';
import { distance, labelMap, phantom, scanOf as scanOfVolume } from '../support/phantoms.ts';

const VOLUMES = {
  ct: phantom((at) => (distance(at) < 3 ? 900 : distance(at) < 7 ? 40 : -1000), { modality: 'CT' }),
  mr: phantom((at) => Math.max(0, 700 - 100 * distance(at)), { modality: 'MR' }),
  pet: phantom((at) => 9000 * Math.exp(-distance(at)), { modality: 'PET' }),
  stains: phantom(([x, y]) => [x + 8, 10 * (y + 8)]),
  labels: labelMap(([x]) => (x > 2 ? 2 : x > -2 ? 1 : 0)),
};
const scanOf = ({ source }) => scanOfVolume(VOLUMES[source]);
const FIRST = { view: 0, layer: 0, channel: 0 };
const COMPARED = ['composite', 'mip', 'average', 'first-hit', 'two-level'].map((mode) => ({ mode }));
const RED = {
  color: [[0, 1, 0, 0]],
  opacity: [
    [0, 0],
    [100, 1],
  ],
  unitDistance: 1,
};

/** As after saving and opening, which also proves the scene valid. */
function show(edited) {
  const scene = parseScene(JSON.parse(JSON.stringify(edited)));
  return { scene, scanOf, views: resolveViews(scene, scanOf) };
}
const ct = (layer = {}, rest = {}) => ({ layers: [{ source: 'ct', ...layer }], ...rest });
const targetOf = (scene, selection = {}) => chosenTarget(show(scene), { ...FIRST, ...selection });
const dressed = (scene, look, selection = {}) => withLook(show(scene), { ...FIRST, ...selection }, look);

/** Everything of each view that decides its picture. */
function appearance(scene) {
  const read = { 'first-hit': 'threshold', isosurface: 'isoValues', average: 'averageRange' };
  return show(scene).views.map(({ mode, shading, channels }) => ({
    mode,
    shading: mode === 'slice' ? undefined : shading,
    objects: channels.flatMap(({ objects }) =>
      objects.map((object) => [object.mode, object.transferFunction, object[read[object.mode]]]),
    ),
  }));
}

describe('an edit', () => {
  it('that changes nothing leaves every view as it looked, whatever preset or default was in use', () => {
    const preset = fc.option(fc.constantFrom(...PRESETS.map(({ name }) => name)), {
      nil: undefined,
      freq: 2,
    });
    const view = fc.record({
      mode: fc.constantFrom(undefined, ...VIEW_MODES),
      transferFunction: fc.oneof(fc.constant(undefined), preset),
    });
    const layer = fc.record({
      source: fc.constantFrom('ct', 'mr', 'pet', 'labels'),
      transferFunction: preset,
    });
    const property = fc.property(
      layer,
      fc.array(view, { minLength: 1, maxLength: 4 }),
      fc.nat(),
      (first, views, pick) => {
        const scene = { layers: [first], views };
        // Objects are the layer's, so two views cannot each keep a function of their own for one.
        fc.pre(show(scene).views.filter(({ mode }) => mode === 'two-level').length < 2);
        const target = targetOf(scene, { view: pick % views.length });
        const edited = withSettings(target, { transferFunction: target.drawn.transferFunction });
        expect(appearance(edited)).toEqual(appearance(scene));
      },
    );
    fc.assert(property, { seed: 1, numRuns: Number(process.env.VOXLUME_MUTATIONS ?? 150) });
  });

  it("goes to the layer in a lone view, and carries the preset's mode, shading and marks", () => {
    const { scene } = show(
      withSettings(targetOf(ct({ transferFunction: 'ct-average' })), { transferFunction: RED }),
    );
    const { averageRange } = presetNamed('ct-average').fit(targetOf(ct()).field);
    expect(scene.layers[0]).toMatchObject({ transferFunction: RED, averageRange });
    expect(scene.views).toEqual([{ mode: 'average' }]);
  });

  it('spoils no other view of a comparison', () => {
    const scene = ct({}, { views: COMPARED });
    COMPARED.forEach((_, view) => {
      const after = appearance(withSettings(targetOf(scene, { view }), { transferFunction: RED }));
      expect(after[view].objects[0][1]).toEqual(RED);
      expect(after.toSpliced(view, 1)).toEqual(appearance(scene).toSpliced(view, 1));
    });
  });

  it('reaches every view that shares the function', () => {
    const scene = ct(
      { transferFunction: 'ct-bone' },
      { views: [{}, { mode: 'mip' }, { transferFunction: 'ct-skin' }] },
    );
    const after = appearance(withSettings(targetOf(scene), { transferFunction: RED }));
    expect(after.map(({ objects }) => objects[0][1])).toEqual([RED, RED, appearance(scene)[2].objects[0][1]]);
  });

  it.each([
    ['overlay', { layers: [{ source: 'ct' }, { source: 'pet' }] }, { layer: 1 }],
    ['channel', { layers: [{ source: 'stains' }] }, { channel: 1 }],
    ['object', ct({ labels: { source: 'labels' } }), { object: 1 }],
  ])('changes the chosen %s alone', (_, scene, selection) => {
    const [{ objects }] = appearance(withSettings(targetOf(scene, selection), { transferFunction: RED }));
    expect(objects[1][1]).toEqual(RED);
    expect(objects.toSpliced(1, 1)).toEqual(appearance(scene)[0].objects.toSpliced(1, 1));
  });

  it('frees an object of its one colour when it gets a second', () => {
    const transferFunction = {
      ...RED,
      color: [
        [0, 1, 0, 0],
        [9, 0, 0, 1],
      ],
    };
    const edited = withSettings(targetOf(ct({}, { views: [{ mode: 'two-level' }] })), { transferFunction });
    expect(targetOf(edited).drawn.transferFunction).toEqual(transferFunction);
  });

  it('of a mark goes where the mark is set', () => {
    const target = targetOf(ct({}, { views: [{ mode: 'first-hit', threshold: 5 }] }));
    expect(targetOf(tracksOf(target, 'value')[0].write([[77]])).drawn.threshold).toBe(77);
  });

  it('stays with the 3D view while a slice is chosen, and has no target in a hidden layer', () => {
    expect(targetOf(ct({}, { views: [{ mode: 'slice' }, {}] })).place.view).toBe(1);
    expect(targetOf(ct({ visible: false }))).toBeUndefined();
  });
});

it('offers the points that have an effect in each mode', () => {
  const names = (mode, quantity) =>
    tracksOf(targetOf(ct({}, { views: [{ mode }] })), quantity, [0, 9]).map((track) => track.nameOf(0));
  expect(names('first-hit', 'value')).toEqual(['Threshold', 'Colour stop 1']);
  expect(names('isosurface', 'value')).toEqual(['Surface 1', 'Opacity point 1', 'Colour stop 1']);
  expect(names('average', 'value')).toEqual(['Average from', 'Opacity point 1', 'Colour stop 1']);
  expect(['composite', 'mip', 'contour'].map((mode) => names(mode, 'gradient'))).toEqual([
    ['Gradient point 1'],
    [],
    ['Edge from'],
  ]);
});

describe('window and level', () => {
  it('move colour, opacity and surfaces together', () => {
    const transferFunction = { ...RED, color: [...RED.color, [25, 0, 0, 1]] };
    const target = targetOf(ct({ transferFunction, isoValues: [50] }, { views: [{ mode: 'isosurface' }] }));
    const { drawn } = targetOf(withWindow(target, [200, 600]));
    expect(drawn).toMatchObject({
      isoValues: [400],
      transferFunction: {
        color: [
          [200, 1, 0, 0],
          [300, 0, 0, 1],
        ],
        opacity: [
          [200, 0],
          [600, 1],
        ],
      },
    });
  });

  it('shift the threshold of a first hit', () => {
    const target = targetOf(ct({ threshold: 300 }, { views: [{ mode: 'first-hit' }] }));
    expect(targetOf(withWindow(target, [120, 120])).drawn.threshold).toBe(120);
  });

  it('never squeeze a function into a point', () => {
    const [low, high] = windowOf(targetOf(withWindow(targetOf(ct()), [5, 5])));
    expect(high).toBeGreaterThan(low);
  });

  it("of a slice are the layer's, and leave the 3D view alone", () => {
    const scene = ct({}, { views: [{}, { mode: 'slice' }] });
    const edited = withWindow(targetAt(show(scene), { ...FIRST, view: 1 }), [-1350, 150]);
    expect(edited).toEqual({ ...scene, layers: [{ source: 'ct', window: 1500, level: -600 }] });
  });
});

describe('picked tissue', () => {
  it('is read in physical units, up to the faces of the volume', () => {
    const channel = {
      scan: { volume: phantom((_, [i]) => i, { slope: 2, intercept: -5 }) },
      frame: 0,
      component: 0,
    };
    expect([0.5, 8, 30].map((x) => valueOfField(channel, [x, 0, 0]))).toEqual([11, 25, undefined]);
  });

  it('becomes a peak, a threshold or a surface, by the mode', () => {
    const picked = (mode) =>
      targetOf(
        withTissue(targetOf(ct({ transferFunction: RED, isoValues: [50] }, { views: [{ mode }] })), -300),
      ).drawn;
    expect([-360, -300, -240].map((value) => opacityAt(picked('composite').transferFunction, value))).toEqual(
      [0, 0.4, 0],
    );
    expect(picked('first-hit').threshold).toBe(-300);
    expect(picked('isosurface').isoValues).toEqual([-300, 50]);
  });
});

describe('a look', () => {
  const worn = { transferFunction: RED, threshold: 1, isoValues: [2], averageRange: [3, 4] };
  const shading = { enabled: false, ambient: 0.9, diffuse: 0.1, specular: 0, power: 1 };

  it.each([
    ['a lone view', ct(worn, { shading, views: [{ mode: 'mida', shading }] })],
    ['a comparison', ct(worn, { shading, views: COMPARED })],
    ['a two-level view', ct({}, { views: [{ mode: 'two-level' }] })],
  ])('that is built in draws in %s as it does by itself', (_, scene) => {
    for (const preset of PRESETS) {
      const edited = dressed(scene, preset);
      const [after, ...others] = appearance(edited);
      expect(after).toEqual(appearance(ct({ transferFunction: preset.name }))[0]);
      expect(others).toEqual(appearance(scene).slice(1));
      const target = targetOf(edited);
      expect(PRESETS.filter((other) => isInUse(other, target))).toEqual([preset]);
    }
  });

  it.each(BLEND_MODES)('that was saved in %s comes back the same, in its thumbnail too', (mode) => {
    const scene = ct({ ...worn, gamma: 0.5 }, { shading, views: [{ mode }] });
    const look = lookOfTarget(targetOf(scene), 'Mine');
    expect(appearance(dressed(ct(), look))).toEqual(appearance(scene));
    expect(appearance(sceneOfLook(targetOf(ct({}, { views: COMPARED })), look))).toEqual(appearance(scene));
    expect([scene, ct()].map((other) => isInUse(look, targetOf(other)))).toEqual([true, false]);
  });

  it('goes to the chosen object with its mode', () => {
    const edited = dressed(ct({}, { views: [{ mode: 'two-level' }] }), presetNamed('ct-mip'), { object: 0 });
    expect(show(edited).scene.views).toEqual([{ mode: 'two-level' }]);
    expect(edited.layers[0].objects[0]).toMatchObject({
      mode: 'mip',
      transferFunction: 'ct-mip',
      color: undefined,
    });
  });

  it("on an overlay leaves the view's mode and the scan below", () => {
    const scene = { layers: [{ source: 'ct' }, { source: 'pet' }] };
    expect(show(dressed(scene, presetNamed('pet-mip'), { layer: 1 })).scene).toEqual({
      layers: [{ source: 'ct' }, { source: 'pet', transferFunction: 'pet-mip' }],
    });
  });

  it('of colours alone changes nothing else', () => {
    const scene = ct({ transferFunction: 'ct-skin-and-bone' });
    const [expected] = appearance(scene);
    expected.objects[0][1] = { ...expected.objects[0][1], color: RED.color };
    expect(appearance(dressed(scene, { name: 'Red', transferFunction: { color: RED.color } }))).toEqual([
      expected,
    ]);
  });
});
