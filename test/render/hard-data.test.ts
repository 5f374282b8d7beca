import { describe, expect, test } from 'vitest';
import { writeSeries } from '../support/dicom-writer.ts';
import { writeNifti } from '../support/nifti-writer.ts';
import { open } from '../support/open-files.ts';
import { distance, phantom, spaced } from '../support/phantoms.ts';
import { SIZE, draw } from './support/draw.ts';
import { centreOf, expectColor, expectDetail, expectPicture, paint, pixelAt } from './support/pictures.ts';
import {
  BLACK,
  BLUE,
  CAMERAS,
  FRONT,
  GRIDS,
  LUMPS,
  OPTICS,
  WHITE,
  band,
  flat,
  from,
  grey,
  greyRamp,
  lumps,
  lumpsScene,
  rising,
  sceneOf,
  seenFromFront,
} from './support/scenes.ts';

const mipOf = (source, transferFunction, rest = {}) => sceneOf('mip', { source, transferFunction }, rest);

test.each(['qform', 'sform'])('all 48 axis orders and flips, as %s, give one picture', async (form) => {
  const [sides, steps] = [[16, 13, 10], spaced(1, 1.25, 1.5)];
  const stored = (order, flips) =>
    phantom(lumps, {
      dimensions: order.map((axis) => sides[axis]),
      axes: order.map((axis, place) => steps[axis].map((part) => ((flips >> place) & 1 ? -part : part))),
      centre: [0.5, -1, 0.25],
    });
  const expected = await draw(lumpsScene('composite', { source: stored([0, 1, 2], 0) }));
  expectDetail(expected);
  for (const order of ['012', '021', '102', '120', '201', '210']) {
    for (let flips = 0; flips < 8; flips++) {
      const { dimensions, frames, worldFromVoxel } = stored([...order].map(Number), flips);
      const source = await open(writeNifti({ dimensions, values: frames[0], [form]: worldFromVoxel }));
      expectPicture(
        await draw(lumpsScene('composite', { source })),
        expected,
        { most: 1 },
        `${order} ${flips}`,
      );
    }
  }
});

