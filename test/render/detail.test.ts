import { describe, expect, test } from 'vitest';
import { renderPicture } from '../../src/render/render-picture.ts';
import { withDetails } from '../../src/scene/detail.ts';
import { layOut } from '../../src/scene/layout.ts';
import { distance, labelMap, phantom, scanOf, spaced, viewsOf } from '../support/phantoms.ts';
import { SIZE, draw, withRenderer } from './support/draw.ts';
import { centreOf, expectColor, expectDetail, expectPicture, pixelAt } from './support/pictures.ts';
import {
  BLACK,
  BLUE,
  CAMERAS,
  GREEN,
  RED,
  WHITE,
  flat,
  grey,
  greyRamp,
  lumpsScene,
  rising,
  sceneOf,
} from './support/scenes.ts';

/** 16 mm a side in voxels of 4 mm, and its middle 8 mm in voxels of 0.5 mm. */
const COARSE = { dimensions: [4, 4, 4], axes: spaced(4) };
const FINE = { dimensions: [16, 16, 16], axes: spaced(0.5) };

/** `pairs` are a volume and its detail. */
function detailedViews(scene, ...pairs) {
  const details = new Map(pairs.map((pair) => pair.map(scanOf)));
  return withDetails(scene, viewsOf(scene), (scan) => details.get(scan));
}

const drawDetailed = (scene, ...pairs) =>
  withRenderer((renderer) => renderPicture(renderer, detailedViews(scene, ...pairs), layOut(scene, 1, SIZE)));

describe('a detail', () => {
  const [coarse, fine] = [phantom(() => 100, COARSE), phantom(() => 500, FINE)];

  test('takes the place of the coarse voxels, once, in a run that goes on through both', async () => {
    const layer = { source: coarse, transferFunction: greyRamp(0, 1000), averageRange: [0, 1000] };
    const picture = await drawDetailed(sceneOf('average', layer), [coarse, fine]);
    expectColor(centreOf(picture), grey(0.3));
    expectColor(pixelAt(picture, 7, 16), grey(0.1));
    expectColor(pixelAt(picture, 8, 16), grey(0.3));
  });

  test('absorbs by the length of ray on each level, and is cropped like the rest', async () => {
    const transferFunction = {
      color: [[0, ...WHITE]],
      opacity: [
        [100, 0.02],
        [500, 0.1],
      ],
    };
    const scene = sceneOf('composite', { source: coarse, transferFunction }, { crop: { max: [8, 1, 8] } });
    expectColor(centreOf(await drawDetailed(scene, [coarse, fine])), grey(1 - 0.98 ** 4 * 0.9 ** 5));
  });

  test('shows a single voxel that the coarse level, and so its blocks, have lost', async () => {
    const speck = phantom((_, index) => (String(index) === '2,9,12' ? 1000 : 100), FINE);
    const transferFunction = {
      ...greyRamp(100, 1000),
      opacity: [
        [100, 0],
        [101, 1],
      ],
    };
    const picture = await drawDetailed(sceneOf('mip', { source: coarse, transferFunction }), [coarse, speck]);
    expectColor(pixelAt(picture, 21, 11), WHITE, 4);
    expectColor(pixelAt(picture, 20, 11), BLACK);
  });

  test('leaves no seam in a field that both levels hold exactly', async () => {
    const ramp = ([x, y, z]) => 400 + 30 * x - 22 * y + 14 * z;
    const whole = phantom(ramp);
    const scene = lumpsScene('composite', { source: whole }, { camera: CAMERAS.perspective });
    const expected = await draw(scene);
    expectDetail(expected);
    const part = phantom(ramp, { dimensions: [32, 32, 32], axes: spaced(0.25), centre: [1, -2, 1] });
    expectPicture(await drawDetailed(scene, [whole, part]), expected, { most: 3, mean: 0.6, outliers: 0.01 });
  });

  describe('of a label map', () => {
    const labels = labelMap(() => 7, COARSE);
    const finer = labelMap((position) => (distance(position) < 2 ? 3 : 7), FINE);
    const layer = { source: coarse, labels: { source: labels } };

    test('gives its own labels to their objects, though it numbers them differently', async () => {
      const objects = [
        { labels: [7], mode: 'mip', transferFunction: flat(RED, 0.5) },
        { labels: [3], mode: 'first-hit', color: GREEN },
      ];
      const picture = await drawDetailed(sceneOf('two-level', { ...layer, objects }), [labels, finer]);
      expectColor(centreOf(picture), [0.5, 0.5, 0]);
      // One run, though it passes through the detail.
      expectColor(pixelAt(picture, 9, 16), [0.5, 0, 0]);
    });

    test('is overlaid on a slice', async () => {
      const objects = [
        { labels: [7], color: RED },
        { labels: [3], color: BLUE },
      ];
      const scene = sceneOf({ mode: 'slice', slice: { labelOpacity: 1 } }, { ...layer, objects });
      const picture = await drawDetailed(scene, [labels, finer], [coarse, fine]);
      expectColor(centreOf(picture), BLUE);
      for (const column of [2, 9]) expectColor(pixelAt(picture, column, 16), RED);
    });
  });

  test('may be had by each of four components', async () => {
    const [whole, part] = [COARSE, FINE].map((grid, level) =>
      phantom(() => [0, 1, 2, 3].map((index) => 100 * (level + index)), grid),
    );
    const transferFunction = { ...rising(WHITE, 0, 400, 0.04), gradientOpacity: [[0, 1]] };
    const scene = sceneOf('composite', { source: whole, components: 'independent', transferFunction });
    const transparency = [0, 0.01, 0.02, 0.03].reduce(
      (left, opacity) => left * ((1 - opacity) * (0.99 - opacity)) ** 8,
      1,
    );
    expectColor(centreOf(await drawDetailed(scene, [whole, part])), grey(1 - transparency));
  });

  test('shortens the step unless the scene sets one', () => {
    const scene = sceneOf('mip', { source: coarse });
    const stepOf = (rest) => detailedViews({ ...scene, ...rest }, [coarse, fine])[0].sampling.distance;
    expect([stepOf({}), stepOf({ sampling: { distance: 1 } })]).toEqual([0.25, 1]);
  });
});
