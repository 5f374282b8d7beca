import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseLabelTable } from '../../src/formats/label-tables.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { corpusPath, describeWithCorpus } from '../support/corpus.ts';
import { bytes } from '../support/open-files.ts';
import { mutationOf } from './mutations.ts';

const TABLES = {
  Slicer: '# Color table\n0 none 0 0 0 0\n17 Côte_2 255 51 0 255\n',
  FreeSurfer: '#No. Label Name:  R G B A\n\n0   none    0 0 0 0\n17\tCôte_2   255  51   0   0  # a remark\n',
  'FreeSurfer with tissue types': '0 none 0 0 0 0 0\n17 Côte_2 255 51 0 0 2\n',
  'ITK-SNAP': '# IDX -R- -G- -B- -A-- VIS MSH LABEL\n 0 0 0 0 0 0 0 "none"\n 17 255 51 0 0.5 1 1 "Côte_2"\n',
  'Slicer CSV':
    'LabelValue,Name,Color_R,Color_G,Color_B,Color_A,Type\n0,none,0,0,0,0,\n17,"Côte_2",255,51,0,255,"a, b"\n',
  "a spreadsheet's CSV":
    'My labels;;;;\nname;Color_B;Color_G;Color_R;LabelValue\nnone;0;0;0;0\n;;;;\nCôte_2;0;51;255;17\n',
};
const EXPECTED = new Map([
  [0, { name: 'none', color: [0, 0, 0] }],
  [17, { name: 'Côte_2', color: [1, 0.2, 0] }],
]);

it.each(Object.entries(TABLES))('reads %s, however it was saved', (_, text) => {
  const windows = text.replaceAll('\n', '\r\n');
  for (const saved of [
    bytes(text),
    bytes('\ufeff', windows),
    Buffer.from(`\ufeff${windows}`, 'utf16le'),
    Buffer.from(text, 'latin1'),
  ]) {
    expect(parseLabelTable(saved)).toEqual(EXPECTED);
  }
});

it('takes names with spaces, and names without colours', () => {
  expect(parseLabelTable(bytes('3 left lung 0 0 255 255')).get(3)).toEqual({
    name: 'left lung',
    color: [0, 0, 1],
  });
  expect(parseLabelTable(bytes('index\tname\n3\tleft lung'))).toEqual(new Map([[3, { name: 'left lung' }]]));
});

it('reads the Western Windows code page, and refuses to guess at others', () => {
  const named = (...name: number[]) => bytes('1 ', Uint8Array.from(name), ' 0 0 0 255');
  expect(parseLabelTable(named(0x43, 0x9c, 0x75, 0x72)).get(1)?.name).toBe('Cœur');
  expect(parseLabelTable(bytes('1 Печень 0 0 0 255')).get(1)?.name).toBe('Печень');
  expect(() => parseLabelTable(named(0xcf, 0xe5, 0xf7, 0xe5))).toThrow(/Save it as UTF-8/);
});

it('reads cells as a spreadsheet writes them', () => {
  expect(
    parseLabelTable(bytes('Label Value,Name,Color R,Color G,Color B\n1.2E+03,"a\nb",255,0,0\n2,,,,')),
  ).toEqual(
    new Map([
      [1200, { name: 'a b', color: [1, 0, 0] }],
      [2, { name: 'Label 2' }],
    ]),
  );
});

it.each([
  ['', /no labels/],
  ['LabelValue,Name\n#N/A,bone', /"#N\/A" where a whole number/],
  ['<!DOCTYPE html><html>', /web page/],
  ['1 bone 1 2 3 255\n2 skin 1 2', /Line 2 .* "2 skin 1 2"/],
  ['1 bone 1 2 300 255', /label 1 is "1 2 300"/],
  ['LabelValue,Name\nx,bone', /"x" where a whole number/],
])('refuses %j', (text, message) => {
  expect(() => parseLabelTable(bytes(text))).toThrow(message);
});

it('gives a table or an InputError for any damage', () => {
  const property = fc.property(
    fc.oneof(...Object.values(TABLES).map((text) => mutationOf(bytes(text)))),
    (damaged) => {
      try {
        return [...parseLabelTable(damaged).keys()].every(Number.isInteger);
      } catch (error) {
        return error instanceof InputError;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describeWithCorpus("Slicer's own tables", () => {
  it.each([
    ['slicer-anatomy-colors.txt', 'bone', [241, 214, 145]],
    ['slicer-labels.ctbl', 'two', [41, 84, 255]],
  ])('reads %s', (file, name, color) => {
    const table = parseLabelTable(readFileSync(corpusPath(`presets/${file}`)));
    expect(table.get(2)).toEqual({ name, color: color.map((channel) => channel / 255) });
  });
});