test('a sphere in DICOM slices tilted 20 degrees is round from every side', async () => {
  const [cos, sin] = [Math.cos(Math.PI / 9), Math.sin(Math.PI / 9)];
  const files = writeSeries({
    columns: 36,
    rows: 30,
    pixelSpacing: [0.6, 0.5],
    orientation: [1, 0, 0, 0, cos, sin],
    positions: Array.from({ length: 30 }, (_, slice) => [
      -8.75,
      -8.7 * cos,
      0.7 * (slice - 14.5) - 8.7 * sin,
    ]),
    value: (position) => 1000 * Math.exp(-((distance(position) / 5) ** 2)),
  });
  const source = await open(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
  const expected = paint(SIZE, (x, y) => grey(Math.exp(-((Math.hypot(...seenFromFront(x, y)) / 5) ** 2))));
  for (const camera of [from([50, 0, 0]), from([0, 50, 0]), from([0, 0, 50], 16, [0, 1, 0])]) {
    expectPicture(await draw(mipOf(source, greyRamp(0, 1000), { camera })), expected, { most: 3 });
  }
});

describe.each(['full', 'minimal'] as const)('on the %s device', (device) => {
  const halves = (left, right) => paint(SIZE, (x) => (x < 16 ? left : right));
  /** Two values side by side, and the ends of the type's range out of sight. */
  const pair = (value, type, low, high) =>
    phantom(([x, , z]) => (z > 9 ? high : z < -9 ? low : value + (x > 0 ? 1 : 0)), {
      dimensions: [64, 2, 24],
      axes: spaced(0.25, 1, 1),
      type,
    });

  test.each([
    [2048, Int16Array, -32768, 32767],
    [-30001, Int16Array, -32768, 32767],
    [65001, Uint16Array, 0, 65535],
    [254, Uint8Array, 0, 255],
    [-100, Int8Array, -128, 127],
    [1_000_001, Int32Array, 0, 2 ** 24],
    [2048, Float32Array, -1e4, 1e4],
    [2048, Float64Array, -1e4, 1e4],
  ])('%d stays apart from the next value (%#)', async (value, type, low, high) => {
    const scene = mipOf(pair(value, type, low, high), greyRamp(value, value + 1));
    expectPicture(await draw(scene, SIZE, device), halves(WHITE, BLACK));
  });

  test('a transfer function over the whole CT range can single out one HU', async () => {
    const opacity = [
      [-1024, 1],
      [-1000, 0],
      [2048, 0],
      [2049, 0.5],
      [2050, 0],
      [3000, 0],
      [3071, 1],
    ];
    const layer = {
      source: pair(2048, Int16Array, -1024, 3071),
      transferFunction: { ...flat(WHITE), opacity },
    };
    expectPicture(await draw(sceneOf('composite', layer), SIZE, device), halves(grey(0.75), BLACK));
  });

  test('values are physical, even under a negative slope', async () => {
    const source = phantom(([, y]) => 100 * y, { type: Int16Array, slope: -0.01, intercept: 10 });
    expectColor(centreOf(await draw(mipOf(source, greyRamp(0, 20)), SIZE, device)), grey(17.5 / 20));
  });

  test('NaN is empty, and does not spread', async () => {
    const source = phantom(([x, y]) => (x > 4 || y > 0 ? NaN : 50));
    const picture = await draw(
      sceneOf('composite', { source, transferFunction: flat(WHITE, 0.1) }),
      SIZE,
      device,
    );
    expectColor(pixelAt(picture, 3, 16), BLACK);
    // The empty space may begin anywhere between the last voxel with a value and the first without.
    expectColor(pixelAt(picture, 10, 16), grey(1 - 0.9 ** 8), 6);
  });
});

describe.each(['composite', 'mip', 'first-hit'])('%s gives the same picture', (mode) => {
  const SAME = { most: 2, mean: 0.3, outliers: 0.003 };

  test.each([
    [1e6, 0],
    [1e-9, 0],
    [1, 1e6],
    [1e25, 0],
    [1e-25, 0],
  ])('with values scaled by %d and raised by %d', async (factor, offset) => {
    const mapped = (value) => value * factor + offset;
    const points = (list) => list.map(([value, ...rest]) => [mapped(value), ...rest]);
    const { transferFunction, threshold = 0 } = OPTICS[mode];
    const layer = {
      source: phantom((position) => mapped(lumps(position)), GRIDS.oblique),
      transferFunction: {
        ...transferFunction,
        color: points(transferFunction.color),
        opacity: points(transferFunction.opacity),
      },
      threshold: mapped(threshold),
    };
    expectPicture(await draw(lumpsScene(mode, layer)), await draw(lumpsScene(mode)), SAME);
  });

  test.each([
    [1e-6, 0],
    [1e6, 0],
    [1, 3e7],
  ])('with space scaled by %d and moved by %d mm', async (factor, offset) => {
    const mapped = (position) => position.map((part) => part * factor + offset);
    const worldFromVoxel = LUMPS.oblique.worldFromVoxel.map((entry, at) =>
      at === 15 ? 1 : entry * factor + (at >= 12 ? offset : 0),
    );
    const { transferFunction } = OPTICS[mode];
    const layer = {
      source: { ...LUMPS.oblique, worldFromVoxel },
      transferFunction: { ...transferFunction, unitDistance: (transferFunction.unitDistance ?? 1) * factor },
    };
    const { position, target, height } = CAMERAS.orthographic;
    const camera = {
      ...CAMERAS.orthographic,
      position: mapped(position),
      target: mapped(target),
      height: height * factor,
    };
    expectPicture(await draw(lumpsScene(mode, layer, { camera })), await draw(lumpsScene(mode)), SAME);
  });

  test('with an orthographic camera a kilometre away', async () => {
    const { position, target } = CAMERAS.orthographic;
    const camera = {
      ...CAMERAS.orthographic,
      position: position.map((part, axis) => target[axis] + 2e4 * (part - target[axis])),
    };
    expectPicture(await draw(lumpsScene(mode, {}, { camera })), await draw(lumpsScene(mode)), SAME);
  });

  test.each([1e12, -1e12, Infinity])('away from one voxel of %d', async (outlier) => {
    const drawn = (corner) => {
      const source = phantom((position, index) => (index.some(Boolean) ? lumps(position) : corner), {
        dimensions: [24, 20, 20],
      });
      return draw(lumpsScene(mode, { source }, { camera: from([0, 50, 0]) }));
    };
    expectPicture(await drawn(outlier), await drawn(30), SAME);
  });
});

test('a perspective camera twenty million steps away sees what a parallel one does', async () => {
  const [away, height] = [40_000, 20];
  const parallel = { ...FRONT, height };
  const fov = (360 / Math.PI) * Math.atan(height / 2 / away);
  const camera = { ...parallel, projection: 'perspective', position: [0, away, 0], fov };
  const size = { width: 16, height: 16 };
  const far = await draw(lumpsScene('mip', {}, { camera, sampling: { distance: 0.002 } }), size);
  expectPicture(far, await draw(lumpsScene('mip', {}, { camera: parallel }), size), { most: 2 });
});

test('infinities count as the largest and smallest finite values', async () => {
  const source = phantom(([x, , z]) => (x > 4 ? Infinity : x < -4 ? -Infinity : 50 + 4 * z));
  const picture = await draw(mipOf(source, greyRamp(0, 100), { background: BLUE }));
  expectColor(pixelAt(picture, 2, 16), grey(0.8));
  expectColor(pixelAt(picture, 16, 16), grey(0.49));
  expectColor(pixelAt(picture, 29, 16), grey(0.2));
});

test.each([
  ['mip', 30],
  ['minip', 20],
  ['average', 25],
])('%s leaves NaN out', async (mode, value) => {
  const source = phantom(([x, y]) => (x > 4 || Math.abs(y) > 3 ? NaN : y > 0 ? 30 : 20));
  const picture = await draw(
    sceneOf(mode, { source, transferFunction: greyRamp(0, 50) }, { background: BLUE }),
  );
  expectColor(pixelAt(picture, 2, 16), BLUE);
  expectColor(pixelAt(picture, 16, 16), grey(value / 50), 2);
});

test('a single slice is as thick as its voxels', async () => {
  const source = phantom(([x]) => x, { dimensions: [16, 1, 16], axes: spaced(1, 3, 1) });
  const picture = await draw(sceneOf('composite', { source, transferFunction: band(WHITE, 0, 100, 0.3) }));
  expectPicture(
    picture,
    paint(SIZE, (x) => (x < 16 ? grey(1 - 0.7 ** 3) : BLACK)),
  );
});

describe('with nothing but a source', () => {
  const plain = (source) => draw({ layers: [{ source }] });

  test.each([
    ['a constant volume', phantom(() => 7)],
    ['a single voxel', phantom(() => 7, { dimensions: [1, 1, 1] })],
    ['a single slice', phantom(lumps, { dimensions: [16, 16, 1] })],
    ['floats of 1e6', phantom((position) => 1e6 * lumps(position))],
    ['floats of 1e-6', phantom((position) => 1e-9 * lumps(position))],
    [
      'spacing of 1e-6',
      { ...phantom(lumps), worldFromVoxel: phantom(lumps, { axes: spaced(1e-6) }).worldFromVoxel },
    ],
    ['a volume with NaN around it', phantom((position) => (distance(position) > 7 ? NaN : lumps(position)))],
  ])('%s shows', async (_, source) => expectDetail(await plain(source)));

  test('a volume of nothing but NaN is blank', async () => {
    expectPicture(
      await plain(phantom(() => NaN)),
      paint(SIZE, () => BLACK),
    );
  });

  test('one wild outlier does not ruin the picture', async () => {
    const drawn = (corner) => {
      const source = phantom((position, index) => (index.some(Boolean) ? lumps(position) : corner), {
        dimensions: [32, 32, 32],
        axes: spaced(0.7),
      });
      return draw({ layers: [{ source }], camera: from([0, 50, 0]) });
    };
    const expected = await drawn(30);
    expectDetail(expected);
    expectPicture(await drawn(1e9), expected, { most: 12, mean: 2 });
  });

  test('the default camera is in front of the patient', async () => {
    const source = phantom(([x]) => x);
    const picture = await draw({
      layers: [{ source, transferFunction: greyRamp(-8, 8) }],
      shading: { enabled: false },
    });
    expect(pixelAt(picture, 11, 16)[0]).toBeGreaterThan(pixelAt(picture, 21, 16)[0] + 50);
  });
});

test('a fill value of 1e37 is drawn like any other value past the end of the function', async () => {
  const half = (fill) => phantom(([x]) => (x > 0 ? fill : 2));
  const drawn = (fill) =>
    draw(
      sceneOf(
        'composite',
        { source: half(fill), transferFunction: rising(WHITE, 0, 1, 0.1) },
        { camera: from([21, 40, 13]) },
      ),
    );
  const expected = await drawn(3);
  expectDetail(expected);
  expectPicture(await drawn(1e37), expected);
});

test.each([0, 1, 2, 3])(
  'joined steps do not pass over a sheet of one coarse voxel, number %d',
  async (offset) => {
    // The fog lets steps be joined. The sheet's values rise to 100 and fall again over 2 x 4 mm.
    const source = phantom((_, [, j]) => (j === 5 + offset ? 100 : 0), {
      dimensions: [4, 16, 4],
      axes: spaced(4),
    });
    const transferFunction = {
      color: [[0, ...WHITE]],
      opacity: [
        [0, 0.002],
        [90, 0.002],
        [90, 0.5],
      ],
    };
    const picture = await draw(
      sceneOf('composite', { source, transferFunction }, { sampling: { distance: 0.13 + 0.04 * offset } }),
    );
    const dense = 2 * 4 * 0.1;
    expectColor(centreOf(picture), grey(1 - 0.5 ** dense * 0.998 ** (64 - dense)), 2);
  },
);
