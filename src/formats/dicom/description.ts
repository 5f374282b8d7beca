import type { Attributes } from './attributes.ts';

const ENCODINGS = new Map([
  ['ISO_IR 192', 'utf-8'],
  ['GB18030', 'gb18030'],
  ['GBK', 'gbk'],
  ['ISO_IR 101', 'iso-8859-2'],
  ['ISO_IR 110', 'iso-8859-4'],
  ['ISO_IR 144', 'iso-8859-5'],
  ['ISO_IR 127', 'iso-8859-6'],
  ['ISO_IR 126', 'iso-8859-7'],
  ['ISO_IR 138', 'iso-8859-8'],
  ['ISO_IR 148', 'iso-8859-9'],
  ['ISO_IR 13', 'shift_jis'],
  ['ISO_IR 87', 'iso-2022-jp'],
  ['ISO_IR 166', 'windows-874'],
]);

const MAX_LENGTH = 128;
const UID = /\d+(\.\d+){4,}/g;
const DATE = /(?<!\d)((19|20)\d{6,12}|\d{4}([-/.])\d\d?\3\d\d?|\d\d?([-/.])\d\d?\4(\d{4}|\d\d))(?!\d)/g;

/**
 * Free text of `holder`, without what staff sometimes type into it: the patient's name or ID, a date, a UID.
 * `file` is the top-level data set.
 */
export function anonymousText(
  file: Attributes,
  keyword: 'SeriesDescription' | 'ProtocolName' | 'SegmentLabel',
  holder = file,
): string {
  const characterSet = file.text('SpecificCharacterSet')?.split('\\').at(-1) ?? '';
  const decoder = new TextDecoder(ENCODINGS.get(characterSet.replace('ISO 2022 IR', 'ISO_IR')) ?? 'latin1');
  const name = file.text('PatientName', decoder) ?? '';
  const details = [file.text('PatientID', decoder) ?? '', ...name.slice(0, MAX_LENGTH).split(/[\^=\s,]+/)];
  let text = (holder.text(keyword, decoder) ?? '').slice(0, MAX_LENGTH).replace(UID, ' ').replace(DATE, ' ');
  for (const detail of details.filter(({ length }) => length > 1 && length <= MAX_LENGTH)) {
    const literal = detail.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    text = text.replace(new RegExp(`(?<![a-z])${literal}(?![a-z])`, 'gi'), ' ');
  }
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

/** "1 slice was" or "2 slices were". */
export function countWas(count: number, noun: string): string {
  return count === 1 ? `1 ${noun} was` : `${count} ${noun}s were`;
}

export function millimetres(length: number): string {
  return `${Number(length.toPrecision(3))} mm`;
}
