import { dsvFormat } from 'd3-dsv';
import { InputError } from '../volume/input-error.ts';
import type { LabelInfo, LabelTable } from '../volume/volume.ts';
import { decodeText, isWebPage, printable, quoted } from './bytes/text.ts';
import { labelColor } from './label-color.ts';

type Entry = [number, LabelInfo];

const VALUE_COLUMN = /^(label[_ ]?value|label|value|index|id)$/i;
const COLUMNS = [
  VALUE_COLUMN,
  /^(label[_ ]?)?name$/i,
  /^(colou?r[_ ]?)?r(ed)?$/i,
  /^(colou?r[_ ]?)?g(reen)?$/i,
  /^(colou?r[_ ]?)?b(lue)?$/i,
];
const SNAP_LINE = /^(-?\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+[\d.,]+\s+[01]\s+[01]\s+"(.*)"$/;
/** Slicer ends the line with opacity and FreeSurfer with transparency, perhaps then a tissue type. */
const NAMED_LINE = /^(-?\d+) (.+?) (\d+(?:\.\d*)?) (\d+(?:\.\d*)?) (\d+(?:\.\d*)?) [\d.]+( \d+)?( ?#.*)?$/;

/** Names and colours from a Slicer (.txt, .ctbl, .csv), FreeSurfer or ITK-SNAP table, told by content. */
export function parseLabelTable(bytes: Uint8Array): LabelTable {
  const text = decodeText(bytes);
  if (isWebPage(text)) throw new InputError('This is a web page, not a label table.');
  // Western names have an accent here and there. Runs of them are some other code page, or damaged UTF-8.
  if (/[^\0-\x7f]{3}|Ã[^\0-\x7f]/.test(text) && text.length === bytes.length) {
    throw new InputError('The label table is in an unknown text encoding. Save it as UTF-8.');
  }
  const table = new Map(parseColumns(text) ?? parseLines(text));
  if (table.size === 0) throw new InputError('The label table holds no labels.');
  return table;
}

function entryOf(value: string, name: string, channels: readonly string[]): Entry {
  const isByte = (channel: string): boolean => Number(channel) >= 0 && Number(channel) <= 255;
  if (!/^[+-]?\d+(\.0|(\.\d+)?e\+?\d\d?)?$/i.test(value) || !Number.isInteger(Number(value)))
    throw new InputError(`The label table has ${quoted(value)} where a whole number should be.`);
  if (!channels.every(isByte))
    throw new InputError(
      `The colour of label ${value} is ${quoted(channels.join(' '))}, not three numbers from 0 to 255.`,
    );
  return [Number(value), { name: printable(name).trim() || `Label ${value}`, ...labelColor(channels, 255) }];
}

/** A table with a row of column names, parted by commas, semicolons or tabs. */
function parseColumns(text: string): Entry[] | undefined {
  for (const delimiter of ',;\t') {
    const rows = dsvFormat(delimiter).parseRows(text, (row) => row.map((cell) => cell.trim()));
    const start = rows.findIndex((row) =>
      COLUMNS.slice(0, 2).every((name) => row.some((cell) => name.test(cell))),
    );
    if (start < 0) continue;
    const columns = COLUMNS.map((name) => rows[start].findIndex((cell) => name.test(cell)));
    return rows
      .slice(start + 1)
      .filter((row) => row.some((cell) => cell !== '') && !/^#(\s|$)/.test(row[0]))
      .map((row) => columns.map((column) => (column < 0 ? '' : (row.at(column) ?? ''))))
      .map(([value, name, ...channels]) => entryOf(value, name, channels));
  }
  return undefined;
}

function parseLines(text: string): Entry[] {
  return text.split(/\r\n?|\n/).flatMap((written, index): Entry[] => {
    const line = written.trim();
    if (line === '' || line.startsWith('#')) return [];
    const snap = SNAP_LINE.exec(line);
    if (snap) return [entryOf(snap[1], snap[5], snap.slice(2, 5))];
    const named = line.length < 1000 && NAMED_LINE.exec(line.replace(/\s+/g, ' '));
    if (named) return [entryOf(named[1], named[2], named.slice(3, 6))];
    throw new InputError(
      `Line ${index + 1} of the label table is ${quoted(line)}, not "index name R G B A".`,
    );
  });
}
