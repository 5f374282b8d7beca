import { expect, test } from 'vitest';
import { LIGHT_LOOKS } from '../../src/scene/light-looks.ts';
import { phantom, viewsOf } from '../support/phantoms.ts';

const layers = [{ source: phantom(([x]) => x) }];
const lightsOf = (scene) => viewsOf({ layers, ...scene }).map(({ light }) => light);

test('the light is off unless a scene asks, and where nothing takes it', () => {
  expect(lightsOf({})).toEqual([undefined]);
  expect(lightsOf({ light: { enabled: false, look: 'soft' } })).toEqual([undefined]);
  const views = ['mip', 'slice', 'composite'].map((mode) => ({ mode }));
  expect(lightsOf({ light: {}, views }).map(Boolean)).toEqual([false, false, true]);
});

test("a look fills in what is left open, and a view's light replaces the scene's", () => {
  const views = [{}, { light: { look: 'dramatic' } }, { light: { enabled: false } }];
  const [shared, own, off] = lightsOf({ light: { look: 'soft', glow: 0 }, views });
  expect(shared).toMatchObject({ ...LIGHT_LOOKS.soft, glow: 0 });
  expect(own).toMatchObject(LIGHT_LOOKS.dramatic);
  expect(off).toBeUndefined();
});
