import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { withPreset } from '../../src/cli/preset-option.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { phantom, scanOf } from '../support/phantoms.ts';
import { OWN, RUST, VP, XML } from './files-samples.ts';

const folder = mkdtempSync(join(tmpdir(), 'voxlume-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const scan = scanOf(phantom(([x]) => (x > 0 ? 500 : 100)));
const PLAIN = { layers: [{ source: 'scan' }] };
const apply = async (argument, scene = PLAIN) => parseScene(await withPreset(scene, () => scan, argument));

it("names a preset on the first layer, and drops the views' own functions", async () => {
  const scene = {
    layers: [{ source: 'scan' }, { source: 'pet' }],
    views: [{ mode: 'mip', transferFunction: 'ember' }],
  };
  expect(await apply('ct-bone', scene)).toEqual({
    layers: [{ source: 'scan', transferFunction: 'ct-bone' }, { source: 'pet' }],
    views: [{ mode: 'mip' }],
  });
});

it("brings a file's function, mode, threshold and shading", async () => {
  expect(await apply(file('own.json', OWN))).toEqual({
    layers: [{ source: 'scan', transferFunction: RUST.transferFunction, threshold: 150 }],
    views: [{ mode: 'first-hit' }],
    shading: RUST.shading,
  });
});

it('leaves what the scene already says', async () => {
  const scene = {
    layers: [{ source: 'scan', threshold: 7, transferFunction: 'ember' }],
    views: [{ mode: 'mip' }, {}],
    shading: { enabled: false },
  };
  expect(await apply(file('own.json', OWN), scene)).toEqual({
    layers: [{ source: 'scan', threshold: 7, transferFunction: RUST.transferFunction }],
    views: [{ mode: 'mip' }, { mode: 'first-hit' }],
    shading: { enabled: false },
  });
});

it('takes one of many by name, though both path and name hold a "#"', async () => {
  const { layers } = await apply(`${file('set #1.xml', XML)}#fog #2`);
  expect(layers[0].transferFunction.opacity).toEqual([
    [0, 0],
    [10, 0.1],
  ]);
  expect((await apply(file('one#1.vp', VP))).shading).toEqual(RUST.shading);
});

it('fits a normalised map to the scan, or to the opacity in use if it has none', async () => {
  const RGBPoints = [-1, 0, 0, 1, 1, 1, 0, 0];
  const whole = await apply(
    file('map.json', JSON.stringify({ RGBPoints, Points: [0, 0, 0.5, 0, 1, 1, 0.5, 0] })),
  );
  expect(whole.layers[0].transferFunction).toMatchObject({
    color: [
      [100, 0, 0, 1],
      [500, 1, 0, 0],
    ],
    opacity: [
      [100, 0],
      [500, 1],
    ],
  });

  const opacity = [
    [200, 0],
    [300, 1],
  ];
  const scene = { layers: [{ source: 'scan', transferFunction: { opacity, unitDistance: 2 } }] };
  const colors = await apply(file('map.json', JSON.stringify({ RGBPoints })), scene);
  expect(colors.layers[0].transferFunction).toEqual({
    color: [
      [200, 0, 0, 1],
      [300, 1, 0, 0],
    ],
    opacity,
    unitDistance: 2,
  });
});

it.each([
  [() => 'ct-boen', /no preset "ct-boen". The presets are ct-bone/],
  [() => join(folder, 'gone.vp'), /gone\.vp: There is no such file/],
  [() => folder, /It is a folder/],
  [() => file('many.xml', XML), /holds 2 presets. Write FILE#NAME with one of "Rust", "Fog #2"/],
  [() => `${file('many.xml', XML)}#Mist`, /has no preset "Mist"/],
  [
    () => file('odd.json', OWN.replace('first-hit', 'last-hit')),
    /mode of "Rust" is "last-hit", but must be one of composite/,
  ],
])('says what is wrong (%#)', async (argument, cause) => {
  const error = await apply(argument()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});
