import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  addClipPlane,
  cropBoxOf,
  edgesOf,
  flipPlane,
  moveFace,
  removeClipPlane,
  sectionOf,
  slidePlane,
  tiltPlane,
  withCropRegions,
} from '../../src/app/tools/geometry/cuts.ts';
import { SIDES } from '../../src/app/tools/geometry/directions.ts';
import { measurementText } from '../../src/app/tools/geometry/measurements.ts';
import { onScreen, projectPolygon, slideTowards } from '../../src/app/tools/geometry/pane.ts';
import { readingsAt, sourceInSlab, stepIntoLabel } from '../../src/app/tools/geometry/reading.ts';
import { scaleBarOf } from '../../src/app/tools/geometry/scale-bar.ts';
import { stackOf } from '../../src/app/tools/geometry/stack.ts';
import { coordinateText, lengthText } from '../../src/app/tools/geometry/wording.ts';
import { latestOnly } from '../../src/app/tools/latest.ts';
import { add, normalize, scale } from '../../src/volume/geometry.ts';
import { partOf } from '../../src/volume/read-part.ts';
import { analyse } from '../../src/volume/scan.ts';
import { distance, labelMap, phantom, scanOf } from '../support/phantoms.ts';
import { near, stageOf } from './tools-support.ts';

/** It spans -8 to 8 mm. */
const cube = phantom(([x]) => x);
const BOX = { min: [-8, -8, -8], max: [8, 8, 8] };

/** From behind, so that +x is to the right and +z up. Both see 60 mm, at 10 pixels each, in the plane y = 0. */
const PLACE = { position: [0, -30, 0], target: [0, 0, 0], up: [0, 0, 1] };
const CAMERAS = { orthographic: { ...PLACE, height: 60 }, perspective: { ...PLACE, fov: 90 } };

const seenBy = (camera, rest = {}) => stageOf({ layers: [{ source: cube }], camera, ...rest });
const number = (min, max) => fc.double({ min, max, noNaN: true });
const at = (x, y) => ({ x: expect.closeTo(x), y: expect.closeTo(y) });

describe.each(Object.entries(CAMERAS))('in %s', (projection, camera) => {
  const [pane] = seenBy(camera).panes;

  it('a line is cut off at the edges of the view', () => {
    expect(
      projectPolygon(pane, [
        [-100, 0, 10],
        [100, 0, 10],
      ]),
    ).toMatchObject([at(0, 200), at(900, 200)]);
    expect(
      projectPolygon(pane, [
        [5, 0, 100],
        [5, 0, 0],
      ]),
    ).toMatchObject([at(500, 0), at(500, 300)]);
    expect(
      projectPolygon(pane, [
        [5, 0, -100],
        [5, 0, -50],
      ]),
    ).toEqual([]);
  });

  it('nothing behind the camera is drawn', () => {
    expect(onScreen(pane, [1, -31, 0])).toBeUndefined();
    expect(
      projectPolygon(pane, [
        [1, -31, 0],
        [2, -60, 0],
      ]),
    ).toEqual([]);
    // A line that passes the eye leaves by its own side, and does not wrap round to the other.
    const end = projection === 'perspective' ? 900 : 500;
    expect(
      projectPolygon(pane, [
        [5, 0, 0],
        [5, -60, 0],
      ]),
    ).toMatchObject([at(500, 300), at(end, 300)]);
  });

  it('a handle slides to the place on its axis that is under the pointer', () => {
    fc.assert(
      fc.property(number(-1, 1), number(-1, 1), number(-6, 6), (y, z, slide) => {
        const [start, axis] = [[2, 1, -3], normalize([1, y, z])];
        expect(slideTowards(pane, start, axis, onScreen(pane, add(start, scale(axis, slide))))).toBeCloseTo(
          slide,
          6,
        );
      }),
      { seed: 3 },
    );
  });

  it('a handle that is seen end on goes away as the pointer goes up', () => {
    expect(slideTowards(pane, [0, 0, 0], [0, 1, 0], { x: 450, y: 280 })).toBeCloseTo(2);
    expect(slideTowards(pane, [0, 0, 0], [0, -1, 0], { x: 450, y: 280 })).toBeCloseTo(-2);
  });

  it('a plane tilts by the angle that its lever makes', () => {
    const tilted = (normal, x) => tiltPlane(pane, { origin: [0, 0, 0], normal }, 8, { x, y: 300 }).normal;
    expect(tilted([0, 1, 0], 490)).toEqual(near([-0.5, Math.sqrt(0.75), 0]));
    expect(tilted([0, -1, 0], 490)).toEqual(near([-0.5, -Math.sqrt(0.75), 0]));
    expect(tilted([0, 1, 0], 800)).toEqual(near([-1, 0, 0]));
  });

  it('the scale bar is a round length, and says where it holds', () => {
    const where = projection === 'perspective' ? ' at the pivot' : '';
    expect(scaleBarOf(pane, 140)).toEqual({ pixels: expect.closeTo(100), text: `10 mm${where}` });
    expect(scaleBarOf(pane, 99)).toEqual({ pixels: expect.closeTo(50), text: `5 mm${where}` });
  });
});

