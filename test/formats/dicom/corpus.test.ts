import { readFileSync, readdirSync } from 'node:fs';
import dicomParser from 'dicom-parser';
import { expect, test } from 'vitest';
import { add, invert, scale, spacingOf, transformPoint } from '../../../src/volume/geometry.ts';
import { valuesAtIndex } from '../../../src/volume/volume.ts';
import { corpusList, corpusPath, describeWithCorpus } from '../../support/corpus.ts';
import { read, sentence } from './open.ts';

const HEAD = 'volumes/ct_head_ge';

/** The head's slices from the lowest up, straight from their files. */
function headSlices() {
  return readdirSync(corpusPath(HEAD))
    .map((name) => {
      const bytes = readFileSync(corpusPath(`${HEAD}/${name}`));
      const dataSet = dicomParser.parseDicom(bytes);
      const numbers = (tag) => dataSet.string(tag).split('\\').map(Number);
      const [origin, cosines, [spacing]] = ['x00200032', 'x00200037', 'x00280030'].map(numbers);
      const rasAt = (i, j) => {
        const [x, y, z] = add(
          origin,
          add(scale(cosines.slice(0, 3), i * spacing), scale(cosines.slice(3), j * spacing)),
        );
        return [-x, -y, z];
      };
      return { bytes, z: origin[2], rasAt, valueAt: (i, j) => dataSet.int16('x7fe00010', j * 512 + i) };
    })
    .sort((a, b) => a.z - b.z);
}

describeWithCorpus('a tilted head CT with uneven gaps', () => {
  test('is resampled to a fine grid on which every slice lies where it was', async () => {
    const slices = headSlices();
    const volume = await read(slices.map(({ bytes }) => bytes));
    expect(volume).toMatchObject({
      unit: 'HU',
      padding: [-1500, -1500],
      warnings: [sentence(/28 slices were resampled/)],
    });
    expect(volume.frames[0]).toBeInstanceOf(Int16Array);
    expect(volume.frames[0].byteLength).toBeLessThan(2 ** 26);
    const step = spacingOf(volume.worldFromVoxel)[2];
    expect(step).toBeLessThan(1.5);

    const voxelFromWorld = invert(volume.worldFromVoxel);
    for (const { rasAt, z } of slices) {
      for (const [i, j] of [
        [0, 0],
        [511, 0],
        [0, 511],
      ]) {
        const expected = [i, j, (z - slices[0].z) / step].map((index) => expect.closeTo(index, 2));
        expect(transformPoint(voxelFromWorld, rasAt(i, j))).toEqual(expected);
      }
    }
    expect((slices.at(-1).z - slices[0].z) / step).toBeCloseTo(volume.dimensions[2] - 1, 6);

    // The nearest layer is at most half a step from a probe, on the line to the next slice's value.
    for (const { ras, value } of corpusList('expected.json').find(({ path }) => path === HEAD).probes) {
      const [i, j, k] = transformPoint(voxelFromWorld, ras).map(Math.round);
      const own = slices.findIndex(({ rasAt }) => Math.abs(rasAt(i, j)[2] - ras[2]) < 0.001);
      expect(slices[own].valueAt(i, j)).toBe(value);
      const miss = slices[0].z + k * step - slices[own].z;
      const next = slices[own + Math.sign(miss)] ?? slices[own - 1];
      const expected = value + (miss && ((next.valueAt(i, j) - value) * miss) / (next.z - slices[own].z));
      expect(Math.abs(valuesAtIndex(volume, [i, j, k])[0] - expected)).toBeLessThanOrEqual(0.51);
    }
  });
});
