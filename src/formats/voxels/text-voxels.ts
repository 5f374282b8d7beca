import { InputError } from '../../volume/input-error.ts';
import type { Feed } from '../../volume/read-part.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { ByteReader } from '../bytes/byte-reader.ts';
import type { ByteSource } from '../bytes/source.ts';
import { byteString, parseNumber, quoted } from '../bytes/text.ts';
import { cutShortError } from '../errors.ts';
import type { ReadOptions } from '../reader.ts';
import { type Layout, valueCount } from './layout.ts';
import { feedPieces } from './pieces.ts';
import { checkHolds, feedOfWhole } from './read-voxels.ts';
import { SCALAR_TYPES } from './scalar-types.ts';

const WINDOW = 2 ** 16;

/** Of an array's `total` numbers, `done` are read. Hands those before `end` to `take`, and stops just after them. */
export async function readNumbers(
  reader: ByteReader,
  { done = 0, total, end = total }: { readonly done?: number; readonly end?: number; readonly total: number },
  take?: (value: number, index: number) => void,
): Promise<void> {
  while (done < end) {
    const text = byteString(await reader.peek(WINDOW));
    let consumed = text.length;
    for (const { 0: word, index } of text.matchAll(/[^\s,]+/g)) {
      const mayContinue = index > 0 && index + word.length === WINDOW;
      consumed = mayContinue ? index : index + word.length;
      if (mayContinue) break;
      const value = parseNumber(word);
      if (value === undefined)
        throw new InputError(`Value ${done + 1} of the data is ${quoted(word)}, not a number.`);
      take?.(value, done);
      if (++done === end) break;
    }
    if (consumed === 0) throw cutShortError(`its values, after ${done} of ${total}`);
    await reader.consume(consumed);
  }
}

/** Like `feedBinary`, for voxels written as text. */
export async function feedText(
  sink: VoxelSink,
  reader: ByteReader,
  layout: Layout,
  { region, onProgress }: ReadOptions,
): Promise<boolean> {
  const total = valueCount(layout.axes);
  const isInteger = !layout.type.startsWith('float');
  let done = 0;
  async function valuesAt(first: number, count: number): Promise<Voxels> {
    const values = new SCALAR_TYPES[layout.type].Array(count);
    await readNumbers(reader, { done, end: first + count, total }, (value, index) => {
      if (index < first) return;
      values[index - first] = value;
      if (isInteger && values[index - first] !== value)
        throw new InputError(`The value ${value} does not fit the type ${layout.type}.`);
    });
    done = first + count;
    return values;
  }
  await feedPieces(sink, layout, valuesAt, (fraction) => onProgress?.('Reading', fraction));
  if (region) return false;
  await valuesAt(total, 0);
  const [gap, next] = /^([\s,]*)(\S*)/.exec(byteString(await reader.peek(WINDOW)))?.slice(1) ?? ['', ''];
  if (parseNumber(next.split(',')[0]) !== undefined) {
    throw new InputError(
      `The data holds more than the ${total} values that the header gives. Decimals need a point, not a comma.`,
    );
  }
  await reader.consume(gap.length);
  return true;
}

export function textFeed(source: ByteSource, layout: Layout, options: ReadOptions): Feed {
  checkHoldsText(source, layout);
  return feedOfWhole(source, options, (sink, reader) => feedText(sink, reader, layout, options));
}

/** Each value takes a digit and a space at least. */
export function checkHoldsText(source: ByteSource, layout: Layout): void {
  checkHolds(source, valueCount(layout.axes) * 2 - 1);
}
