import { readFileSync, readdirSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { chooseVolume } from '../../src/cli/input-options.ts';
import { readScene } from '../../src/cli/open-scene.ts';
import { renderPicture } from '../../src/render/render-picture.ts';
import { layOut } from '../../src/scene/layout.ts';
import { resolveViews } from '../../src/scene/resolve.ts';
import { analyse } from '../../src/volume/scan.ts';
import { corpusPath, describeWithCorpus } from '../support/corpus.ts';
import { withRenderer } from './support/draw.ts';
import { paint, saveComparison } from './support/pictures.ts';

const pathOf = (name = '') => corpusPath(`vtk-references/${name}`);

/** Of red, green and blue, in dB. */
function peakSignalToNoise(actual, expected) {
  const squares = actual.data.reduce(
    (sum, level, at) => sum + (at % 4 === 3 ? 0 : (level - expected.data[at]) ** 2),
    0,
  );
  return 10 * Math.log10(255 ** 2 / (squares / (3 * actual.width * actual.height)));
}

function readPicture(path) {
  const { width, height, channels, data } = decode(readFileSync(path));
  return paint({ width, height }, (x, y) =>
    [0, 1, 2].map((part) => data[(x + y * width) * channels + part] / 255),
  );
}

describeWithCorpus("VTK's pictures", () => {
  test(
    'each scene comes as close to its picture as the README asks',
    { timeout: 600_000 },
    async ({ annotate }) => {
      const readme = readFileSync(pathOf('README.md'), 'utf8');
      const [, margin, enough] = /within (\d+) dB of each, or reach (\d+) dB/.exec(readme).map(Number);
      const figures = [...readme.matchAll(/^\| ([\w-]+) \| (\d+) \|/gm)];
      const scenes = readdirSync(pathOf()).filter((name) => name.endsWith('.json'));
      expect(figures.map(([, name]) => `${name}.json`).sort()).toEqual(scenes.sort());

      const scans = new Map();
      for (const [, name, figure] of figures) {
        const scene = await readScene(pathOf(`${name}.json`), {});
        const [{ source }] = scene.layers;
        if (!scans.has(source))
          scans.set(source, analyse(await (await chooseVolume({ source })).chosen.read({})));
        const expected = readPicture(pathOf(`${name}.png`));
        const views = resolveViews(scene, () => scans.get(source));
        const actual = await withRenderer((renderer) =>
          renderPicture(renderer, views, layOut({}, 1, expected)),
        );
        const [reached, least] = [
          peakSignalToNoise(actual, expected),
          Math.min(Number(figure) - margin, enough),
        ];
        await annotate(`${name}: ${reached.toFixed(1)} dB, of ${least} needed`);
        expect
          .soft(reached, reached < least ? saveComparison(actual, expected, name) : name)
          .toBeGreaterThanOrEqual(least);
      }
    },
  );
});
