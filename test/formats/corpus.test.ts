import { expect, it } from 'vitest';
import { inputFromPath } from '../../src/cli/open-path.ts';
import { findVolumes } from '../../src/formats/find-volumes.ts';
import { spacingOf } from '../../src/volume/geometry.ts';
import { type CorpusCase, RESAMPLED_CASE, differencesFrom } from '../support/corpus-case.ts';
import { corpusList, corpusPath, describeWithCorpus } from '../support/corpus.ts';

const cases: CorpusCase[] = corpusList('expected.json');

async function open(path: string) {
  const [candidate] = await findVolumes(await inputFromPath(corpusPath(path)));
  const volume = await candidate.read({});
  expect([candidate.dimensions, candidate.frames]).toEqual([volume.dimensions, volume.frames.length]);
  return volume;
}

describeWithCorpus('the public scans', () => {
  it.each(cases.filter(({ path }) => path !== RESAMPLED_CASE).map((entry) => [entry.path, entry] as const))(
    'reads %s as independent readers do',
    async (path, expected) => expect(differencesFrom(expected, await open(path))).toEqual([]),
  );

  it('opens the scan with uneven slices, and says that it was resampled', async () => {
    expect((await open(RESAMPLED_CASE)).warnings.join()).toMatch(/resampled/i);
  });

  it('notices a volume that is mirrored', async () => {
    const expected = cases.find(({ path }) => path.endsWith('avg152T1_LR_nifti.nii.gz'))!;
    const volume = await open(expected.path);
    const worldFromVoxel = volume.worldFromVoxel.map((value, index) => (index % 4 === 0 ? -value : value));
    expect(differencesFrom(expected, { ...volume, worldFromVoxel })).not.toEqual([]);
  });

  it('names the organs of a label map', async () => {
    const { labels } = await open('volumes/ct_abdomen_labels.nii.gz');
    expect(labels?.get(5)).toEqual({ name: 'liver', color: [0, 1, 1] });
  });

  it("takes an ImageJ stack's spacing from its description", async () => {
    const { worldFromVoxel } = await open('formats/tiff/derived_ct_imagej_u16.tif');
    expect(spacingOf(worldFromVoxel)).toEqual([3.2, 3.2, 1.5].map((step) => expect.closeTo(step, 5)));
  });
});