describe('the scale bar', () => {
  it('holds in the plane of a slice that is seen in perspective', () => {
    const [pane] = seenBy(CAMERAS.perspective, {
      views: [{ mode: 'slice', slice: { origin: [0, 30, 0] } }],
    }).panes;
    expect(scaleBarOf(pane, 140)).toEqual({ pixels: expect.closeTo(100), text: '20 mm at the centre' });
  });

  it('suits a microscope', () => {
    expect(scaleBarOf(seenBy({ ...PLACE, height: 0.12 }).panes[0], 140)).toEqual({
      pixels: expect.closeTo(100),
      text: '20 µm',
    });
  });
});

describe('the crop box', () => {
  const [right, left] = SIDES;

  it('has twelve edges', () => {
    const lengths = edgesOf({ min: [0, 0, 0], max: [1, 2, 3] }).map(([from, to]) => distance(from, to));
    expect(lengths.sort()).toEqual([1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);
  });

  it('starts at half size when other regions are kept, unless it has been moved', () => {
    const { scene, views } = seenBy({});
    expect(withCropRegions(scene, views[0], 5).crop).toEqual({
      min: [-4, -4, -4],
      max: [4, 4, 4],
      regions: 5,
    });
    expect(withCropRegions({ ...scene, crop: { max: [1, 2, 3] } }, views[0], 5).crop).toEqual({
      max: [1, 2, 3],
      regions: 5,
    });
  });

  it('stays within the scan and never turns inside out', () => {
    const stage = seenBy({}, { crop: { regions: 'fence' } });
    const move = (side, to) => stage.edit((scene) => moveFace(scene, stage.views[0], side, to)).scene.crop;
    expect(cropBoxOf(stage.scene, stage.views[0])).toEqual(BOX);
    expect(move(right, 3)).toEqual({ min: BOX.min, max: [3, 8, 8], regions: 'fence' });
    expect(move(left, 100)).toMatchObject({ min: [2, -8, -8], max: [3, 8, 8] });
    expect(move(right, -100)).toMatchObject({ min: [2, -8, -8], max: [3, 8, 8] });
    expect(move(left, -100).min).toEqual(BOX.min);
  });
});

describe('clip planes', () => {
  it('cut a regular hexagon across the diagonal of a cube, and nothing beside it', () => {
    const corners = sectionOf({ origin: [50, -50, 0], normal: [3, 3, 3] }, BOX);
    expect(corners.map((corner) => distance(corner))).toEqual(near(Array(6).fill(8 * Math.SQRT2)));
    expect(sectionOf({ origin: [9, 0, 0], normal: [1, 0, 0] }, BOX)).toEqual([]);
  });

  it('first take away the near side, and then cut along the other axes', () => {
    const stage = seenBy({ ...PLACE, position: [10, -30, 3] });
    for (let count = 0; count < 3; count++)
      stage.edit((scene, panes) => addClipPlane(scene, panes[0], [0, 0, 0]));
    expect(stage.scene.clipPlanes.map(({ normal }) => normal)).toEqual([
      [0, 1, 0],
      [-1, 0, 0],
      [0, 0, -1],
    ]);
    expect(removeClipPlane(stage.scene, 1).clipPlanes.map(({ normal }) => normal)).toEqual([
      [0, 1, 0],
      [0, 0, -1],
    ]);
  });

  it('slide by millimetres whatever the length of the normal, as far as the scan goes', () => {
    const plane = { origin: [1, 2, 3], normal: [0, 0, -4] };
    expect(slidePlane(plane, 2, BOX).origin).toEqual(near([1, 2, 1]));
    expect(slidePlane(plane, 200, BOX).origin).toEqual(near([1, 2, -8]));
    expect(slidePlane(flipPlane(plane), 200, BOX).origin).toEqual(near([1, 2, 8]));
  });
});

describe('wording', () => {
  it.each([
    [
      [
        [1, 1, 1],
        [4, 5, 13],
      ],
      '13.0 mm',
    ],
    [
      [
        [2, 0, 0],
        [0, 0, 0],
        [0, 0, 7],
      ],
      '90.0°',
    ],
    [
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      '60.0°',
    ],
    [
      [
        [1, 1, 1],
        [0, 0, 0],
        [-1, -1, 1],
      ],
      '109.5°',
    ],
    [
      [
        [-1, 0, 0],
        [0, 0, 0],
        [5, 0, 0],
      ],
      '180.0°',
    ],
  ])('measures %j as %s', (points, text) => expect(measurementText(points)).toBe(text));

  it('gives lengths in a unit that suits them', () => {
    expect([0, 2.34e-5, 0.0125, 1.234, 1800, 25_000].map(lengthText)).toEqual([
      '0.00 mm',
      '23.4 nm',
      '12.5 µm',
      '1.23 mm',
      '1800.0 mm',
      '25.0 m',
    ]);
  });

  it('gives positions by anatomy only where that is known', () => {
    expect(coordinateText([-12.34, 5, -0.01], [0, 1, 2], 1, true)).toBe('L 12.3, A 5.0, S 0.0 mm');
    expect(coordinateText([-0.01234, 0.005, 0], [0, 1], 0.0005, false)).toBe('X −12.3, Y 5.0 µm');
  });
});

describe('the probe', () => {
  const organs = labelMap(([x]) => (x > 2 ? 7 : 0), {
    labels: new Map([[7, { name: 'Liver', color: [1, 0, 0] }]]),
  });
  const ct = phantom((_, [i]) => i, { slope: -2, intercept: 10, unit: 'HU' });
  const pet = phantom(([x]) => (x > 0 ? 1234.56 : NaN), { dimensions: [4, 4, 4], unit: 'Bq/ml' });
  const read = (layers, position) => {
    const { scene, lookUp } = stageOf({ layers });
    return readingsAt(scene, lookUp, position);
  };

  it('reads each layer on its own grid, in physical units', () => {
    const layers = [{ source: ct, labels: { source: organs } }, { source: pet }];
    expect(read(layers, [1.4, 0.5, -1.5])).toEqual([
      { layer: 0, voxel: [9, 8, 6], value: '−8 HU' },
      { layer: 1, voxel: [3, 2, 0], value: '1235 Bq/ml' },
    ]);
    expect(read(layers, [5.5, 0.5, 0.5])).toEqual([
      { layer: 0, voxel: [13, 8, 8], value: '−16 HU', label: { name: 'Liver', color: [1, 0, 0] } },
    ]);
    expect(read(layers, [-1, 0, 0])[1].value).toBe('No value');
    expect(read(layers, [9, 0, 0])).toEqual([]);
  });

  it("gives the source's own index in a reduced scan, and the detail's value where there is one", () => {
    const budget = { side: 4, voxels: 64, bytes: 1e6 };
    const { scene, lookUp } = stageOf({ layers: [{ source: partOf(ct, { budget, asLabels: false }) }] });
    const detail = analyse(partOf(ct, { region: { min: [8, 8, 4], max: [12, 12, 8] } }));
    const position = [1.4, 0.5, -1.5] as const;
    expect(readingsAt(scene, lookUp, position)).toEqual([
      { layer: 0, voxel: [9, 8, 6], value: '−9 HU', isReduced: true },
    ]);
    expect(readingsAt(scene, lookUp, position, () => detail)).toEqual([
      { layer: 0, voxel: [9, 8, 6], value: '−8 HU' },
    ]);
    expect(stackOf([lookUp(scene.layers[0])], [0, 0, 1])).toMatchObject({ first: -7.5, step: 1, count: 16 });
  });

  it('reads the frame that shows, every component, and no hidden layer', () => {
    const pair = phantom(() => [1, 2]);
    const series = { ...pair, frames: [pair.frames[0], pair.frames[0].map((value) => 10 * value)] };
    expect(
      read(
        [
          { source: ct, visible: false },
          { source: series, frame: 1 },
        ],
        [0, 0, 0],
      ),
    ).toMatchObject([{ layer: 1, value: '10, 20' }]);
  });

  it('steps from the surface of a label into it, but no further', () => {
    expect(stepIntoLabel(scanOf(organs), [1.9, 0, 0], [1, 0, 0])).toEqual(near([2.15, 0, 0]));
    expect(stepIntoLabel(scanOf(organs), [-3, 0, 0], [1, 0, 0])).toEqual([-3, 0, 0]);
  });

  it.each([
    ['mip', 2.5],
    ['minip', -1.5],
    ['average', 0.5],
  ])('reads a slab in %s where its value comes from', (mode, x) => {
    const slice = { origin: [0.5, 0, 0], normal: [1, 0, 0], thickness: 5, mode };
    const [pane] = seenBy({}, { views: [{ mode: 'slice', slice }] }).panes;
    expect(sourceInSlab(pane, [0.5, 3, 4])).toEqual(near([x, 3, 4]));
  });

  it('drops the calls that a slow pick overtakes, but never the last', async () => {
    const made = [];
    let finish;
    const call = latestOnly((value) => {
      made.push(value);
      return new Promise((resolve) => (finish = resolve));
    });
    [1, 2, 3].forEach((value) => call(value));
    expect(made).toEqual([1]);
    finish();
    await expect.poll(() => made).toEqual([1, 3]);
  });
});
