import { build } from 'vite';
import { expect, test } from 'vitest';
import { inputFromPath } from '../../src/cli/open-path.ts';
import { findVolumes } from '../../src/formats/find-volumes.ts';
import { statisticsOf } from '../../src/volume/statistics.ts';
import { nearestIndex, valuesAtIndex, voxelCount } from '../../src/volume/volume.ts';
import { type CorpusCase, RESAMPLED_CASE } from '../support/corpus-case.ts';
import { corpusList, corpusPath, describeWithCorpus } from '../support/corpus.ts';
import { cachingPage, site } from '../support/page.ts';

const cases: CorpusCase[] = corpusList('expected.json');

/** The resampled scan has other voxels than its files. The DICOM tests vouch for those that Node gets. */
async function afterResampling(entry: CorpusCase): Promise<CorpusCase> {
  if (entry.path !== RESAMPLED_CASE) return entry;
  const [candidate] = await findVolumes(await inputFromPath(corpusPath(entry.path)));
  const volume = await candidate.read({});
  const { min, max, mean } = statisticsOf(volume);
  const probes = entry.probes.map(({ ras }) => ({
    ras,
    value: valuesAtIndex(volume, nearestIndex(volume, ras)),
  }));
  return { ...entry, dims: [...volume.dimensions], voxelCount: voxelCount(volume), min, max, mean, probes };
}

/** Runs in the page, on the files of its input element. The page's own worker reads them. */
async function faultsInPage(all: CorpusCase[]) {
  const { voxlume, checks } = window as never as Record<string, never>;
  const { library } = voxlume['viewer'];
  const files = [...document.querySelector<HTMLInputElement>('#corpus').files].map((blob) => ({
    path: blob.webkitRelativePath.replace(/^[^/]*\//, ''),
    blob,
  }));
  const folderOf = (path: string) => path.replace(/[^/]*$/, '');
  const isDataFile = (path: string) => /\.(img|z?raw)(\.gz)?$/.test(path);
  const faults: Record<string, string[]> = {};
  for (const expected of all) {
    const hasPartner = /\.(hdr|nhdr|mhd)(\.gz)?$/.test(expected.path);
    const own = files.filter(
      ({ path }) =>
        `${path}/`.startsWith(`${expected.path}/`) ||
        (hasPartner && isDataFile(path) && folderOf(path) === folderOf(expected.path)),
    );
    const source = { source: library.addFiles(expected.path, own) };
    const holding = new AbortController();
    const { volume } = library.scanOf(await library.load(source, { signal: holding.signal }));
    holding.abort();
    faults[expected.path] = checks['differencesFrom'](expected, volume);
  }
  return faults;
}

describeWithCorpus('the public scans', () => {
  test('are read in a browser as independent readers read them', async () => {
    const [bundle] = (await build({
      configFile: false,
      logLevel: 'error',
      build: {
        write: false,
        lib: { entry: 'test/support/corpus-case.ts', name: 'checks', formats: ['iife'] },
      },
    })) as { output: { code: string }[] }[];
    const page = await cachingPage();
    // An address that fails leaves the page with nothing to draw.
    await page.goto(`${site}?url=scans/none.nii`);
    await page.getByRole('alert').waitFor();
    await page.evaluate(`${bundle.output[0].code}; window.checks = checks;
      document.body.append(Object.assign(document.createElement('input'), { id: 'corpus', type: 'file', webkitdirectory: true }))`);
    await page.setInputFiles('#corpus', corpusPath('.'));

    expect(cases).toHaveLength(83);
    expect(await page.evaluate(faultsInPage, await Promise.all(cases.map(afterResampling)))).toEqual(
      Object.fromEntries(cases.map(({ path }) => [path, []])),
    );
  }, 300_000);
});
