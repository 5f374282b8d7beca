import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, inject, it } from 'vitest';
import { parseScene } from '../../src/scene/parse.ts';
import { zip } from '../formats/samples.ts';
import { FEW_PIXELS, awaited, host, layersOf, pageFor } from './support/browser.ts';
import { writeFiles } from './support/program.ts';
import { compressedSeries, greyScene } from './support/scans.ts';

const { project, installed, warnings } = inject('built');
const site = join(installed, 'dist/site');
const textOf = (path: string) => readFileSync(join(installed, 'dist', path), 'utf8');

it('builds without a warning', () => {
  expect(warnings).toEqual([]);
});

it('runs under a sub-path and its policy, workers and WASM too, and asks another host only for its file', async () => {
  writeFiles(join(project, 'remote'), { 'series.zip': zip(compressedSeries('series')) });
  const [address, remote] = [await host(site, { strict: true }), await host(join(project, 'remote'))];
  const { page, requests } = await pageFor([address, remote], FEW_PIXELS);
  await page.goto(`${address}?url=${remote}series.zip`);
  expect(await layersOf(page)).toEqual([[32, 32, 8, 150]]);
  expect(requests.filter((url) => !url.startsWith(address))).toEqual([`${remote}series.zip`]);
  expect(requests.filter((url) => url.endsWith('.wasm'))).not.toEqual([]);
});

it('brings its own policy to a host that sends none', async () => {
  const address = await host(site);
  const { page } = await pageFor([address]);
  page.removeAllListeners('console');
  await page.route('**/assets/*.js', (route) => route.abort());
  await page.goto(address);
  const blocked = await awaited(
    page,
    `new Promise((resolve) => {
      document.addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective));
      document.body.append(Object.assign(document.createElement('script'), { text: 'document.title = "ran"' }));
      if (document.title === 'ran') resolve('nothing');
    })`,
  );
  expect(blocked).toBe('script-src-elem');
});

it.each([
  [
    'site',
    ['voxlume', 'tweakpane', 'zod', 'daikon', 'dicom-parser', '@cornerstonejs/codec-openjpeg', 'mediabunny'],
  ],
  ['browser', ['voxlume', 'zod', 'daikon', 'dicom-parser', '@cornerstonejs/codec-openjpeg']],
])('carries the notices of what %s bundles', (folder, names) => {
  const text = textOf(`${folder}/licences.txt`);
  expect(text.match(/^\S+(?= \d+\.\d+\.\d+ \()/gm)).toEqual(expect.arrayContaining(names));
  expect(text).toContain(readFileSync('node_modules/zod/LICENSE', 'utf8').trim());
  expect(text.includes('tweakpane')).toBe(folder === 'site');
});

describe('the JSON Schema', () => {
  const isValid = new Ajv().compile(JSON.parse(textOf('site/scene.schema.json')));
  const layers = [{ source: 'a.nii' }];

  it.each([
    [true, { layers }],
    [true, greyScene('a.nii')],
    [
      true,
      {
        layers: [{ source: 'a', transferFunction: 'ct-bone', labels: { source: 'b' } }],
        background: [0, 0, 0],
      },
    ],
    [true, { layers, background: [0, 0, 0, 1], crop: { regions: 'fence' } }],
    [false, {}],
    [false, { layers: [] }],
    [false, { layers, view: [] }],
    [false, { layers, views: [{ mode: 'mipp' }] }],
    [false, { layers, camera: { position: [0, 1] } }],
    [false, { layers, camera: { position: [0, 1, 2, 3] } }],
    [false, { layers, background: [0, 0, 2] }],
  ])('agrees with the parser that it is %s of %j', (valid, scene) => {
    expect(isValid(scene)).toBe(valid);
    if (valid) expect(parseScene(scene)).toEqual(scene);
    else expect(() => parseScene(scene)).toThrow('The scene');
  });
});
