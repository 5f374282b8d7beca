import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { decode, encode } from 'fast-png';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { History } from '../../src/app/keeping/history.ts';
import { linkTo, sceneOfLink } from '../../src/app/keeping/link.ts';
import { loadLimits, loadScenes, storeScene, storedFormOf } from '../../src/app/keeping/storage.ts';
import { encodePng, sceneTextOfPng } from '../../src/scene/png.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { scanOfValues } from './scans.ts';

const PAGE = 'https://me:secret@voxlume.example/app/?url=a.nii&token=1#old';
const scenes = fc
  .string({ unit: 'grapheme' })
  .map((name) => ({ layers: [{ source: 'sample:a', objects: [{ name }] }] }));

describe('history', () => {
  const recorded = (...steps: number[][]) => {
    const history = new History<{ value: number }>();
    for (const step of steps) {
      for (const value of step) history.record({ value });
      history.endStep();
    }
    return history;
  };
  const walk = (history, direction) => {
    const values = [];
    for (let state; (state = history.neighbour(direction)); history.record(state)) values.push(state.value);
    return values;
  };

  test('merges a step, but never into the first state', () => {
    const history = recorded([0, 1], [2, 3, 4], [5]);
    expect(walk(history, -1)).toEqual([4, 1, 0]);
    expect(walk(history, 1)).toEqual([1, 4, 5]);
  });

  test('forgets what was undone once something else is done, but not for an edit that changes nothing', () => {
    const history = recorded([0], [1], [2]);
    history.record(history.neighbour(-1));
    history.record({ value: 1 });
    expect(history.neighbour(1)).toEqual({ value: 2 });
    history.record({ value: 7 });
    expect([walk(history, 1), walk(history, -1)]).toEqual([[], [1, 0]]);
  });

  test('keeps the last 200 steps', () => {
    expect(walk(recorded(...Array.from({ length: 300 }, (_, value) => [value])), -1)).toHaveLength(200);
  });
});

describe('a link', () => {
  test("holds any scene, and nothing of the page's own query or credentials", async () => {
    await fc.assert(
      fc.asyncProperty(scenes, async (scene) => {
        const link = await linkTo(PAGE, scene);
        expect(link).toMatch(/^https:\/\/voxlume\.example\/app\/#scene=[\w-]+$/);
        expect(await sceneOfLink(link)).toEqual(scene);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test('that is damaged, too large or newer says so', async () => {
    const holding = (text: string) =>
      `https://voxlume.example/#scene=${deflateSync(text).toString('base64url')}`;
    await expect(sceneOfLink(holding('{"layers":[{"source":"a"}]}').slice(0, -8))).rejects.toThrow(
      /cut short/,
    );
    await expect(sceneOfLink('https://voxlume.example/#scene=%%')).rejects.toThrow(/damaged/);
    await expect(sceneOfLink(holding(' '.repeat(17 << 20)))).rejects.toThrow(/far more than a scene/);
    await expect(sceneOfLink(holding('{"version":2}'))).rejects.toThrow(/"version" is 2/);
  });
});

describe('a PNG', () => {
  const picture = { width: 2, height: 1, data: Uint8ClampedArray.of(255, 128, 7, 1, 9, 8, 7, 0) };

  test('keeps straight alpha exactly, and any scene', () => {
    fc.assert(
      fc.property(scenes, (scene) => {
        const png = encodePng(picture, scene);
        expect([...decode(png, { checkCrc: true }).data]).toEqual([...picture.data]);
        expect(JSON.parse(sceneTextOfPng(png))).toEqual(scene);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test('from elsewhere has no scene', () => {
    expect(sceneTextOfPng(encode({ ...picture, text: { 'voxlume-scenery': '{}' } }))).toBeUndefined();
  });

  test('of any bytes gives text, nothing or our error', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 64 }), (bytes) => {
        try {
          expect(sceneTextOfPng(bytes)).toBeUndefined();
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 1 },
    );
  });
});

describe('storage', () => {
  afterEach(() => vi.unstubAllGlobals());

  test.each(['{', 'null', '[]', '{"framesPerSecond":0,"maxImageDistance":2,"maxStepFactor":2}'])(
    'that holds %s is ignored',
    (text) => {
      vi.stubGlobal('localStorage', { getItem: () => text });
      expect([loadScenes(), loadLimits()]).toEqual([[], undefined]);
    },
  );

  test('keeps the latest scene of each of the last eight scans, and no token', () => {
    let stored = null;
    vi.stubGlobal('localStorage', { getItem: () => stored, setItem: (_, value) => (stored = value) });
    for (const scan of 'abcdefghih') storeScene({ scan, scene: loadScenes().length });
    expect(
      loadScenes()
        .map(({ scan }) => scan)
        .join(''),
    ).toBe('higfedcb');
    expect(loadScenes()[0].scene).toBe(8);

    storeScene(
      storedFormOf({ layers: [{ source: 'https://a.example/ct.nii?token=1' }] }, () => scanOfValues(Number)),
    );
    expect(loadScenes()[0].scene).toEqual({ version: 1, layers: [{ source: 'https://a.example/ct.nii' }] });
  });
});
