import { describe, expect, test } from 'vitest';
import { overlap, sceneOfSources, withLabelMap, withLabelTable } from '../../src/app/opening/layering.ts';
import { soloed } from '../../src/app/panel/objects/solo.ts';
import {
  arranged,
  arrangementOf,
  withAnotherView,
  withSharedFunction,
} from '../../src/app/views/arrangements.ts';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import { scanOfValues } from './scans.ts';

const SCANS = {
  mr: scanOfValues(Number, { modality: 'MR' }),
  pet: scanOfValues(Number, { modality: 'PET' }),
  labels: scanOfValues((voxel) => voxel % 3, { labels: new Map() }),
};
const scanOf = ({ source }) => SCANS[source];
const layers = [{ source: 'mr' }];

describe('arranging views', () => {
  test("a lone view's preset stays with it, and the others get their modes' defaults", () => {
    const scene = { layers: [{ source: 'mr', transferFunction: 'mr-brain', threshold: 3 }] };
    expect(arranged(scene, [{ mode: 'composite' }], 0, 'compare')).toEqual({
      layers,
      views: [
        { mode: 'composite', transferFunction: 'mr-brain', threshold: 3 },
        { mode: 'mip' },
        { mode: 'average' },
        { mode: 'first-hit' },
        { mode: 'two-level' },
      ],
    });
  });

  test('the selected view comes first in a wipe, and stays alone', () => {
    const views = [{ mode: 'mip' }, { mode: 'average' }, { mode: 'mida', gamma: 1 }] as const;
    expect(arranged({ layers, views }, views, 2, 'wipe').views).toEqual([views[2], views[0]]);
    expect(arranged({ layers, views }, views, 2, 'single').views).toEqual([views[2]]);
  });

  test("one view's function can be given to all", () => {
    const views = [{ transferFunction: 'ct-mip' }, { transferFunction: 'ct-bone' }];
    expect(withSharedFunction({ layers, views }, 1)).toEqual({
      layers: [{ source: 'mr', transferFunction: 'ct-bone' }],
      views: [{}, {}],
    });
  });

  test('leaving the slices keeps the 3D view, whichever is selected', () => {
    const views = [{ mode: 'mip' }, { mode: 'slice' }] as const;
    const wipe = arranged({ layers, views, layout: 'main-and-side' }, views, 1, 'wipe');
    expect([arrangementOf(wipe), wipe.views]).toEqual(['wipe', [{ mode: 'mip' }, { mode: 'composite' }]]);
    expect(withAnotherView(wipe, wipe.views)).toEqual({
      layers,
      views: [...wipe.views, { mode: 'average' }],
    });
  });
});

describe('layers', () => {
  test('opened together put anatomy first, with its labels', () => {
    const sources = ['labels', 'pet', 'mr'].map((source) => ({ source }));
    expect(sceneOfSources(sources, scanOf).layers).toEqual([
      { source: 'mr', labels: { source: 'labels' } },
      { source: 'pet' },
    ]);
  });

  test('that get a label map lose their old objects and show the labels', () => {
    const scene = {
      layers: [{ source: 'mr', objects: [{ labels: [9] }] }],
      views: [{ mode: 'mip' }],
    } as const;
    expect(withLabelMap(scene, 0, { source: 'labels' }, 0)).toEqual({
      layers: [{ source: 'mr', labels: { source: 'labels' } }],
      views: [{ mode: 'two-level' }],
    });
  });

  test('take a table for a label map that is opened alone, and rename edited objects', () => {
    const layer = { source: 'labels', objects: [{ labels: [2], opacity: 0.5 }, { labels: [1, 2] }] };
    expect(withLabelTable(layer, new Map([[2, { name: 'Liver' }]]), scanOf)).toEqual({
      source: 'labels',
      labels: { source: 'labels', table: [{ label: 2, name: 'Liver' }] },
      objects: [{ labels: [2], opacity: 0.5, name: 'Liver' }, { labels: [1, 2] }],
    });
    expect(() => withLabelTable(layer, new Map([[7, { name: 'Other' }]]), scanOf)).toThrow(/names none/);
  });

  test('that only touch do not overlap', () => {
    const at = (x: number) =>
      scanOfValues(Number, { worldFromVoxel: affineFromSpacing([1, 1, 1], [x, 0, 0]) });
    expect([3.9, 4].map((x) => overlap(SCANS.mr, at(x)))).toEqual([true, false]);
  });
});

test('solo shows one object, and a second time all', () => {
  const alone = soloed([{}, { visible: false }, {}], 1);
  expect(alone).toEqual([{ visible: false }, {}, { visible: false }]);
  expect(soloed(alone, 1)).toEqual([{}, {}, {}]);
});
