import { describe, expect, test } from 'vitest';
import { phantom } from '../support/phantoms.ts';
import { CLOSE, expectAsReference } from './support/agreement.ts';
import { SIZE, draw } from './support/draw.ts';
import { expectDetail, expectPicture, mismatch } from './support/pictures.ts';
import { CAMERAS, GRIDS, LUMPS, OPTICS, UNSHADED, lumps, lumpsScene } from './support/scenes.ts';

const WIDE = { width: 36, height: 28 };
const FINE = { distance: 0.125 };
const MODES = Object.keys(OPTICS);

describe.each(MODES)('%s', (mode) => {
  test.each([
    ['oblique', 'orthographic'],
    ['sheared and mirrored', 'perspective'],
    ['anisotropic', 'inside'],
  ])('agrees with the reference on %s voxels with the %s camera', (grid, camera) =>
    expectAsReference(
      lumpsScene(mode, { source: LUMPS[grid] }, { camera: CAMERAS[camera], sampling: FINE }),
      CLOSE,
      WIDE,
    ),
  );

  test('would not agree if the volume were half a voxel off', async () => {
    const source = { ...LUMPS.oblique, worldFromVoxel: [...LUMPS.oblique.worldFromVoxel] };
    GRIDS.oblique.axes[2].forEach((part, row) => (source.worldFromVoxel[12 + row] += part / 2));
    const [shifted, placed] = await Promise.all([draw(lumpsScene(mode, { source })), draw(lumpsScene(mode))]);
    expect(mismatch(shifted, placed, CLOSE)).toBeDefined();
  });

  test('shows no wood grain at the default step', async () => {
    const fine = await draw(lumpsScene(mode, {}, { sampling: { distance: 0.02 } }));
    expectPicture(await draw(lumpsScene(mode)), fine, { most: 4, mean: 0.75, outliers: 0.01 });
  });

  test('changes no pixel by skipping empty space', async () => {
    const source = phantom(lumps, {
      dimensions: [45, 38, 41],
      axes: GRIDS.oblique.axes.map((axis) => axis.map((part) => 0.6 * part)),
    });
    // Skipping is blind to the projection, so one mode stands for all in perspective and saves their shaders.
    for (const camera of mode === 'composite' ? Object.values(CAMERAS) : [CAMERAS.orthographic]) {
      const drawn = (skipEmptySpace) =>
        draw(lumpsScene(mode, { source }, { camera, sampling: { skipEmptySpace } }));
      const plain = await drawn(false);
      expectDetail(plain);
      expectPicture(await drawn(true), plain);
    }
  });
});

test.each(['composite', 'mip', 'average', 'first-hit'])(
  '%s agrees with the reference on nearest voxels',
  (mode) =>
    expectAsReference(
      lumpsScene(mode, {}, { shading: UNSHADED, sampling: { distance: 0.06, interpolation: 'nearest' } }),
      { ...CLOSE, outliers: 0.03 },
    ),
);

test.each(['composite', 'additive', 'isosurface', 'mida', 'mip'])(
  '%s agrees with the reference under gradient opacity',
  (mode) => {
    const gradientOpacity = [
      [40, 0],
      [120, 0.3],
      [190, 1],
    ];
    const transferFunction = { ...OPTICS[mode].transferFunction, gradientOpacity };
    return expectAsReference(
      lumpsScene(mode, { source: LUMPS.anisotropic, transferFunction }, { sampling: FINE }),
    );
  },
);

test('composite agrees with the reference without pre-integration', () =>
  expectAsReference(lumpsScene('composite', {}, { sampling: { ...FINE, preintegrate: false } })));

test.each([-0.5, 0.5])('mida agrees with the reference at gamma %d', (gamma) =>
  expectAsReference(lumpsScene('mida', { gamma }, { sampling: FINE })),
);

test.each([
  [-1, 'composite'],
  [1, 'mip'],
])('mida at gamma %d is %s', async (gamma, mode) => {
  expectPicture(await draw(lumpsScene('mida', { gamma })), await draw(lumpsScene(mode, OPTICS.mida)));
});

test.each(['composite', 'mip', 'first-hit'])(
  '%s is the same on a device with no optional features',
  async (mode) => {
    const source = phantom((position) => 2 * lumps(position) + 3000, {
      ...GRIDS.oblique,
      type: Int16Array,
      slope: 0.5,
      intercept: -1500,
    });
    for (const scene of [lumpsScene(mode), lumpsScene(mode, { source })]) {
      expectPicture(await draw(scene, SIZE, 'minimal'), await draw(scene), { most: 1, outliers: 0.002 });
    }
  },
);
