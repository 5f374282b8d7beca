import { describe, expect, it } from 'vitest';
import {
  heightOf,
  opacityAtHeight,
  outlineOf,
  shareOf,
  ticksOf,
  valueAt,
  zoomed,
} from '../../src/app/transfer/model/axis.ts';
import { SavedLooks } from '../../src/app/transfer/presets/saved-looks.ts';
import { histogramOf } from '../../src/volume/profile.ts';

describe('the axis', () => {
  it('has round ticks at any scale', () => {
    expect(ticksOf([-1070, 1640])).toEqual([-1000, -500, 0, 500, 1000, 1500]);
    expect(ticksOf([0.00095, 0.00142])).toEqual([0.001, 0.0011, 0.0012, 0.0013, 0.0014]);
  });

  it('gives round values and opacities for places', () => {
    expect([valueAt([-1000, 1500], 0.12345), valueAt([0, 1], 0.12345)]).toEqual([-691, 0.123]);
    expect([-1, heightOf(0.004), 0.5, 2].map(opacityAtHeight)).toEqual([0, 0.004, 0.25, 1]);
  });

  it('zooms about a place, within limits', () => {
    const histogram = { min: 0, max: 100 };
    expect(zoomed([0, 100], 2, 0.2, histogram)).toEqual([10, 60]);
    const closest = zoomed([0, 100], 1e30, 0.2, histogram);
    expect(closest[1] - closest[0]).toBeCloseTo(0.01, 9);
    expect(shareOf(closest, 20)).toBeCloseTo(0.2, 9);
  });

  it('draws whole numbers without a comb, and keeps a real gap', () => {
    const values = Array.from({ length: 101 }, (_, value) => value).filter(
      (value) => value < 40 || value > 60,
    );
    const outline = outlineOf(histogramOf(values, 0, 100), 1);
    const heightsIn = (low, high) =>
      new Set(outline.filter(([value]) => value > low && value < high).map(([, height]) => height));
    expect([heightsIn(0, 38), heightsIn(45, 55)]).toEqual([new Set([1]), new Set([0])]);
  });
});

describe('saved presets', () => {
  const look = (name, red = 1) => ({
    name,
    transferFunction: { color: [[0, red, 0, 0]], opacity: [[0, 1]] },
  });
  const storeOf = (text = null) => ({
    text,
    getItem() {
      return this.text;
    },
    setItem(_, value) {
      this.text = value;
    },
  });

  it('are replaced by name, renamed and deleted, from two tabs at once', async () => {
    const store = storeOf();
    const [one, other] = [new SavedLooks(() => store), new SavedLooks(() => store)];
    await one.save(look('a'));
    await other.save(look('b'));
    await one.save(look('c'));
    await one.save(look('a', 0.5));
    await other.rename('b', 'd');
    await one.delete('c');
    expect(await other.read()).toEqual([look('a', 0.5), look('d')]);
    await expect(one.rename('a', 'd')).rejects.toThrow('You already have a preset "d".');
  });

  it.each(['{"format":"voxlume-presets","version":2,"presets":[]}', '{"format":'])(
    'are not overwritten if they cannot be read: %s',
    async (text) => {
      const store = storeOf(text);
      await expect(new SavedLooks(() => store).save(look('a'))).rejects.toThrow(
        /cannot be read, and are left as they are/,
      );
      expect(store.text).toBe(text);
    },
  );

  it('say so when the browser has no storage', async () => {
    const saved = new SavedLooks(() => {
      throw new DOMException('Denied', 'SecurityError');
    });
    expect(await saved.read()).toEqual([]);
    await expect(saved.save(look('a'))).rejects.toThrow(/storage is full or switched off/);
  });
});
