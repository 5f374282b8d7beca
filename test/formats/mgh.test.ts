import { expect, it } from 'vitest';
import { bytes, expectAxes, framesOf, notesOf, open } from '../support/open-files.ts';
import { encodeValues, extremesOf } from '../support/values.ts';
import { VALUES, mgh, mghColourTable } from './samples.ts';

it('puts the stated centre at half the dimensions', async () => {
  const volume = await open(
    mgh({ size: [4, 2, 1, 1], geometry: [1, 2, 3, -1, 0, 0, 0, 0, -1, 0, 1, 0, 10, 20, 30] }),
  );
  expectAxes(volume, [-1, 0, 0], [0, 0, -2], [0, 3, 0], [12, 18.5, 32]);
});

it('says when the header has no orientation', async () => {
  expect(notesOf(await open(mgh()))).toMatch(/no orientation/);
});

it.each([
  [1, 'int32'],
  [3, 'float32'],
  [4, 'int16'],
  [10, 'uint16'],
] as const)('reads frames of type %d, %s', async (type, name) => {
  const values = extremesOf(name);
  const volume = await open(mgh({ size: [2, 2, 1, 2], type, data: encodeValues(values, name, true) }));
  expect(framesOf(volume)).toEqual([values.slice(0, 4), values.slice(4)]);
});

it('finds the colour table among the tags', async () => {
  const { labels } = await open(mgh({ footer: mghColourTable() }));
  expect(labels).toEqual(new Map([[17, { name: 'Hippocampus', color: [1, 0.2, 0] }]]));
});

it('steps over an old transform tag, whose length is one too many', async () => {
  const footer = mghColourTable();
  const old = bytes(encodeValues([30, 8], 'int32', true), 'tal.xfm');
  const volume = await open(mgh({ footer: bytes(footer.slice(0, 20), old, footer.slice(20)) }));
  expect([volume.labels?.size, notesOf(volume)]).toEqual([1, notesOf(await open(mgh()))]);
});

it('keeps the voxels when only the tags are cut short', async () => {
  const volume = await open(mgh({ footer: mghColourTable().slice(0, -9) }));
  expect(framesOf(volume)).toEqual([VALUES]);
  expect(notesOf(volume)).toMatch(/follows the voxels is damaged/);
});
