import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { NIFTI1, NIFTI2, readHeader } from 'nifti-reader-js';
import { describe, expect, it } from 'vitest';
import { isGzip } from '../../src/formats/bytes/inflate.ts';
import { parseHeader } from '../../src/formats/nifti/header.ts';
import { corpusList, corpusPath, describeWithCorpus } from '../support/corpus.ts';
import { writeNifti } from '../support/nifti-writer.ts';

/** Our reader and the tests' writer could share a wrong offset. nifti-reader-js shares nothing with either. */
function expectSameFields(bytes: Uint8Array) {
  const theirs = readHeader(new Uint8Array(bytes).buffer);
  const ours = parseHeader(bytes);
  expect(theirs).toBeInstanceOf(ours.size === 540 ? NIFTI2 : NIFTI1);
  expect(ours).toMatchObject({
    littleEndian: theirs.littleEndian,
    dim: theirs.dims,
    pixdim: theirs.pixDims,
    datatype: theirs.datatypeCode,
    intent: theirs.intent_code,
    voxelOffset: theirs.vox_offset,
    slope: theirs.scl_slope,
    intercept: theirs.scl_inter,
    units: theirs.xyzt_units,
    qformCode: theirs.qform_code,
    sformCode: theirs.sform_code,
    quaternion: [
      theirs.quatern_b,
      theirs.quatern_c,
      theirs.quatern_d,
      theirs.qoffset_x,
      theirs.qoffset_y,
      theirs.qoffset_z,
    ],
  });
  // Its affine is the sform unless the qform has the higher code.
  if (ours.sformCode > 0 && ours.sformCode >= ours.qformCode)
    expect(ours.sform).toEqual(theirs.affine.slice(0, 3).flat());
}

describe.each([1, 2] as const)('a NIfTI-%d header has the fields that nifti-reader-js finds', (version) => {
  const qform = [0, 2, 0, 0, -1.8, 0, 2.4, 0, -3.2, 0, -2.4, 0, 11, -12, 13, 1];
  const sform = [1, 0.5, 0.25, 0, -0.125, 2, 0.75, 0, 1.5, -1.25, 3, 0, -21, 22, 23, 1];
  const fields = {
    version,
    dimensions: [2, 3, 4, 5],
    values: new Int16Array(120),
    type: 'int16',
    slope: 0.5,
    intercept: -7,
    units: 11,
    intent: 1002,
  } as const;

  it.each([false, true])('when big-endian is %s', (bigEndian) => {
    for (const forms of [{ qform }, { sform }, { qform, sform }])
      expectSameFields(writeNifti({ ...fields, ...forms, bigEndian }));
  });
});

describeWithCorpus('the public NIfTI files', () => {
  const paths = corpusList('expected.json')
    .map(({ path }) => path)
    .filter((path) => /\.nii(\.gz)?$/.test(path));

  it.each(paths)('%s has the fields that nifti-reader-js finds', (path) => {
    const bytes = readFileSync(corpusPath(path));
    expectSameFields(isGzip(bytes) ? gunzipSync(bytes) : bytes);
  });
});
