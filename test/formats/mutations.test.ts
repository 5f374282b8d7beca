import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../src/volume/input-error.ts';
import { type Files, bytes, open } from '../support/open-files.ts';
import { mutationOf } from './mutations.ts';
import { NIFTI, SAMPLES, zip } from './samples.ts';

const RUNS = Number(process.env.VOXLUME_MUTATIONS ?? 150);
const INPUTS: Record<string, Files> = {
  ...SAMPLES,
  gzip: { scan: gzipSync(NIFTI) },
  zip: { scan: zip({ a: NIFTI }) },
};

it.each(Object.entries(INPUTS))('gives a volume or a foreseen error for damaged %s', (_, files) => {
  const [[path, content]] = Object.entries(files);
  const property = fc.asyncProperty(mutationOf(bytes(content)), async (damaged) => {
    const result = await open({ ...files, [path]: damaged }).catch((error) => error);
    if (result instanceof Error) {
      expect(result).toBeInstanceOf(InputError);
      // Every exception is wrapped for the user, but one that a parser did not foresee is kept as the cause.
      expect(result.cause).toBeUndefined();
    } else {
      expect(result.worldFromVoxel.every(Number.isFinite)).toBe(true);
    }
  });
  return fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
});
