import { describe, expect, test } from 'vitest';
import { parseScene } from '../../src/scene/parse.ts';
import { summaryOf } from '../../src/scene/sources.ts';
import { PRESETS, defaultPreset, presetNamed } from '../../src/transfer/presets.ts';
import { opacityAt } from '../../src/transfer/transfer-function.ts';
import { distance, phantom, scanOf } from '../support/phantoms.ts';

const fieldOf = (valueAt, options = {}) => summaryOf(scanOf(phantom(valueAt, options)), 0);
const ball = (position) => Math.max(0, 7.1 - distance(position)) ** 0.5 * 300;

const FIELDS = {
  ct: fieldOf((position) => [900, 40, -1000][Math.min(Math.floor(distance(position) / 3.5), 2)]),
  mr: fieldOf(ball, { modality: 'MR' }),
  pet: fieldOf(ball, { modality: 'PET' }),
  tiny: fieldOf((position) => 1e-9 * ball(position)),
  signed: fieldOf(([x, y]) => x + y / 20),
  constant: fieldOf(() => -3),
  missing: fieldOf(() => NaN),
};

describe.each(PRESETS)('$name', (preset) => {
  test('is found by its name', () => expect(presetNamed(preset.name)).toBe(preset));

  test('gives any field a look that a scene can hold, with ascending points', () => {
    for (const field of Object.values(FIELDS)) {
      const { mode, shading, transferFunction, threshold, isoValues } = preset.fit(field);
      parseScene({
        layers: [{ source: 'scan', transferFunction, threshold, isoValues }],
        views: [{ mode, shading }],
      });
      for (const points of [transferFunction.color, transferFunction.opacity]) {
        expect(points).toEqual(points.toSorted((a, b) => a[0] - b[0]));
      }
      expect(transferFunction.opacity.some(([, opacity]) => opacity > 0)).toBe(true);
    }
  });
});

test.each(PRESETS.filter(({ group }) => group !== 'CT'))(
  '$name does not depend on the unit of the values',
  (preset) => {
    const [plain, scaled] = [1, 2 ** -30].map((factor) =>
      preset
        .fit(fieldOf((position) => factor * ball(position)))
        .transferFunction.opacity.map(([value, opacity]) => [value / factor, opacity]),
    );
    expect(scaled).toEqual(plain);
  },
);

test.each([
  ['ct', -1000, 900],
  ['mr', 0, 700],
  ['pet', 0, 700],
  ['tiny', 0, 7e-7],
  ['signed', 0, -7],
])('the default for the %s field hides %d and shows %d', (name, background, foreground) => {
  const { transferFunction } = defaultPreset(FIELDS[name], 'composite', false).fit(FIELDS[name]);
  expect(opacityAt(transferFunction, background)).toBe(0);
  expect(opacityAt(transferFunction, foreground)).toBeGreaterThan(0.05);
});

test.each(['mip', 'minip', 'average', 'additive', 'isosurface'])(
  'the default for %s was made for that mode',
  (mode) => {
    for (const field of [FIELDS.ct, FIELDS.mr, FIELDS.pet])
      expect(defaultPreset(field, mode, false).fit(field).mode).toBe(mode);
  },
);

test('an unknown name is refused with the known ones', () => {
  expect(() => presetNamed('bone')).toThrow(/no preset "bone".*ct-bone/);
});
